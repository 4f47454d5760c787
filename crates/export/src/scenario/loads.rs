//! The riders on each trip of a day.

use super::service::{DayTripIx, Ride, Service};

#[derive(Clone)]
pub(super) struct TripLoads {
    /// By trip and hop.
    pub hops: Vec<Vec<f64>>,
    /// By trip.
    pub boardings: Vec<f64>,
}

impl TripLoads {
    pub(super) fn empty(service: &Service) -> Self {
        let hops = service.trips.iter().map(|trip| vec![0.0; trip.pattern.hops()]);
        Self { hops: hops.collect(), boardings: vec![0.0; service.trips.len()] }
    }

    pub(super) fn add(&mut self, ride: Ride, riders: f64) {
        self.hops[ride.trip][ride.from..ride.to].iter_mut().for_each(|load| *load += riders);
        self.boardings[ride.trip] += riders;
    }

    pub(super) fn peak(&self, trip: DayTripIx) -> f64 {
        self.hops[trip].iter().copied().fold(0.0, f64::max)
    }

    pub(super) fn fullest_on(&self, ride: Ride) -> f64 {
        self.hops[ride.trip][ride.from..ride.to].iter().copied().fold(0.0, f64::max)
    }
}
