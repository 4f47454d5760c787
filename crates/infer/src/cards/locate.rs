//! Completes a tap from what is known of its vehicle.

use crate::day::{Clock, Day};
use crate::records::{AlightPlace, Named, Tap};

/// Gives a tap its vehicle's final number, and lets the vehicle's positions tell what its row does
/// not: where it was made, at which of several namesakes, or where its ride ended.
pub(super) fn locate(day: &Day, tap: &mut Tap) {
    let Some(as_it_came) = tap.vehicle else { return };
    let vehicle = day.vehicle_ranks[as_it_came.index()];
    tap.vehicle = Some(vehicle);
    if day.clock == Clock::Hours {
        return;
    }
    let point_at = |time| {
        day.tracks[vehicle.index()].point_at(day.clock.middle(time), &day.parameters.positions)
    };
    match (tap.place.point, tap.place.stop) {
        (Some(_), _) => {}
        (None, Named::Known(stop)) => {
            let stop = day.city.narrowed(stop, tap.place.line.known(), || point_at(tap.time));
            tap.place.stop = Named::Known(stop);
            tap.place.point = day.city.point(stop).known();
        }
        (None, _) => tap.place.point = point_at(tap.time),
    }
    if let (Some(time), None) = (tap.alight_time(), tap.alight_place) {
        tap.alight_place = point_at(time).and_then(AlightPlace::at);
    }
}
