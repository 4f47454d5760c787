//! The streets as a graph, and where a position joins it.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::map::{Gait, StreetMap};
use crate::{LatLon, LocalMap};

/// A position joins a street that is this near.
const NEAR_METRES: f64 = 100.0;
/// Inside the extract's bounds it may be this far from one, as in a park or a large station.
const FURTHEST_METRES: f64 = 300.0;
/// Streets that connect to less than this in all are most often a platform or a yard whose way out
/// was not mapped. They are joined only where there is no other.
const ISLAND_METRES: f64 = 1000.0;

pub struct Streets {
    pub(super) map: StreetMap,
    /// By segment.
    pub(super) metres: Vec<f64>,
    /// By node: where its segments start in `incident`. It has one more, for the end.
    firsts: Vec<u32>,
    incident: Vec<u32>,
    /// By node.
    is_on_island: Vec<bool>,
    plane: LocalMap,
    index: RTree<GeomWithData<Rectangle<[f32; 2]>, u32>>,
}

/// Where a position joins the streets.
#[derive(Debug, Clone, Copy)]
pub(super) struct Anchor {
    pub segment: u32,
    /// How far along it, from 0 to 1.
    pub share: f64,
    /// From the position to there.
    pub metres: f64,
}

impl Streets {
    pub fn new(map: StreetMap) -> Self {
        let ends = |segment: &super::Segment| segment.ends.map(|node| map.nodes[node as usize]);
        let metres = map.segments.iter().map(ends).map(|[from, to]| from.metres_to(to)).collect();
        let mut incident: Vec<(u32, u32)> = map
            .segments
            .iter()
            .zip(0..)
            .flat_map(|(it, index)| it.ends.map(|node| (node, index)))
            .collect();
        incident.sort_unstable();
        let mut firsts = vec![0; map.nodes.len() + 1];
        incident.iter().for_each(|&(node, _)| firsts[node as usize + 1] += 1);
        (0..map.nodes.len()).for_each(|node| firsts[node + 1] += firsts[node]);
        let plane =
            LocalMap::around(map.nodes.first().copied().unwrap_or(LatLon { lat: 0.0, lon: 0.0 }));
        let boxes = map.segments.iter().zip(0..).map(|(segment, index)| {
            let [from, to] = ends(segment).map(|at| plane.point(at).map(|axis| axis as f32));
            GeomWithData::new(Rectangle::from_corners(from, to), index)
        });
        let mut streets = Self {
            index: RTree::bulk_load(boxes.collect()),
            incident: incident.into_iter().map(|(_, segment)| segment).collect(),
            is_on_island: Vec::new(),
            map,
            metres,
            firsts,
            plane,
        };
        streets.is_on_island = streets.islands();
        streets
    }

    /// The segments at a node, each with the node at its other end.
    pub(super) fn leaving(&self, node: u32) -> impl Iterator<Item = (u32, u32)> {
        let segments = self.firsts[node as usize] as usize..self.firsts[node as usize + 1] as usize;
        self.incident[segments].iter().map(move |&segment| {
            let [from, to] = self.map.segments[segment as usize].ends;
            (segment, if from == node { to } else { from })
        })
    }

    fn islands(&self) -> Vec<bool> {
        let mut is_on_island = vec![false; self.map.nodes.len()];
        let mut is_seen = is_on_island.clone();
        for first in 0..is_seen.len() {
            if std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            let mut connected = vec![first as u32];
            let mut metres = 0.0;
            let mut visited = 0;
            while let Some(&node) = connected.get(visited) {
                visited += 1;
                for (segment, next) in self.leaving(node) {
                    // Each segment is met from both its ends.
                    metres += self.metres[segment as usize] / 2.0;
                    if !std::mem::replace(&mut is_seen[next as usize], true) {
                        connected.push(next);
                    }
                }
            }
            connected.iter().for_each(|&node| is_on_island[node as usize] = metres < ISLAND_METRES);
        }
        is_on_island
    }

    /// `None` for a position outside the extract.
    pub(super) fn anchor(&self, at: LatLon, gait: Gait) -> Option<Anchor> {
        self.anchor_within(at, NEAR_METRES, gait).or_else(|| {
            let point = self.plane.point(at).map(|axis| axis as f32);
            let bounds = self.index.root().envelope();
            let is_inside = [0, 1]
                .iter()
                .all(|&axis| (bounds.lower()[axis]..=bounds.upper()[axis]).contains(&point[axis]));
            is_inside.then(|| self.anchor_within(at, FURTHEST_METRES, gait))?
        })
    }

    fn anchor_within(&self, at: LatLon, metres: f64, gait: Gait) -> Option<Anchor> {
        // Far from its origin the index's map is out of scale, so it is searched more widely.
        let reach = (1.25 * metres) as f32;
        let near = self
            .index
            .locate_within_distance(self.plane.point(at).map(|axis| axis as f32), reach * reach);
        let here = LocalMap::around(at);
        let anchors =
            near.filter(|it| gait.can_use(&self.map.segments[it.data as usize])).map(|it| {
                let (share, metres) = LocalMap::nearest_on(self.ends_on(&here, it.data), [0.0; 2]);
                Anchor { segment: it.data, share, metres }
            });
        anchors.filter(|anchor| anchor.metres <= metres).min_by_key(|anchor| {
            let node = self.map.segments[anchor.segment as usize].ends[0];
            (self.is_on_island[node as usize], anchor.metres.to_bits(), anchor.segment)
        })
    }

    fn ends_on(&self, plane: &LocalMap, segment: u32) -> [[f64; 2]; 2] {
        self.map.segments[segment as usize]
            .ends
            .map(|node| plane.point(self.map.nodes[node as usize]))
    }

    pub(super) fn position_of(&self, anchor: Anchor) -> LatLon {
        self.plane
            .position(LocalMap::along(self.ends_on(&self.plane, anchor.segment), anchor.share))
    }

    /// The two nodes beside an anchor, each with the metres from its position.
    pub(super) fn nodes_beside(&self, anchor: Anchor) -> [(u32, f64); 2] {
        let [from, to] = self.map.segments[anchor.segment as usize].ends;
        let length = self.metres[anchor.segment as usize];
        [(from, anchor.share), (to, 1.0 - anchor.share)]
            .map(|(node, share)| (node, anchor.metres + share * length))
    }
}
