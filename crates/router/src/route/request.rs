//! One query, as the searches see it.

use elbowroom_model::{Degree, StopIx, Walking};

use super::graph::Graph;
use super::ticks::ticks;
use super::walk_edges::{WalkEdge, WalkEdges};
use crate::shared::data::Data;
use crate::shared::deadline::Deadline;
use crate::shared::places::{Place, Places};
use crate::shared::walks::{Footpath, Location};
use crate::{LengthUnit, RouteOptions};

pub(super) struct Request<'a> {
    pub places: &'a Places,
    pub graph: &'a Graph,
    pub walk_edges: &'a WalkEdges,
    pub options: RouteOptions,
    pub deadline: Deadline,
    /// The least degree that a leg may have. Never 0 (Eqs. 12 and 13).
    pub floor: Degree,
    pub max_rides: u32,
    /// By call, in the query's unit.
    pub hops: &'a [u32],
    pub walk_stops: u32,
    pub ends: [&'a Place; 2],
    pub starts: Vec<u32>,
    pub targets: Vec<u32>,
    /// The walks to and from the query's positions, in the order of the stop walked from.
    pub position_walks: Vec<WalkEdge>,
}

impl<'a> Request<'a> {
    pub(crate) fn new(
        data: &'a Data,
        graph: &'a Graph,
        walk_edges: &'a WalkEdges,
        ends: [&'a Place; 2],
        options: RouteOptions,
    ) -> Self {
        let virtual_stops = [graph.origin(), graph.destination()];
        let [starts, mut targets] = [0, 1].map(|end| match ends[end].position {
            Some(_) => vec![virtual_stops[end]],
            None => ends[end].stops.iter().map(|stop| stop.0).collect(),
        });
        if ends[0] == ends[1] {
            targets.clone_from(&starts);
        }
        Self {
            places: &data.places,
            graph,
            walk_edges,
            options,
            deadline: Deadline::after(options.time_limit),
            floor: Degree(((options.min_degree * 1000.0 - 1e-6).ceil() as u16).max(1)),
            max_rides: options.max_transfers.map_or(u32::MAX, |most| most.saturating_add(1)),
            hops: &graph.hops[options.length as usize],
            walk_stops: ticks(options.walk_stops, LengthUnit::Stops),
            ends,
            starts,
            targets,
            position_walks: position_walks(
                &data.places,
                &data.rules().walking,
                ends,
                virtual_stops,
            ),
        }
    }

    /// The walks that leave a stop; as D is symmetric, also those that reach it.
    #[inline]
    pub(crate) fn walks(&self, stop: u32) -> [&[WalkEdge]; 2] {
        let first = self.position_walks.partition_point(|walk| walk.from < stop);
        let count = self.position_walks[first..].partition_point(|walk| walk.from == stop);
        [&self.walk_edges.by_stop[stop], &self.position_walks[first..first + count]]
    }

    #[inline]
    pub(crate) fn walk_length(&self, walk: &WalkEdge) -> u32 {
        match self.options.length {
            LengthUnit::Stops => self.walk_stops,
            LengthUnit::Metres => walk.millimetres,
            LengthUnit::Minutes => walk.milliseconds,
        }
    }

    pub(crate) fn ride_length(&self, board: u32, alight: u32) -> u64 {
        self.hops[board as usize..alight as usize].iter().map(|&hop| u64::from(hop)).sum()
    }

    /// The rides from a call that the query allows, as their last call, length and degree.
    pub(crate) fn rides_from(&self, board: u32) -> impl Iterator<Item = (u32, u64, Degree)> {
        let lengths = self.hops[board as usize..].iter().scan(0, |length, &hop| {
            *length += u64::from(hop);
            Some(*length)
        });
        (self.graph.degrees_from(board).iter().zip(lengths).zip(board + 1..))
            .map(|((&degree, length), alight)| (alight, length, degree))
            .filter(|ride| ride.2 >= self.floor)
    }

    #[inline]
    pub(crate) fn is_target(&self, stop: u32) -> bool {
        self.targets.contains(&stop)
    }

    pub(crate) fn location(&self, stop: u32) -> Location {
        let end = stop.checked_sub(self.graph.origin()).map(|end| self.ends[end as usize]);
        end.and_then(|end| end.position).map_or(Location::Stop(StopIx(stop)), Location::Position)
    }
}

fn position_walks(
    places: &Places,
    walking: &Walking,
    ends: [&Place; 2],
    virtual_stops: [u32; 2],
) -> Vec<WalkEdge> {
    let mut found = Vec::new();
    let mut add = |from: u32, to: u32, path: Footpath| {
        found.extend([WalkEdge::new(from, to, path), WalkEdge::new(to, from, path)]);
    };
    for (end, virtual_stop) in ends.iter().zip(virtual_stops) {
        for walk in end.position.map(|at| places.walks_from(at, walking)).unwrap_or_default() {
            add(virtual_stop, walk.to.0, Footpath::of(&walk, walking));
        }
    }
    if let Some((from, to)) = ends[0].position.zip(ends[1].position) {
        add(virtual_stops[0], virtual_stops[1], Footpath::new(from.metres_to(to), walking));
    }
    found.sort_unstable_by_key(|path| (path.from, path.to));
    found
}
