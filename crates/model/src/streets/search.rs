//! Shortest walks, by Dijkstra's search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::graph::{Anchor, Streets};
use super::map::Gait;
use crate::LatLon;

/// The nodes within some metres of a start.
pub(super) struct Reached<'a> {
    streets: &'a Streets,
    start: Anchor,
    most_metres: f64,
    /// Each with its metres, and the node before it.
    nodes: FxHashMap<u32, (f64, Option<u32>)>,
}

impl<'a> Reached<'a> {
    pub(super) fn search(
        streets: &'a Streets,
        start: Anchor,
        most_metres: f64,
        gait: Gait,
    ) -> Self {
        let mut nodes = FxHashMap::default();
        // The bits of numbers that are not negative sort as the numbers do.
        let mut queue = BinaryHeap::from(
            streets
                .nodes_beside(start)
                .map(|(node, metres)| Reverse((metres.to_bits(), node, None))),
        );
        while let Some(Reverse((bits, node, before))) = queue.pop() {
            if nodes.contains_key(&node) {
                continue;
            }
            let metres = f64::from_bits(bits);
            nodes.insert(node, (metres, before));
            for (segment, next) in streets.leaving(node) {
                let further = metres + streets.metres[segment as usize];
                let is_open = gait.can_use(&streets.map.segments[segment as usize]);
                if is_open && further <= most_metres && !nodes.contains_key(&next) {
                    queue.push(Reverse((further.to_bits(), next, Some(node))));
                }
            }
        }
        Self { streets, start, most_metres, nodes }
    }

    /// With the last node on the way, unless both ends are on one segment.
    fn arrival(&self, end: Anchor) -> Option<(f64, Option<u32>)> {
        let Self { streets, start, .. } = *self;
        let along = (start.segment == end.segment).then(|| {
            let between = (start.share - end.share).abs() * streets.metres[end.segment as usize];
            (start.metres + between + end.metres, None)
        });
        let by_nodes = streets.nodes_beside(end).into_iter();
        let by_nodes =
            by_nodes.filter_map(|(node, rest)| Some((self.nodes.get(&node)?.0 + rest, Some(node))));
        let shortest =
            along.into_iter().chain(by_nodes).min_by(|one, other| one.0.total_cmp(&other.0));
        shortest.filter(|&(metres, _)| metres <= self.most_metres)
    }

    /// Places that are this near in a straight line are one, and need no street between them.
    pub(super) fn metres_to(&self, end: Anchor, straight: f64) -> Option<f64> {
        const SAME_SPOT_METRES: f64 = 5.0;
        if straight <= SAME_SPOT_METRES { Some(straight) } else { self.arrival(end).map(|it| it.0) }
    }
}

impl Streets {
    /// The length of the walk from one position to each of some others, if it is within the limit.
    pub fn metres_from(
        &self,
        from: LatLon,
        to: &[LatLon],
        most_metres: f64,
        gait: Gait,
    ) -> Vec<Option<f64>> {
        let start = self.anchor(from, gait).filter(|_| !to.is_empty());
        let reached = start.map(|start| Reached::search(self, start, most_metres, gait));
        let metres = to.iter().map(|&to| {
            let straight = Some(from.metres_to(to)).filter(|&metres| metres <= most_metres)?;
            match reached.as_ref().and_then(|reached| Some((reached, self.anchor(to, gait)?))) {
                Some((reached, end)) => reached.metres_to(end, straight),
                None => Some(straight),
            }
        });
        metres.collect()
    }

    /// The points of a walk, both ends included. `None` for a straight line, and past the limit.
    pub fn way(
        &self,
        from: LatLon,
        to: LatLon,
        most_metres: f64,
        gait: Gait,
    ) -> Option<Vec<LatLon>> {
        let (start, end) = (self.anchor(from, gait)?, self.anchor(to, gait)?);
        let reached = Reached::search(self, start, most_metres, gait);
        let nodes = std::iter::successors(reached.arrival(end)?.1, |node| reached.nodes[node].1);
        let mut way = vec![to, self.position_of(end)];
        way.extend(nodes.map(|node| self.map.nodes[node as usize]));
        way.extend([self.position_of(start), from]);
        way.reverse();
        way.dedup();
        Some(way)
    }
}
