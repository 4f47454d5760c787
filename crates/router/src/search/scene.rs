//! One query, as the searches see it.

use elbowroom_model::{Degree, StopIx, Walk, Walking};

use super::graph::{Footpath, Footpaths, Graph, ticks};
use crate::deadline::Deadline;
use crate::places::{Place, Places, Spot};
use crate::{LengthUnit, RouteOptions};

pub(crate) struct Scene<'a> {
    pub(super) places: &'a Places,
    pub(super) graph: &'a Graph,
    pub(super) footpaths: &'a Footpaths,
    pub(super) options: RouteOptions,
    pub(super) deadline: Deadline,
    /// The least degree that a leg may have. Never 0 (Eqs. 12 and 13).
    pub(super) floor: Degree,
    pub(super) max_rides: u32,
    /// By call, in the query's unit.
    pub(super) hops: &'a [u32],
    pub(super) walk_stops: u32,
    pub(super) ends: [&'a Place; 2],
    pub(super) starts: Vec<u32>,
    pub(super) targets: Vec<u32>,
    /// The walks to and from the query's positions, in the order of the stop walked from.
    pub(super) position_walks: Vec<Footpath>,
}

impl<'a> Scene<'a> {
    pub fn new(
        (places, graph, footpaths): (&'a Places, &'a Graph, &'a Footpaths),
        walking: &Walking,
        ends: [&'a Place; 2],
        options: RouteOptions,
    ) -> Self {
        let stand_ins = [graph.origin(), graph.destination()];
        let [starts, mut targets] = [0, 1].map(|end| match ends[end].position {
            Some(_) => vec![stand_ins[end]],
            None => ends[end].stops.iter().map(|stop| stop.0).collect(),
        });
        if ends[0] == ends[1] {
            targets.clone_from(&starts);
        }
        Self {
            places,
            graph,
            footpaths,
            options,
            deadline: Deadline::after(options.time_limit),
            floor: Degree(((options.min_degree * 1000.0 - 1e-6).ceil() as u16).max(1)),
            max_rides: options.max_transfers.map_or(u32::MAX, |most| most.saturating_add(1)),
            hops: &graph.hops[options.length as usize],
            walk_stops: ticks(options.walk_stops, LengthUnit::Stops),
            ends,
            starts,
            targets,
            position_walks: position_walks(places, walking, ends, stand_ins),
        }
    }

    /// The walks that leave a stop; as D is symmetric, also those that reach it.
    #[inline]
    pub(super) fn walks(&self, stop: u32) -> [&[Footpath]; 2] {
        let first = self.position_walks.partition_point(|walk| walk.from < stop);
        let count = self.position_walks[first..].partition_point(|walk| walk.from == stop);
        [self.footpaths.by_stop.at(stop), &self.position_walks[first..first + count]]
    }

    #[inline]
    pub(super) fn walk_length(&self, walk: &Footpath) -> u32 {
        match self.options.length {
            LengthUnit::Stops => self.walk_stops,
            LengthUnit::Metres => walk.millimetres,
            LengthUnit::Minutes => walk.milliseconds,
        }
    }

    pub(super) fn ride_length(&self, board: u32, alight: u32) -> u64 {
        self.hops[board as usize..alight as usize].iter().map(|&hop| u64::from(hop)).sum()
    }

    /// The rides from a call that the query allows, as their last call, length and degree.
    pub(super) fn rides_from(&self, board: u32) -> impl Iterator<Item = (u32, u64, Degree)> {
        let lengths = self.hops[board as usize..].iter().scan(0, |length, &hop| {
            *length += u64::from(hop);
            Some(*length)
        });
        (self.graph.degrees_from(board).iter().zip(lengths).zip(board + 1..))
            .map(|((&degree, length), alight)| (alight, length, degree))
            .filter(|ride| ride.2 >= self.floor)
    }

    #[inline]
    pub(super) fn is_target(&self, stop: u32) -> bool {
        self.targets.contains(&stop)
    }

    pub(super) fn spot(&self, stop: u32) -> Spot {
        let end = stop.checked_sub(self.graph.origin()).map(|end| self.ends[end as usize]);
        end.and_then(|end| end.position).map_or(Spot::Stop(StopIx(stop)), Spot::Position)
    }
}

fn position_walks(
    places: &Places,
    walking: &Walking,
    ends: [&Place; 2],
    stand_ins: [u32; 2],
) -> Vec<Footpath> {
    let mut found = Vec::new();
    let mut add = |from: u32, walk: &Walk| {
        let path = Footpath::new(from, walk, walking);
        found.extend([path, Footpath { from: path.to, to: from, ..path }]);
    };
    for (end, stand_in) in ends.iter().zip(stand_ins) {
        for walk in end.position.map(|at| places.walks_from(at, walking)).unwrap_or_default() {
            add(stand_in, &walk);
        }
    }
    if let Some((from, to)) = ends[0].position.zip(ends[1].position) {
        let metres = from.metres_to(to);
        add(
            stand_ins[0],
            &Walk { to: StopIx(stand_ins[1]), metres, degree: walking.degree(metres) },
        );
    }
    found.sort_unstable_by_key(|path| (path.from, path.to));
    found
}
