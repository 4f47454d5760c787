//! What reading a network gives.

use elbowroom_model::Timezone;
use elbowroom_model::{Network, Timetable};

/// A network as its files give it.
pub struct Feed {
    pub network: Network,
    /// `None` if no trip has times.
    pub timetable: Option<Timetable>,
    /// The pipeline file's, or else the feed's.
    pub timezone: Timezone,
    pub warnings: Vec<String>,
}
