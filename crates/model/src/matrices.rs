//! The accessibility matrices: M for rides and D for walks.

use crate::{
    Degree, Degrees, Estimate, Network, Pattern, PatternIx, Profile, Source, StopIndex, StopIx,
    StopKind, StreetWalks, Walking,
};

/// M in one period.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Rides {
    /// By pattern; `None` for one that does not run in the period.
    pub patterns: Vec<Option<PatternRides>>,
}

/// Every ride on one pattern: the upper triangle of its positions, row by row.
#[derive(Debug, Clone, PartialEq)]
pub struct PatternRides {
    stops: usize,
    // Apart from the rest, as a search reads nothing else.
    degrees: Vec<Degree>,
    densities: Vec<f64>,
    sources: Vec<Source>,
}

/// One cell of M. A ride that the pattern does not allow has degree 0.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Ride {
    pub degree: Degree,
    pub density: f64,
    /// The weakest source among its hops.
    pub source: Source,
}

impl Rides {
    /// Eqs. 8 to 10 for every ride of the patterns that run in the profile's period.
    pub fn from_profile(network: &Network, profile: &Profile, degrees: &Degrees) -> Self {
        let patterns = network.patterns.iter().zip(&profile.patterns).map(|(pattern, hops)| {
            (!hops.is_empty()).then(|| PatternRides::from_hops(pattern, hops, degrees))
        });
        Self { patterns: patterns.collect() }
    }

    pub fn on(&self, pattern: PatternIx) -> Option<&PatternRides> {
        self.patterns[pattern.index()].as_ref()
    }
}

impl PatternRides {
    /// A pattern of this many stops on which every ride is impossible.
    pub fn impossible(stops: usize) -> Self {
        let cells = stops * stops.saturating_sub(1) / 2;
        Self {
            stops,
            degrees: vec![Degree::ZERO; cells],
            densities: vec![0.0; cells],
            sources: vec![Source::Assumed; cells],
        }
    }

    fn from_hops(pattern: &Pattern, hops: &[Estimate], degrees: &Degrees) -> Self {
        let occupancies: Vec<f64> = hops.iter().map(|hop| hop.occupancy).collect();
        let mut rides = Self::impossible(pattern.stops.len());
        for from in 0..hops.len() {
            let mut source = Source::Observed;
            for (to, density) in (from + 1..).zip(degrees.densities(&occupancies[from..])) {
                source = source.max(hops[to - 1].source);
                if pattern.allows_ride(from, to) {
                    rides.set(
                        from,
                        to,
                        Ride { degree: degrees.line_degree(density), density, source },
                    );
                }
            }
        }
        rides
    }

    #[inline]
    fn cell(&self, from: usize, to: usize) -> usize {
        from * (2 * self.stops - from - 1) / 2 + (to - from - 1)
    }

    /// The degrees of the rides from a position to each later one.
    #[inline]
    pub fn degrees_from(&self, from: usize) -> &[Degree] {
        &self.degrees[self.cell(from, from + 1)..][..self.stops - from - 1]
    }

    #[inline]
    pub fn get(&self, from: usize, to: usize) -> Ride {
        let cell = self.cell(from, to);
        Ride {
            degree: self.degrees[cell],
            density: self.densities[cell],
            source: self.sources[cell],
        }
    }

    #[inline]
    pub fn set(&mut self, from: usize, to: usize, ride: Ride) {
        let cell = self.cell(from, to);
        self.degrees[cell] = ride.degree;
        self.densities[cell] = ride.density;
        self.sources[cell] = ride.source;
    }
}

/// D. It is symmetric.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Walks {
    /// By stop, in the order of the stop walked to.
    pub stops: Vec<Vec<Walk>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Walk {
    pub to: StopIx,
    pub metres: f64,
    pub degree: Degree,
}

impl Walks {
    /// Eq. 6 for every pair of stops within the walking radius, in straight lines.
    pub fn new(network: &Network, walking: &Walking) -> Self {
        Self::on_streets(network, walking, &StreetWalks::default())
    }

    /// The same, along the streets wherever both stops are on them.
    pub fn on_streets(network: &Network, walking: &Walking, streets: &StreetWalks) -> Self {
        let index = StopIndex::new(&network.stops);
        let stops = network.stops.iter().enumerate().map(|(from, stop)| match stop.position {
            Some(at) if stop.kind == StopKind::Stop && walking.radius_metres > 0.0 => index
                .within(at, walking.radius_metres)
                .into_iter()
                .filter(|(to, _)| to.index() != from)
                .filter_map(|(to, straight)| {
                    Some((to, streets.metres(StopIx::new(from), to, straight)?))
                })
                .filter(|&(_, metres)| metres <= walking.radius_metres)
                .map(|(to, metres)| Walk { to, metres, degree: walking.degree(metres) })
                .collect(),
            _ => Vec::new(),
        });
        Self { stops: stops.collect() }
    }

    #[inline]
    pub fn from(&self, stop: StopIx) -> &[Walk] {
        &self.stops[stop.index()]
    }
}
