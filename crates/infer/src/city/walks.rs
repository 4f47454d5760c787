//! How far stops are from each other on foot, where the pipeline has streets.
//!
//! Every length in the parameters was chosen on straight lines. So a walk on streets is weighed as
//! the straight line that is usually as much work: its length over the city's usual *circuity*.

use elbowroom_model::{StopIx, StreetWalks};
use rustc_hash::FxHashMap;

use super::Point;
use crate::parameters::Places;

#[derive(Default)]
pub(crate) struct Detours {
    pub walks: StreetWalks,
    /// The median of a walk over its straight line.
    circuity: f32,
    /// By square of the map: the stops on the streets that are in it, or near it.
    cells: FxHashMap<(i32, i32), Vec<(StopIx, Point)>>,
}

fn cell_of(point: Point) -> (i32, i32) {
    let side = 2.0 * Places::default().at_stop;
    ((point.x / side) as i32, (point.y / side) as i32)
}

impl Detours {
    /// `points` are by stop.
    pub(super) fn new(walks: StreetWalks, points: &[Point]) -> Self {
        let at_stop = Places::default().at_stop;
        let mut cells: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut ratios = Vec::new();
        for ((stop, &point), own) in (0..).map(StopIx).zip(points).zip(&walks.stops) {
            let Some(own) = own else { continue };
            for [east, north] in [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]] {
                let cell = cells.entry(cell_of(point.moved(east * at_stop, north * at_stop)));
                cell.or_default().push((stop, point));
            }
            let lengths =
                own.iter().map(|&(to, metres)| (metres, point.metres_to(points[to.index()])));
            let known = lengths
                .filter(|&(_, straight)| (at_stop..Self::reach_of(&walks)).contains(&straight));
            ratios.extend(known.map(|(metres, straight)| metres / straight));
        }
        let middle = ratios.len() / 2;
        let circuity = if ratios.is_empty() {
            1.0
        } else {
            *ratios.select_nth_unstable_by(middle, f32::total_cmp).1
        };
        Self { walks, circuity, cells }
    }

    /// Stops that are further apart than this may be unlisted although their walk is an ordinary one.
    fn reach_of(walks: &StreetWalks) -> f32 {
        walks.most_metres as f32 / Places::default().ordinary_walk
    }

    /// The stop on the streets that a point is at.
    #[inline]
    pub(crate) fn stop_at(&self, point: Point) -> Option<StopIx> {
        if self.cells.is_empty() {
            return None;
        }
        let near = self
            .cells
            .get(&cell_of(point))?
            .iter()
            .filter(|(_, at)| at.is_within(Places::default().at_stop, point));
        near.min_by_key(|(_, at)| at.squared_to(point).to_bits()).map(|&(stop, _)| stop)
    }

    /// The metres that are really walked, given the `straight` line.
    #[inline]
    pub(crate) fn walked(&self, from: StopIx, to: StopIx, straight: f32) -> f32 {
        let unlisted = straight.max(self.walks.most_metres as f32);
        self.walks.metres(from, to, straight.into()).map_or(unlisted, |metres| metres as f32)
    }

    /// The metres that a walk is weighed as.
    #[inline]
    pub(crate) fn weighed(&self, from: StopIx, to: StopIx, straight: f32) -> f32 {
        if straight >= Self::reach_of(&self.walks) {
            return straight;
        }
        // Only a detour counts, so that stops outside the extract compare fairly.
        straight.max(self.walked(from, to, straight) / self.circuity)
    }
}
