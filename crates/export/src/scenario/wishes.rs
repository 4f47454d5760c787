//! When a rider wanted to travel.
//!
//! A tap only shows that it was after the last vehicle that would have done, and no later than
//! the one taken. So the riders of a trip are spread evenly over that gap. A vehicle that left full
//! would not have done, and those whose time falls before it are taken to have been left behind.

use elbowroom_model::{CHANGE_SECONDS, HOUR};

use super::service::{Ride, Service};
use super::stored::StoredDay;

/// Nobody is taken to have wanted to leave more than this much earlier than they did.
const LONGEST_GAP: i32 = HOUR;

#[derive(Clone, Copy)]
pub(super) struct Wish {
    pub time: i32,
    pub was_left_behind: bool,
}

pub(super) struct Wishes<'a> {
    pub old: &'a Service<'a>,
    pub stored: &'a StoredDay<'a>,
    /// By trip.
    pub capacities: Vec<f64>,
    pub metres_per_second: f64,
}

impl Wishes<'_> {
    /// For a journey's first ride. `share`, from 0 to 1, is the rider's place in the gap.
    pub(super) fn at_start(&self, ride: Ride, share: f64) -> Wish {
        self.within_gap(ride, |opens| {
            ride.departure - (share * f64::from(ride.departure - opens)) as i32
        })
    }

    /// For a later ride: as soon as the rider could be there, as far as the tap agrees.
    pub(super) fn after(&self, earlier: Ride, ride: Ride) -> Wish {
        let stops = &self.old.network.stops;
        let from = stops[self.old.stops(earlier)[1]].position;
        let to = stops[self.old.stops(ride)[0]].position;
        let walk =
            from.zip(to).map_or(0.0, |(from, to)| from.metres_to(to) / self.metres_per_second);
        let ready = earlier.arrival + CHANGE_SECONDS.max(walk as i32);
        self.within_gap(ride, |opens| ready.clamp(opens, ride.departure))
    }

    /// `choose` gets the first moment of the gap.
    fn within_gap(&self, ride: Ride, choose: impl Fn(i32) -> i32) -> Wish {
        let mut opens = ride.departure - LONGEST_GAP;
        let mut last_full = None;
        let earlier = self.old.rides(self.old.stops(ride), opens..=ride.departure - 1);
        for other in earlier.filter(|other| other.arrival <= ride.arrival) {
            if self.stored.loads.hops[other.trip][other.from] >= self.capacities[other.trip] {
                last_full = last_full.max(Some(other.departure));
            } else {
                opens = opens.max(other.departure + 1);
            }
        }
        let time = choose(opens);
        Wish { time, was_left_behind: last_full.is_some_and(|departure| time <= departure) }
    }
}
