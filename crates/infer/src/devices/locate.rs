//! Completes a tap's place from its vehicle's positions, its trip or its stop.

use crate::calls::delay_cost;
use crate::day::{Clock, Day};
use crate::records::{AlightPlace, Named, StopMargin, Tap, Track};

/// Lets the vehicle's positions tell what a row does not: where it was made, at which of several
/// stops of one name, or where its ride ended.
pub(super) fn locate(day: &Day, taps: &mut [Tap], track: Track, ahead: i32) {
    let point_at = |time| track.point_at(day.clock.middle(time) - ahead, &day.parameters.positions);
    for tap in taps {
        let stop = tap.place.stop.known();
        if tap.place.point == stop.and_then(|stop| day.city.point(stop).known()) {
            let tracked = point_at(tap.time);
            if let Some(stop) = stop.filter(|_| tap.place.point.is_none()) {
                tap.place.stop =
                    Named::Known(day.city.narrowed(stop, tap.place.line.known(), || tracked));
            }
            tap.place.point = tracked.or(tap.place.point);
        }
        if let (Some(time), None) = (tap.alight_time(), tap.alight_place) {
            tap.alight_place = point_at(time).and_then(AlightPlace::at);
        }
    }
}

/// With no vehicle and no place, a tap that names its trip was made where that was due just then.
pub(super) fn place_by_its_trip(day: &Day, tap: &mut Tap) {
    let is_lost = !tap.place.is_located() && !tap.is_exit && day.clock != Clock::Hours;
    let Some((schedule, trip)) = day.schedule.as_ref().zip(tap.place.trip).filter(|_| is_lost)
    else {
        return;
    };
    let pattern = schedule.trip(trip).pattern;
    let sequence = day.city.sequence(pattern);
    let timing = &day.parameters.timing;
    let time = day.clock.middle(tap.time);
    let rated = (0..sequence.stops()).filter(|&position| sequence.can_board[position]).filter_map(
        |position| {
            let departure = schedule.departure_of(trip, position, time, timing.stated_trip)?;
            Some((delay_cost(timing, time - schedule.due(departure, position)), position))
        },
    );
    if let Some((_, position)) = rated.min_by(|one, other| one.0.total_cmp(&other.0)) {
        tap.place.stop = Named::Known(day.city.stop_at(pattern, position));
        tap.place.stop_margin = Some(StopMargin { back: 0, ahead: 0 });
    }
}

/// From here on, a stop that is believed is where its taps were.
#[inline]
pub(super) fn move_to_its_stop(day: &Day, tap: &mut Tap) {
    if let Some(stop) = tap.place.stop.known() {
        tap.place.point = day.city.point(stop).known();
    }
}
