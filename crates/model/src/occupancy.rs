//! Expected occupancy: by band in a profile, by trip in a forecast.

use crate::{PatternIx, TripIx, rounded};

/// What an occupancy rests on, from the best evidence to none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// Runs of this hop were seen: in this band for a profile, on this trip for a forecast.
    Observed,
    /// Forecasts only: the trip was not seen, but other runs of the hop at about its time were.
    Band,
    /// The hop was seen at other times.
    NearbyBands,
    /// Only other hops of the line were seen.
    Line,
    /// Nothing of the line was seen: it is like the city's others, or as the settings say.
    #[default]
    Assumed,
}

impl Source {
    pub const ALL: [Self; 5] =
        [Self::Observed, Self::Band, Self::NearbyBands, Self::Line, Self::Assumed];

    pub fn name(self) -> &'static str {
        ["observed", "band", "nearby_bands", "line", "assumed"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|source| source.name() == name)
    }
}

/// The occupancy of one hop, as the vehicle departs its first stop.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Estimate {
    pub occupancy: f64,
    /// The mean share of capacity by which its runs were over it, which `occupancy` leaves out.
    pub excess_thousandths: u16,
    /// The observed runs behind it.
    pub runs: u32,
    pub source: Source,
}

impl Estimate {
    /// From the load to expect over the capacity, which may pass 1.
    #[inline]
    pub fn of(load_factor: f64, runs: u32, source: Source) -> Self {
        let excess_thousandths = (1000.0 * (load_factor - 1.0)).round() as u16;
        Self { occupancy: rounded(load_factor.min(1.0), 4), excess_thousandths, runs, source }
    }

    /// Load over capacity, with no cap.
    pub fn load_factor(&self) -> f64 {
        rounded(self.occupancy + f64::from(self.excess_thousandths) / 1000.0, 4)
    }
}

/// The occupancy of every hop in one period.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Profile {
    /// By pattern, then hop. Empty for a pattern that does not run in the period.
    pub patterns: Vec<Vec<Estimate>>,
}

impl Profile {
    pub fn hops(&self, pattern: PatternIx) -> &[Estimate] {
        &self.patterns[pattern.index()]
    }
}

/// The occupancy of every trip on one day type, which is that of the trip's GTFS date.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Forecast {
    /// By trip, then hop. Empty for a trip that never runs on the day type.
    pub trips: Vec<Vec<Estimate>>,
}

impl Forecast {
    pub fn hops(&self, trip: TripIx) -> &[Estimate] {
        &self.trips[trip.index()]
    }
}
