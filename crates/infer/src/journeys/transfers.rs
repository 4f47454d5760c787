//! Whether a card's next ride continues its journey.

use crate::city::Point;
use crate::day::Day;
use crate::records::{Method, Ride};

/// A journey so far.
#[derive(Clone, Copy)]
pub(super) struct Journey {
    pub first: Ride,
    last: Ride,
    pub legs: u32,
    /// The sum of its legs' straight lines.
    metres: f32,
}

impl Journey {
    pub(super) fn starting_with(day: &Day, ride: Ride) -> Self {
        Self { first: ride, last: ride, legs: 1, metres: length(day, &ride) }
    }

    /// `None` if the ride, whose first tap was at `time`, starts a new journey.
    pub(super) fn continued_by(&self, day: &Day, ride: Ride, time: i32) -> Option<Self> {
        let metres = self.metres + length(day, &ride);
        let longer = Self { first: self.first, last: ride, legs: self.legs + 1, metres };
        let continues = is_prompt(day, &self.last, &ride, time)
            && had_to_change(day, &self.last, &ride)
            && !longer.turns_back(day);
        continues.then_some(longer)
    }

    fn turns_back(&self, day: &Day) -> bool {
        let straight = start(day, &self.first).metres_to(end(day, &self.last));
        // A mere guess at the leg's end is no sign of turning back.
        self.last.method != Method::SimilarRiders
            && self.metres > day.parameters.journeys.most_circuity * straight
    }
}

/// The rider walked straight over, did not wait long, and let no vehicle go by.
fn is_prompt(day: &Day, last: &Ride, next: &Ride, time: i32) -> bool {
    let limits = &day.parameters.journeys;
    let settings = &day.parameters.settings;
    let straight = end(day, last).metres_to(start(day, next));
    let stop = day.city.stop_at(next.pattern, next.board_position.into());
    if day.city.detours.weighed(last.alight_stop, stop, straight) > limits.longest_walk {
        return false;
    }
    let walk = day.city.detours.walked(last.alight_stop, stop, straight);
    let ready = day.clock.middle(last.alight_time + (walk / settings.walking_speed) as i32);
    let catchable_from = ready + limits.spare_time + day.clock.seconds();
    time - ready <= settings.transfer_wait
        && next.earlier_departure.is_none_or(|departure| departure < catchable_from)
}

/// On one line, only the end of a short turn makes a rider change.
fn had_to_change(day: &Day, last: &Ride, next: &Ride) -> bool {
    let last_position = day.city.sequence(last.pattern).stops() - 1;
    let rode_to_the_end = last.alight_position.is_none_or(|at| usize::from(at) == last_position);
    day.city.line_of(last.pattern) != day.city.line_of(next.pattern)
        || last.pattern != next.pattern && rode_to_the_end
}

fn start(day: &Day, ride: &Ride) -> Point {
    day.city.sequence(ride.pattern).points[usize::from(ride.board_position)]
}

fn end(day: &Day, ride: &Ride) -> Point {
    day.city.point(ride.alight_stop)
}

fn length(day: &Day, ride: &Ride) -> f32 {
    start(day, ride).metres_to(end(day, ride))
}
