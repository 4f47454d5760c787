//! What riders go through, summed for one timetable.

use super::loads::TripLoads;
use super::service::{Ride, Service};

pub(super) struct Tally {
    pub loads: TripLoads,
    /// By trip: the riders who were put on it, and the seconds that they waited in all.
    pub waits: Vec<(f64, f64)>,
    /// By trip: those of its riders who were first left behind by a full vehicle.
    pub left_behind: Vec<f64>,
}

impl Tally {
    pub(super) fn new(service: &Service) -> Self {
        let trips = service.trips.len();
        Self {
            loads: TripLoads::empty(service),
            waits: vec![(0.0, 0.0); trips],
            left_behind: vec![0.0; trips],
        }
    }

    /// `ready` is when the riders wanted to leave. Leaving early is as bad as waiting.
    pub(super) fn board(&mut self, ride: Ride, riders: f64, ready: i32, was_left_behind: bool) {
        self.loads.add(ride, riders);
        let (all, seconds) = &mut self.waits[ride.trip];
        *all += riders;
        *seconds += riders * f64::from((ride.departure - ready).abs());
        self.left_behind[ride.trip] += if was_left_behind { riders } else { 0.0 };
    }
}

/// What became of the day's journeys.
#[derive(Clone, Copy, Default)]
pub(super) struct Journeys {
    pub all: f64,
    /// They fit no trip of the old timetable, and are left out.
    pub unplaced: f64,
    /// They end, but not on the same trips.
    pub moved: f64,
    pub without_way: f64,
    /// Every vehicle that would do was full.
    pub without_room: f64,
    /// The sum, over the journeys that end, of how much later they do.
    pub seconds_later: f64,
}
