//! The walks on streets between a network's stops.

use rayon::prelude::*;

use super::graph::Streets;
use super::map::Gait;
use super::search::Reached;
use crate::{Network, StopIndex, StopIx, StopKind};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct StreetWalks {
    /// No longer walk is listed.
    pub most_metres: f64,
    /// By stop: the other stops on the streets that are within that walk, in order, each with its
    /// metres. `None` for a stop outside the extract, and for a station.
    pub stops: Vec<Option<Vec<(StopIx, f32)>>>,
}

impl StreetWalks {
    pub fn new(streets: &Streets, network: &Network, most_metres: f64, gait: Gait) -> Self {
        let index = StopIndex::new(&network.stops);
        let anchors = network.stops.par_iter().map(|stop| {
            let at = stop.position.filter(|_| stop.kind == StopKind::Stop)?;
            Some((at, streets.anchor(at, gait)?))
        });
        let anchors: Vec<_> = anchors.collect();
        let to_later_stops = anchors.par_iter().enumerate().map(|(from, anchor)| {
            let Some((at, start)) = *anchor else { return Vec::new() };
            let reached = Reached::search(streets, start, most_metres, gait);
            let later =
                index.within(at, most_metres).into_iter().filter(|(to, _)| to.index() > from);
            let walk = |(to, straight): (StopIx, f64)| {
                Some((to, reached.metres_to(anchors[to.index()]?.1, straight)? as f32))
            };
            later.filter_map(walk).collect()
        });
        let to_later_stops: Vec<Vec<(StopIx, f32)>> = to_later_stops.collect();
        let mut stops: Vec<_> = anchors.iter().map(|anchor| anchor.map(|_| Vec::new())).collect();
        for (from, walks) in (0..).map(StopIx).zip(to_later_stops) {
            for (to, metres) in walks {
                stops[from.index()].get_or_insert_default().push((to, metres));
                stops[to.index()].get_or_insert_default().push((from, metres));
            }
        }
        Self { most_metres, stops }
    }

    /// Given the `straight` line between two stops. `None` if the streets have no walk short enough.
    #[inline]
    pub fn metres(&self, from: StopIx, to: StopIx, straight: f64) -> Option<f64> {
        match (self.stops.get(from.index()), self.stops.get(to.index())) {
            (Some(Some(walks)), Some(Some(_))) if from != to => {
                let found = walks.binary_search_by_key(&to, |walk| walk.0).ok()?;
                Some(walks[found].1.into())
            }
            _ => Some(straight),
        }
    }
}
