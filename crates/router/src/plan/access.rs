//! The stops at which a journey can start or end, and the walk between each and the place.

use elbowroom_model::{Degree, StopIx};

use super::search::End;
use super::timetable::{Transit, WalkCost};
use crate::shared::data::Data;
use crate::shared::places::Place;
use crate::shared::walks::Location;

/// The way between a place and one stop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AccessWalk {
    pub stop: StopIx,
    /// The place's end of the walk. It is the stop itself if there is no walk.
    pub location: Location,
    pub cost: WalkCost,
}

/// The shortest way to each stop within a walk of a place, in the order of the stops.
pub(crate) struct Access(Vec<AccessWalk>);

impl Access {
    pub(crate) fn new(data: &Data, place: &Place) -> Self {
        let walking = &data.rules().walking;
        let way = |stop, location, metres| AccessWalk {
            stop,
            location,
            cost: WalkCost::new(metres, walking),
        };
        let mut ways: Vec<_> =
            place.stops.iter().map(|&stop| way(stop, Location::Stop(stop), 0.0)).collect();
        for &stop in &place.stops {
            let walks = data.walks.from(stop).iter();
            ways.extend(walks.map(|walk| way(walk.to, Location::Stop(stop), walk.metres)));
        }
        if let Some(at) = place.position {
            let walks = data.places.walks_from(at, walking).into_iter();
            ways.extend(walks.map(|walk| way(walk.to, Location::Position(at), walk.metres)));
        }
        ways.retain(|way| way.cost.degree > Degree::ZERO);
        ways.sort_by_key(|way| (way.stop, way.cost.decimetres));
        ways.dedup_by_key(|way| way.stop);
        Self(ways)
    }

    pub(crate) fn at(&self, stop: StopIx) -> Option<AccessWalk> {
        self.0.binary_search_by_key(&stop, |way| way.stop).ok().map(|found| self.0[found])
    }

    pub(crate) fn ends(&self, transit: &Transit) -> Vec<End> {
        let ends = self.0.iter().flat_map(|&AccessWalk { stop, cost, .. }| {
            transit.nodes_at(stop).iter().map(move |&node| End { node, cost })
        });
        ends.collect()
    }
}

/// A walk between two locations.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LocatedWalk {
    pub from: Location,
    pub to: Location,
    pub cost: WalkCost,
}

/// Both ends of a query.
pub(crate) struct Ends {
    pub from: Access,
    pub to: Access,
    /// The shortest single walk all the way.
    pub direct_walk: Option<LocatedWalk>,
}

impl Ends {
    pub(crate) fn new(data: &Data, from_place: &Place, to_place: &Place) -> Self {
        let (from, to) = (Access::new(data, from_place), Access::new(data, to_place));
        let outward = to_place.stops.iter().filter_map(|&stop| from.at(stop));
        let outward = outward.map(|way| LocatedWalk {
            from: way.location,
            to: Location::Stop(way.stop),
            cost: way.cost,
        });
        let inward = from_place.stops.iter().filter_map(|&stop| to.at(stop));
        let inward = inward.map(|way| LocatedWalk {
            from: Location::Stop(way.stop),
            to: way.location,
            cost: way.cost,
        });
        let between_positions =
            from_place.position.zip(to_place.position).map(|(a, b)| LocatedWalk {
                from: Location::Position(a),
                to: Location::Position(b),
                cost: WalkCost::new(a.metres_to(b), &data.rules().walking),
            });
        let walks = outward.chain(inward).chain(between_positions);
        let possible = walks.filter(|walk| walk.cost.degree > Degree::ZERO);
        let direct_walk = possible.min_by_key(|walk| (walk.cost.decimetres, walk.from != walk.to));
        Self { from, to, direct_walk }
    }
}
