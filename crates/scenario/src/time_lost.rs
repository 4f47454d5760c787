//! The time that a journey on the new timetable costs its riders or spares them.
//!
//! The journey that they made on the day is the one that they chose from all that then ran. So:
//!
//! - Arriving later is lost time, whether from a longer wait, ride or walk.
//! - Having to set out earlier is lost time too, and arriving that much sooner does not repay it.
//! - Arriving sooner is saved time only on a ride that the day did not offer them. A way that they
//!   passed over was no better to them, for reasons that no tap tells.
//!
//! Taking trips away therefore saves no time, unless it makes room on a vehicle that had left a
//! rider behind.

use crate::choice::{OriginalLeg, WantedLeg};
use crate::journeys::{Preceding, TakenRide};
use crate::outcome::TimeTotals;
use crate::schedule::Ride;

/// One journey as far as it has got, beside the same journey on the day. Times are in seconds.
#[derive(Default)]
pub(crate) struct Comparison {
    arrival_on_the_day: i32,
    boardings_on_the_day: u32,
    wait_on_the_day: i32,
    wait: i32,
    set_out_earlier: i32,
    has_new_ride: bool,
}

impl Comparison {
    /// Takes the day's rides in order.
    pub(crate) fn add_original(&mut self, taken: TakenRide) {
        self.arrival_on_the_day = taken.ride.arrival;
        self.boardings_on_the_day += 1;
        self.wait_on_the_day += i32::from(taken.wait.seconds);
    }

    /// Gives the wait for a ride of those who are at its stop at `ready`. Riders who must set out
    /// earlier keep the wait that they had. `is_new` is whether the day did not offer them the ride.
    pub(crate) fn add_ride(
        &mut self,
        leg: &WantedLeg,
        ride: Ride,
        ready: i32,
        is_new: bool,
    ) -> i32 {
        let first_leg = leg.original.filter(|_| leg.starts_journey);
        let wait = match first_leg.filter(|original| must_set_out_earlier(original, ride, ready)) {
            Some(OriginalLeg { taken, .. }) => {
                self.set_out_earlier = taken.ride.departure - ride.departure;
                taken.wait.seconds.into()
            }
            None => ride.departure - ready,
        };
        self.wait += wait;
        self.has_new_ride |= is_new;
        wait
    }

    pub(crate) fn finish(&self, arrival: i32, riders: f64, totals: &mut TimeTotals) {
        let later = arrival - self.arrival_on_the_day;
        totals.later.add(riders, later);
        totals.set_out_earlier.add(riders, self.set_out_earlier);
        if self.has_new_ride {
            totals.sooner.add(riders, -later - self.set_out_earlier);
        }
        let wait = if self.has_new_ride { self.wait } else { self.wait.max(self.wait_on_the_day) };
        totals.boardings += riders * f64::from(self.boardings_on_the_day);
        totals.wait_seconds.before += riders * f64::from(self.wait_on_the_day);
        totals.wait_seconds.after += riders * f64::from(wait);
    }
}

/// Riders with no other vehicle in the hour before theirs plan their day by it. When it is moved
/// earlier, they were not already waiting at the stop.
fn must_set_out_earlier(original: &OriginalLeg, ride: Ride, ready: i32) -> bool {
    let OriginalLeg { taken, new_trip, .. } = *original;
    let follows_own_trip = new_trip == Some(ride.trip) && taken.wait.after == Preceding::Nothing;
    ride.departure < if follows_own_trip { taken.ride.departure } else { ready }
}
