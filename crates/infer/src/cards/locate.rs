//! Completes a tap from what is known of its vehicle.

use crate::day::{Clock, Day};
use crate::records::Tap;

/// Gives a tap its vehicle's final number and, if it names no place, the vehicle's position.
pub(super) fn locate(day: &Day, tap: &mut Tap) {
    let Some(as_it_came) = tap.vehicle else { return };
    let vehicle = day.vehicle_ranks[as_it_came.index()];
    tap.vehicle = Some(vehicle);
    if !tap.place.is_located() && day.clock != Clock::Hours {
        let track = &day.tracks[vehicle.index()];
        tap.place.point = track.point_at(day.clock.middle(tap.time), &day.parameters.positions);
    }
}
