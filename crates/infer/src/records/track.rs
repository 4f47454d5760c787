//! Where a vehicle was, by its own position reports (AVL).

use crate::city::Point;
use crate::parameters::Positions;

/// One position report.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fix {
    pub time: i32,
    pub point: Point,
}

/// One vehicle's fixes, in order of time.
#[derive(Default)]
pub struct Track(Vec<Fix>);

impl Track {
    pub fn new(mut fixes: Vec<Fix>) -> Self {
        fixes.sort_unstable_by_key(|fix| (fix.time, fix.point.x.to_bits(), fix.point.y.to_bits()));
        fixes.dedup_by_key(|fix| fix.time);
        Self(fixes)
    }

    pub(crate) fn fixes(&self) -> &[Fix] {
        &self.0
    }

    pub fn has_left_its_depot(&self, limits: &Positions) -> bool {
        self.0.iter().any(|fix| !fix.point.is_within(limits.depot_radius, self.0[0].point))
    }

    pub(crate) fn point_at(&self, time: i32, limits: &Positions) -> Option<Point> {
        let next = self.0.partition_point(|fix| fix.time < time);
        match (self.0[..next].last(), self.0.get(next)) {
            (Some(before), Some(after)) if after.time - before.time <= limits.longest_bridge => {
                let share = (time - before.time) as f32 / (after.time - before.time) as f32;
                Some(before.point.toward(after.point, share))
            }
            (before, after) => {
                let nearest =
                    before.into_iter().chain(after).min_by_key(|fix| (fix.time - time).abs())?;
                ((nearest.time - time).abs() <= limits.stale).then_some(nearest.point)
            }
        }
    }
}
