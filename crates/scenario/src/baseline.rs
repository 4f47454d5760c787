//! All that is worked out of a day once, whatever timetables are then tried on it.

use elbowroom_model::{Timezone, Walking};

use crate::desired;
use crate::loads::{Ridership, TripLoads};
use crate::observed::ObservedDay;
use crate::schedule::Ride;

/// A day's riders on the day's own timetable, ready to be put on others.
pub struct Baseline<'a> {
    pub(crate) day: ObservedDay<'a>,
    pub(crate) walking: Walking,
    pub(crate) timezone: Timezone,
    pub(crate) ridership: Ridership,
    /// What the loads have besides the journeys' rides: riders who were counted but did not tap, and
    /// the ends of legs other than the likeliest. It may be negative, and it stays with its trip.
    pub(crate) residual: TripLoads,
    /// By trip.
    capacities: Vec<f64>,
}

impl<'a> Baseline<'a> {
    pub fn new(mut day: ObservedDay<'a>, walking: Walking, timezone: Timezone) -> Self {
        let trips = day.schedule.indexed_trips();
        let capacities = Vec::from_iter(trips.map(|(index, trip)| {
            day.capacities.of(Some(index), Some(trip.pattern.line), trip.line)
        }));
        day.journeys.set_waits(desired::waits(&day, &capacities, &walking));

        let mut of_rides = Ridership::empty(&day.schedule);
        let mut not_in_loads = TripLoads::empty(&day.schedule);
        for taken in (0..day.journeys.len()).flat_map(|at| day.journeys.rides(at, &day.schedule)) {
            let wait = taken.wait.seconds.into();
            of_rides.board(taken.ride, taken.riders, wait, taken.wait.was_left_behind());
            if !taken.is_in_loads {
                not_in_loads.add(taken.ride, taken.riders);
            }
        }
        let loads = day.loads.combined(&not_in_loads, |observed, more| observed + more);
        let residual = loads.combined(&of_rides.loads, |all, of_rides| all - of_rides);
        let ridership = Ridership { loads, waits: of_rides.waits };
        Self { day, walking, timezone, ridership, residual, capacities }
    }

    pub(crate) fn was_over_capacity(&self, ride: Ride) -> bool {
        self.day.loads.peak_during(ride) > self.capacities[ride.trip.index()]
    }
}
