//! The stops at which a journey can start or end, and the walk between each and the place.

use elbowroom_model::{Degree, StopIx};

use super::search::End;
use super::timetable::{Footpath, Transit};
use crate::Router;
use crate::places::{Place, Spot};

/// The way between a place and one stop.
#[derive(Debug, Clone, Copy)]
pub struct Approach {
    pub stop: StopIx,
    /// The place's end of the walk. It is the stop itself if there is no walk.
    pub spot: Spot,
    pub path: Footpath,
}

/// The shortest approach to each stop within a walk of a place, in the order of the stops.
pub struct Access(Vec<Approach>);

impl Access {
    pub fn new(router: &Router, place: &Place) -> Self {
        let walking = &router.snapshot().rules().walking;
        let approach =
            |stop, spot, metres| Approach { stop, spot, path: Footpath::new(metres, walking) };
        let mut approaches: Vec<_> =
            place.stops.iter().map(|&stop| approach(stop, Spot::Stop(stop), 0.0)).collect();
        for &stop in &place.stops {
            let walks = router.walks.from(stop).iter();
            approaches.extend(walks.map(|walk| approach(walk.to, Spot::Stop(stop), walk.metres)));
        }
        if let Some(at) = place.position {
            let walks = router.places.walks_from(at, walking).into_iter();
            approaches.extend(walks.map(|walk| approach(walk.to, Spot::Position(at), walk.metres)));
        }
        approaches.retain(|approach| approach.path.degree > Degree::ZERO);
        approaches.sort_by_key(|approach| (approach.stop, approach.path.decimetres));
        approaches.dedup_by_key(|approach| approach.stop);
        Self(approaches)
    }

    pub fn at(&self, stop: StopIx) -> Option<Approach> {
        self.0.binary_search_by_key(&stop, |approach| approach.stop).ok().map(|found| self.0[found])
    }

    pub fn ends(&self, transit: &Transit) -> Vec<End> {
        let ends = self.0.iter().flat_map(|&Approach { stop, path, .. }| {
            transit.nodes_at(stop).iter().map(move |&node| End { node, path })
        });
        ends.collect()
    }
}

/// A walk between two spots.
#[derive(Debug, Clone, Copy)]
pub struct Stroll {
    pub from: Spot,
    pub to: Spot,
    pub path: Footpath,
}

/// Both ends of a query.
pub struct Ends {
    pub from: Access,
    pub to: Access,
    /// The shortest single walk all the way.
    pub stroll: Option<Stroll>,
}

impl Ends {
    pub fn new(router: &Router, from_place: &Place, to_place: &Place) -> Self {
        let (from, to) = (Access::new(router, from_place), Access::new(router, to_place));
        let outward = to_place.stops.iter().filter_map(|&stop| from.at(stop));
        let outward =
            outward.map(|way| Stroll { from: way.spot, to: Spot::Stop(way.stop), path: way.path });
        let inward = from_place.stops.iter().filter_map(|&stop| to.at(stop));
        let inward =
            inward.map(|way| Stroll { from: Spot::Stop(way.stop), to: way.spot, path: way.path });
        let between_positions = from_place.position.zip(to_place.position).map(|(a, b)| Stroll {
            from: Spot::Position(a),
            to: Spot::Position(b),
            path: Footpath::new(a.metres_to(b), &router.snapshot().rules().walking),
        });
        let strolls = outward.chain(inward).chain(between_positions);
        let possible = strolls.filter(|stroll| stroll.path.degree > Degree::ZERO);
        let stroll =
            possible.min_by_key(|stroll| (stroll.path.decimetres, stroll.from != stroll.to));
        Self { from, to, stroll }
    }
}
