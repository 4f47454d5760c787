//! The riders on each trip of a schedule, and how long they waited for it.

use crate::schedule::{DayTripIx, Ride, Schedule};

pub(crate) struct TripLoads {
    /// By trip and hop.
    pub hops: Vec<Vec<f64>>,
    /// By trip.
    pub boardings: Vec<f64>,
}

impl TripLoads {
    pub(crate) fn empty(schedule: &Schedule) -> Self {
        let hops = schedule.trips.iter().map(|trip| vec![0.0; trip.pattern.hops()]);
        Self { hops: hops.collect(), boardings: vec![0.0; schedule.trips.len()] }
    }

    pub(crate) fn add(&mut self, ride: Ride, riders: f64) {
        self.hops[ride.trip.index()][ride.from..ride.to].iter_mut().for_each(|on| *on += riders);
        self.boardings[ride.trip.index()] += riders;
    }

    /// Each figure with its counterpart in other loads of the same schedule.
    pub(crate) fn combined(&self, other: &Self, combine: fn(f64, f64) -> f64) -> Self {
        let zip = |one: &[f64], other: &[f64]| {
            Vec::from_iter(one.iter().zip(other).map(|(&one, &other)| combine(one, other)))
        };
        Self {
            hops: self.hops.iter().zip(&other.hops).map(|(one, other)| zip(one, other)).collect(),
            boardings: zip(&self.boardings, &other.boardings),
        }
    }

    pub(crate) fn peak(&self, trip: DayTripIx) -> f64 {
        self.hops[trip.index()].iter().copied().fold(0.0, f64::max)
    }

    pub(crate) fn peak_during(&self, ride: Ride) -> f64 {
        self.hops[ride.trip.index()][ride.from..ride.to].iter().copied().fold(0.0, f64::max)
    }
}

/// The loads and the waits on one schedule.
pub(crate) struct Ridership {
    pub loads: TripLoads,
    /// By trip.
    pub waits: Vec<Waits>,
}

/// The sums over the riders who tapped on one trip.
#[derive(Clone, Copy, Default)]
pub(crate) struct Waits {
    pub riders: f64,
    pub seconds: f64,
    /// The riders who were first left behind by a full vehicle.
    pub left_behind: f64,
}

impl Ridership {
    pub(crate) fn empty(schedule: &Schedule) -> Self {
        let waits = vec![Waits::default(); schedule.trips.len()];
        Self { loads: TripLoads::empty(schedule), waits }
    }

    /// `wait` is in seconds.
    pub(crate) fn board(&mut self, ride: Ride, riders: f64, wait: i32, was_left_behind: bool) {
        self.loads.add(ride, riders);
        let waits = &mut self.waits[ride.trip.index()];
        waits.riders += riders;
        waits.seconds += riders * f64::from(wait);
        waits.left_behind += if was_left_behind { riders } else { 0.0 };
    }
}
