//! How well a time fits the timetable.

use elbowroom_model::PatternIx;

use crate::city::Departure;
use crate::day::Day;
use crate::parameters::Timing;

/// Vehicles are often late, and seldom early.
pub(crate) fn delay_cost(timing: &Timing, seconds_late: i32) -> f32 {
    let seconds = seconds_late as f32;
    if seconds >= 0.0 { seconds / timing.late_scale } else { -seconds / timing.early_scale }
}

/// How unlikely it is that a vehicle on this pattern is here now; 0 if one is due.
pub(crate) fn off_schedule_cost(day: &Day, pattern: PatternIx, position: usize, time: i32) -> f32 {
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
    let trips = schedule.around(pattern, position, time, timing.trips_each_side).iter();
    trips
        .map(|&trip| (delay_cost(timing, time - schedule.due(trip, position)), trip))
        .filter(|&(cost, _)| cost < timing.unscheduled)
        .min_by(|one, other| one.0.total_cmp(&other.0))
}
