//! What reading a network gives.

use elbowroom_model::Timezone;
use elbowroom_model::{Network, Timetable};

/// A network as its files give it.
pub struct Feed {
    pub network: Network,
    /// `None` if no trip has times.
    pub timetable: Option<Timetable>,
    /// The zone that the timetable's times are in.
    pub timezone: Timezone,
    pub warnings: Vec<String>,
}
