//! D, as flat arrays.

use elbowroom_model::{Degree, Walking, Walks};

use super::links::{Link, stop_count};
use super::ticks::ticks;
use crate::LengthUnit;
use crate::shared::jagged::Jagged;
use crate::shared::walks::Footpath;

/// A walk from one stop of the graph to another, measured in ticks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct WalkEdge {
    pub from: u32,
    pub to: u32,
    pub millimetres: u32,
    pub milliseconds: u32,
    pub degree: Degree,
}

impl WalkEdge {
    pub(crate) fn new(from: u32, to: u32, path: Footpath) -> Self {
        Self {
            from,
            to,
            millimetres: ticks(path.metres, LengthUnit::Metres),
            milliseconds: ticks(path.seconds / 60.0, LengthUnit::Minutes),
            degree: path.degree,
        }
    }
}

impl From<&WalkEdge> for Link {
    fn from(walk: &WalkEdge) -> Self {
        Self::new(walk.from, walk.to, walk.degree)
    }
}

/// Every cell of D.
pub(super) struct WalkEdges {
    pub by_stop: Jagged<WalkEdge>,
    /// The same walks, in the same order.
    pub links: Vec<Link>,
}

impl WalkEdges {
    pub(crate) fn new(walks: &Walks, walking: &Walking) -> Self {
        let by_stop = Jagged::new((0..stop_count(walks.stops.len())).map(|from| {
            let of_stop = walks.stops.get(from).into_iter().flatten();
            of_stop
                .map(move |walk| WalkEdge::new(from as u32, walk.to.0, Footpath::of(walk, walking)))
        }));
        Self { links: by_stop.items().iter().map(Into::into).collect(), by_stop }
    }
}
