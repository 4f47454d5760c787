//! Where a vehicle was, by its own position reports.

use super::map::Shape;
use super::plane::Point;

/// Across a longer silence, the way that the vehicle took is unknown.
const LONGEST_GAP_SECONDS: i32 = 240;
/// Across a silence up to this long, a straight line still tells roughly where it was.
const LONGEST_BRIDGE_SECONDS: i32 = 600;
/// A report this old or this early still locates a tap.
const STALE_SECONDS: i32 = 60;
/// A vehicle that came this near a stop passed it.
const PASSING_METRES: f32 = 100.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Fix {
    pub time: i32,
    pub point: Point,
}

#[derive(Default)]
pub struct Track(Vec<Fix>);

impl Track {
    pub fn new(mut fixes: Vec<Fix>) -> Self {
        fixes.sort_unstable_by_key(|fix| (fix.time, fix.point.x.to_bits(), fix.point.y.to_bits()));
        fixes.dedup_by_key(|fix| fix.time);
        Self(fixes)
    }

    pub fn span(&self) -> Option<(i32, i32)> {
        Some((self.0.first()?.time, self.0.last()?.time))
    }

    /// Whether it left its depot.
    pub fn has_moved(&self) -> bool {
        self.0.iter().any(|fix| !fix.point.is_within(1000.0, self.0[0].point))
    }

    pub fn at(&self, time: i32) -> Option<Point> {
        let next = self.0.partition_point(|fix| fix.time < time);
        match (self.0.get(next.wrapping_sub(1)), self.0.get(next)) {
            (Some(before), Some(after)) if after.time - before.time <= LONGEST_BRIDGE_SECONDS => {
                let share = (time - before.time) as f32 / (after.time - before.time) as f32;
                Some(before.point.toward(after.point, share))
            }
            (before, after) => {
                let nearest =
                    before.into_iter().chain(after).min_by_key(|fix| (fix.time - time).abs())?;
                ((nearest.time - time).abs() <= STALE_SECONDS).then_some(nearest.point)
            }
        }
    }

    /// When the vehicle left a stop on its first pass between two times.
    pub fn passage(&self, stop: Point, from: i32, to: i32) -> Option<i32> {
        let first = self.0.partition_point(|fix| fix.time < from).saturating_sub(1);
        let mut best: Option<(f32, i32)> = None;
        for pair in self.0[first..].windows(2) {
            let (start, end) = (pair[0], pair[1]);
            let share = stop.share_along(start.point, end.point);
            let metres = start.point.toward(end.point, share).metres_to(stop);
            let time = start.time + ((end.time - start.time) as f32 * share) as i32;
            let passes = metres <= PASSING_METRES && end.time - start.time <= LONGEST_GAP_SECONDS;
            if start.time > to || best.is_some() && !passes {
                break;
            }
            // While it waits at the stop, its reports wander; the last of them is the departure.
            if passes
                && time >= from
                && best.is_none_or(|(nearest, _)| metres <= nearest.max(15.0) + 5.0)
            {
                best = Some((best.map_or(metres, |(nearest, _)| nearest.min(metres)), time));
            }
        }
        best.map(|(_, time)| time)
    }

    /// The first time in a span that the vehicle drove a whole pattern: when it passed which stop.
    pub fn drive(&self, shape: &Shape, mut from: i32, to: i32) -> Option<Vec<(usize, i32)>> {
        loop {
            let start = self.passage(shape.points[0], from, to)?;
            if let Some(passages) = self.follow(shape, start, to) {
                return Some(passages);
            }
            from = start + 60;
        }
    }

    fn follow(&self, shape: &Shape, start: i32, to: i32) -> Option<Vec<(usize, i32)>> {
        let mut passages = vec![(0, start)];
        let mut misses = 0;
        for position in 1..shape.len() {
            let (last, left) = passages[passages.len() - 1];
            let patience = 3 * (shape.seconds[position] - shape.seconds[last]) as i32 + 240;
            match self.passage(shape.points[position], left, to.min(left + patience)) {
                Some(time) => passages.push((position, time)),
                None if misses < shape.len() / 8 => misses += 1,
                None => return None,
            }
        }
        Some(passages)
    }
}
