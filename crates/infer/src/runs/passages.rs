//! When a vehicle passed a stop, by its position reports.

use super::run::Sighting;
use crate::city::{Point, StopSequence};
use crate::parameters::{Positions, Sequencing};
use crate::records::Track;

#[derive(Clone, Copy)]
pub(super) struct Passages<'a> {
    pub track: Track<'a>,
    pub limits: &'a Positions,
    pub driving: &'a Sequencing,
}

impl Passages<'_> {
    /// When the vehicle left a position between two times, or reached the last one.
    pub(super) fn of_call(
        self,
        sequence: &StopSequence,
        position: usize,
        from: i32,
        to: i32,
    ) -> Option<i32> {
        let stop = sequence.points[position];
        if position < sequence.last() {
            return self.departure(stop, from, to);
        }
        self.approaches(stop, from, to).flatten().map(|(time, _)| time).find(|&time| time >= from)
    }

    /// When the vehicle left a stop on its first pass between two times.
    fn departure(self, stop: Point, from: i32, to: i32) -> Option<i32> {
        let mut departure = None;
        let mut nearest = f32::MAX;
        for approach in self.approaches(stop, from, to) {
            match approach {
                None if departure.is_some() => break,
                // While it waits at the stop, its reports wander; the last of them is the departure.
                Some((time, metres))
                    if time >= from && metres <= nearest.max(self.limits.standing) =>
                {
                    nearest = nearest.min(metres);
                    departure = Some(time);
                }
                _ => {}
            }
        }
        departure
    }

    /// From each report to the next: when the vehicle was nearest a stop and how near, if it passed.
    fn approaches(
        self,
        stop: Point,
        from: i32,
        to: i32,
    ) -> impl Iterator<Item = Option<(i32, f32)>> {
        let Self { track, limits, .. } = self;
        let first = track.fixes().partition_point(|fix| fix.time < from).saturating_sub(1);
        let moves = track.fixes()[first..].array_windows();
        moves.take_while(move |[start, _]| start.time <= to).map(move |&[start, end]| {
            let share = stop.share_along(start.point, end.point);
            let metres = start.point.toward(end.point, share).metres_to(stop);
            let time = start.time + ((end.time - start.time) as f32 * share) as i32;
            let passes = metres <= limits.passing && end.time - start.time <= limits.longest_gap;
            passes.then_some((time, metres))
        })
    }

    /// The first time between two that the vehicle drove a pattern from end to end.
    pub(super) fn along(
        self,
        sequence: &StopSequence,
        mut from: i32,
        to: i32,
    ) -> Option<Vec<Sighting>> {
        loop {
            let start = self.departure(sequence.points[0], from, to)?;
            if let Some(sightings) = self.after_start(sequence, start, to) {
                return Some(sightings);
            }
            from = start + 1;
        }
    }

    fn after_start(self, sequence: &StopSequence, start: i32, to: i32) -> Option<Vec<Sighting>> {
        let mut last = Sighting::tracked(0, start);
        let mut sightings = vec![last];
        let mut misses = 0;
        for position in 1..sequence.stops() {
            let usual = sequence.seconds[position] - sequence.seconds[last.position];
            let longest = self.driving.slowest_driving * usual + self.driving.longest_delay;
            let latest = last.time + longest as i32;
            match self.of_call(sequence, position, last.time, to.min(latest)) {
                Some(time) => {
                    last = Sighting::tracked(position, time);
                    sightings.push(last);
                }
                None if misses < sequence.stops() / self.limits.stops_a_miss => misses += 1,
                None => return None,
            }
        }
        Some(sightings)
    }
}
