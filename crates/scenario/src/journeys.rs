//! A day's journeys, packed: 16 bytes for each ride and 8 for each journey.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::schedule::{DayTripIx, Ride, Schedule};

/// A ride that somebody took on the day.
#[derive(Clone, Copy)]
pub(crate) struct TakenRide {
    pub ride: Ride,
    pub riders: f64,
    /// Whether the trip's observed loads already have these riders.
    pub is_in_loads: bool,
    pub wait: Wait,
}

/// The time from when a rider wanted to leave until their vehicle did.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wait {
    pub seconds: u16,
    pub after: Preceding,
}

/// What would have served a rider before the vehicle that they took.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Preceding {
    /// One that left before they came.
    #[default]
    Vehicle,
    /// One that left full while they waited.
    FullVehicle,
    /// None, for an hour.
    Nothing,
}

impl Wait {
    pub(crate) fn was_left_behind(self) -> bool {
        self.after == Preceding::FullVehicle
    }
}

impl TakenRide {
    pub(crate) fn desired_departure(&self) -> i32 {
        self.ride.departure - i32::from(self.wait.seconds)
    }
}

/// Each journey has at least one ride, and is known by its index.
#[derive(Default)]
pub(crate) struct Journeys {
    journeys: Vec<PackedJourney>,
    rides: Vec<PackedRide>,
    /// The distinct numbers of riders that a journey or a ride stands for. There are few.
    weights: Vec<f64>,
    /// From a weight's bits to its index.
    weight_indexes: FxHashMap<u64, u32>,
}

struct PackedJourney {
    first_ride: u32,
    weight: u32,
}

struct PackedRide {
    trip: DayTripIx,
    weight: u32,
    from: u16,
    to: u16,
    wait_seconds: u16,
    after: Preceding,
    is_in_loads: bool,
}

const _: () = assert!(size_of::<PackedRide>() == 16 && size_of::<PackedJourney>() == 8);

/// The most stops that a ride's pattern may have.
pub(crate) const MOST_STOPS: usize = u16::MAX as usize;

impl Journeys {
    pub(crate) fn len(&self) -> usize {
        self.journeys.len()
    }

    /// The number is only a hint, and one that is too large is ignored.
    pub(crate) fn reserve(&mut self, rides: usize) {
        _ = self.journeys.try_reserve(rides).and(self.rides.try_reserve(rides));
    }

    /// Adds nothing, and gives `false`, if there are no rides.
    pub(crate) fn push(&mut self, riders: f64, rides: impl Iterator<Item = TakenRide>) -> bool {
        let first_ride = self.rides.len();
        for TakenRide { ride, riders, is_in_loads, wait } in rides {
            let weight = self.weight_index(riders);
            self.rides.push(PackedRide {
                trip: ride.trip,
                weight,
                from: ride.from as u16,
                to: ride.to as u16,
                wait_seconds: wait.seconds,
                after: wait.after,
                is_in_loads,
            });
        }
        let has_rides = self.rides.len() > first_ride;
        if has_rides {
            let weight = self.weight_index(riders);
            self.journeys.push(PackedJourney { first_ride: first_ride as u32, weight });
        }
        has_rides
    }

    /// `waits` has one for each ride of each journey, in order.
    pub(crate) fn set_waits(&mut self, waits: Vec<Wait>) {
        for (ride, wait) in self.rides.iter_mut().zip(waits) {
            (ride.wait_seconds, ride.after) = (wait.seconds, wait.after);
        }
    }

    pub(crate) fn riders(&self, journey: usize) -> f64 {
        self.weights[self.journeys[journey].weight as usize]
    }

    pub(crate) fn rides(
        &self,
        journey: usize,
        schedule: &Schedule,
    ) -> impl Iterator<Item = TakenRide> {
        self.packed_rides(journey).iter().map(|packed| TakenRide {
            ride: schedule.ride(packed.trip, packed.from.into(), packed.to.into()),
            riders: self.weights[packed.weight as usize],
            is_in_loads: packed.is_in_loads,
            wait: Wait { seconds: packed.wait_seconds, after: packed.after },
        })
    }

    /// The trip of a journey's first ride, and the positions at which that ride starts and ends.
    pub(crate) fn first_ride(&self, journey: usize) -> (DayTripIx, u16, u16) {
        let first = &self.rides[self.journeys[journey].first_ride as usize];
        (first.trip, first.from, first.to)
    }

    /// A hash of a journey's rides, to break ties by. The journeys' own order will not do, because
    /// it depends on the card key.
    pub(crate) fn tie_break(&self, journey: usize) -> u64 {
        let mut hasher = FxHasher::default();
        for ride in self.packed_rides(journey) {
            let (from, to) = (usize::from(ride.from), usize::from(ride.to));
            let riders = self.weights[ride.weight as usize].to_bits();
            (ride.trip.index(), from, to, riders, ride.is_in_loads).hash(&mut hasher);
        }
        hasher.finish()
    }

    fn packed_rides(&self, journey: usize) -> &[PackedRide] {
        let start = |journey: &PackedJourney| journey.first_ride as usize;
        let end = self.journeys.get(journey + 1).map_or(self.rides.len(), start);
        &self.rides[start(&self.journeys[journey])..end]
    }

    fn weight_index(&mut self, riders: f64) -> u32 {
        *self.weight_indexes.entry(riders.to_bits()).or_insert_with(|| {
            self.weights.push(riders);
            self.weights.len() as u32 - 1
        })
    }
}
