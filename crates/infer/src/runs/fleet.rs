//! Takes one bucket of vehicles through the stage.

use super::assigned::Assigned;
use super::vehicle::add_vehicle;
use crate::day::{Clock, Day};
use crate::records::{Party, VehicleIx, fleet_order};
use crate::spool::sort_by_small_key;

/// A bucket has every vehicle whose number leaves it as the remainder, and some parties with none.
pub(crate) fn assign(
    day: &Day,
    bucket: usize,
    buckets: usize,
    mut parties: Vec<Party>,
) -> Assigned {
    sort_by_small_key(&mut parties, |party| {
        (u64::from(fleet_order(party.vehicle)) << 32 | u64::from(party.time as u32), party.order)
    });
    let mut assigned =
        Assigned { boardings: Vec::with_capacity(parties.len()), ..Assigned::default() };
    for vehicle in (bucket as u32..day.tracks.len() as u32).step_by(buckets).map(VehicleIx) {
        let counts = rows_of(Some(vehicle), &day.counts, |count| count.vehicle);
        let own = rows_of(Some(vehicle), &parties, |party| party.vehicle);
        if day.clock == Clock::Hours {
            // Within an hour, nothing tells the order of a vehicle's taps.
            assigned.add_unordered(day, own);
            add_vehicle(day, vehicle, &[], counts, &mut assigned);
        } else {
            add_vehicle(day, vehicle, own, counts, &mut assigned);
        }
    }
    assigned.add_unordered(day, rows_of(None, &parties, |party| party.vehicle));
    assigned
}

/// `rows` are in [`fleet_order`].
pub(super) fn rows_of<T>(
    vehicle: Option<VehicleIx>,
    rows: &[T],
    vehicle_of: fn(&T) -> Option<VehicleIx>,
) -> &[T] {
    let first = rows.partition_point(|row| fleet_order(vehicle_of(row)) < fleet_order(vehicle));
    let rest = &rows[first..];
    &rest[..rest.partition_point(|row| vehicle_of(row) == vehicle)]
}
