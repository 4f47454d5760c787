//! What is known of a service day besides its taps.

use elbowroom_model::HOUR;

use crate::Parameters;
use crate::city::{City, Schedule};
use crate::records::{Count, Origin, TapTexts, Track, VehicleIx};

pub struct Day<'a> {
    pub city: &'a City,
    pub parameters: &'a Parameters,
    pub schedule: Option<Schedule<'a>>,
    pub clock: Clock,
    pub texts: TapTexts,
    /// Taps number their vehicles as they come. This gives each its rank by id, which all else uses.
    pub vehicle_ranks: Vec<VehicleIx>,
    /// By vehicle.
    pub tracks: Vec<Track>,
    /// As [`crate::clean_counts`] leaves them.
    pub counts: Vec<Count>,
    /// As [`crate::cancelled_fares`] gives them.
    pub cancelled: Vec<Origin>,
}

/// How finely the day's times are given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    Seconds,
    Minutes,
    Hours,
}

impl Clock {
    /// The length of one tick.
    pub fn seconds(self) -> i32 {
        match self {
            Self::Seconds => 1,
            Self::Minutes => 60,
            Self::Hours => HOUR,
        }
    }

    /// Times are cut down to their tick, so the middle of the tick is the best guess.
    pub(crate) fn middle(self, time: i32) -> i32 {
        time + self.seconds() / 2
    }
}
