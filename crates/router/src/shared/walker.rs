//! The walks that only a query knows of: from and to a position, and all the way.

use elbowroom_model::{Degree, Gait, LatLon, Network, StopIx};

use super::data::TransitData;
use super::legs::WalkLeg;
use super::places::Place;
use super::stop_names::shown;
use super::walks::{Footpath, Location};
use crate::Result;

/// It keeps to the streets, where there are any.
#[derive(Clone, Copy)]
pub(crate) struct Walker<'a> {
    pub data: &'a TransitData,
    pub gait: Gait,
}

/// A walk all the way, to one of some places.
pub(crate) struct DirectWalk {
    /// An index into those.
    pub place: usize,
    pub from: Location,
    pub to: Location,
    pub path: Footpath,
}

impl Walker<'_> {
    /// Those of a degree above 0 (Eq. 6). The walking radius limits only the walks of D.
    fn paths<T>(
        self,
        from: LatLon,
        ends: impl Iterator<Item = (T, LatLon)>,
    ) -> Result<Vec<(T, Footpath)>> {
        // No degree of latitude is shorter, and most ends fail this test, which is the quicker.
        const METRES_PER_DEGREE: f64 = 110_000.0;
        let walking = &self.data.rules().walking;
        let is_near = |to: LatLon| {
            (from.lat - to.lat).abs() * METRES_PER_DEGREE <= walking.max_metres
                && from.metres_to(to) <= walking.max_metres
        };
        let (ends, positions): (Vec<T>, Vec<LatLon>) = ends.filter(|end| is_near(end.1)).unzip();
        let streets = if ends.is_empty() { None } else { self.data.streets()? };
        let metres = match streets {
            Some(streets) => streets.metres_from(from, &positions, walking.max_metres, self.gait),
            None => positions.iter().map(|&to| Some(from.metres_to(to))).collect(),
        };
        let paths = ends
            .into_iter()
            .zip(metres)
            .filter_map(|(end, metres)| Some((end, Footpath::new(metres?, walking))));
        Ok(paths.filter(|(_, path)| path.degree > Degree::ZERO).collect())
    }

    /// Between a place and each stop within a walk, if the place is a position.
    pub(crate) fn to_stops(self, place: &Place) -> Result<Vec<(StopIx, Footpath)>> {
        let Some(at) = place.position else { return Ok(Vec::new()) };
        let near = self.data.places.positions().within(at, self.data.rules().walking.max_metres);
        self.paths(
            at,
            near.into_iter()
                .filter_map(|(stop, _)| Some((stop, self.data.network().stops[stop].position?))),
        )
    }

    pub(crate) fn all_the_way(self, from: &Place, to: &[Place]) -> Result<Vec<DirectWalk>> {
        let network = self.data.network();
        let has_walks_between_stops = self.data.rules().walking.radius_metres > 0.0;
        let mut walks = Vec::new();
        for (start, at) in spots(network, from) {
            let ends = to.iter().enumerate().flat_map(|(index, place)| {
                spots(network, place).map(move |(end, at)| ((index, end), at))
            });
            let ends = ends.filter(|((_, end), _)| {
                has_walks_between_stops || start.stop().and(end.stop()).is_none()
            });
            let paths = self.paths(at, ends)?.into_iter();
            walks.extend(paths.map(|((place, to), path)| DirectWalk {
                place,
                from: start,
                to,
                path,
            }));
        }
        Ok(walks)
    }

    /// Why no route can start or end at a place, if it is a position with no stop in reach.
    pub(crate) fn out_of_reach(self, place: &Place) -> Result<Option<String>> {
        let Some(at) = place.position else { return Ok(None) };
        if !self.to_stops(place)?.is_empty() {
            return Ok(None);
        }
        let most = self.data.rules().walking.max_metres;
        let stops = self.data.places.positions();
        let mut reason = format!("no stop is within {most} m of {}", place.name);
        if let Some((stop, metres)) = stops.nearest(at) {
            reason += if metres < most { " along the streets" } else { "" };
            reason += &format!(
                "; the nearest is {}, {:.1} km away",
                shown(self.data.network(), stop),
                metres / 1000.0
            );
        }
        if LatLon::new(at.lon, at.lat)
            .is_some_and(|swapped| !stops.within(swapped, most).is_empty())
        {
            reason += "; latitude and longitude look swapped";
        }
        Ok(Some(reason))
    }

    /// Gives a leg its shape, unless it is a straight line.
    pub(crate) fn draw(self, leg: &mut WalkLeg) -> Result<()> {
        const ROUNDING_METRES: f64 = 0.5;
        let ends = leg.path.iter().filter_map(|end| LatLon::new(end.lat?, end.lon?));
        if let [from, to] = Vec::from_iter(ends)[..]
            && leg.metres > from.metres_to(to) + ROUNDING_METRES
            && let Some(streets) = self.data.streets()?
        {
            let way = streets.way(from, to, leg.metres + ROUNDING_METRES, self.gait);
            leg.shape = way.into_iter().flatten().map(|at| [at.lon, at.lat]).collect();
        }
        Ok(())
    }
}

fn spots<'a>(
    network: &'a Network,
    place: &'a Place,
) -> impl Iterator<Item = (Location, LatLon)> + 'a {
    let locations = place
        .stops
        .iter()
        .map(|&stop| Location::Stop(stop))
        .chain(place.position.map(Location::Position));
    locations.filter_map(|location| Some((location, location.position(network)?)))
}
