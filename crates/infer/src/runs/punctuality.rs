//! How well a time fits the timetable.

use elbowroom_model::PatternIx;

use crate::city::Departure;
use crate::day::Day;
use crate::parameters::Timing;

/// GTFS route types whose riders tap at a gate or on the platform, and then wait.
const GATED_ROUTE_TYPES: [i32; 4] = [1, 2, 4, 12];

/// Vehicles are often late, and seldom early.
pub(super) fn delay_cost(timing: &Timing, seconds_late: i32) -> f32 {
    let seconds = seconds_late as f32;
    if seconds >= 0.0 { seconds / timing.late_scale } else { -seconds / timing.early_scale }
}

/// A rider passes a gate before the train is due, and hardly ever after.
fn platform_cost(timing: &Timing, seconds_late: i32) -> f32 {
    (-seconds_late as f32 / timing.platform_wait).max(seconds_late as f32 / timing.missed_train)
}

/// How unlikely it is that a vehicle on this pattern is here now; 0 if one is due.
pub(super) fn off_schedule_cost(day: &Day, pattern: PatternIx, position: usize, time: i32) -> f32 {
    let Some(schedule) = &day.schedule else { return 0.0 };
    let timing = &day.parameters.timing;
    let trips = schedule.around(pattern, position, time, timing.trips_each_side).iter();
    trips
        .map(|&trip| delay_cost(timing, time - schedule.due(trip, position)))
        .fold(timing.unscheduled, f32::min)
}

/// The scheduled trip that a party with no vehicle most likely took, and the cost of that.
pub(crate) fn likeliest_trip(
    day: &Day,
    pattern: PatternIx,
    position: usize,
    time: i32,
) -> Option<(f32, Departure)> {
    let schedule = day.schedule.as_ref()?;
    let timing = &day.parameters.timing;
    let route_type = day.city.network.lines[day.city.line_of(pattern)].route_type;
    let is_gated = route_type.is_some_and(|code| GATED_ROUTE_TYPES.contains(&code));
    let cost = if is_gated { platform_cost } else { delay_cost };
    let trips = schedule.around(pattern, position, time, timing.trips_each_side).iter();
    trips
        .map(|&trip| (cost(timing, time - schedule.due(trip, position)), trip))
        .filter(|&(cost, _)| cost < timing.unscheduled)
        .min_by(|one, other| one.0.total_cmp(&other.0))
}
