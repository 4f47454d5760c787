//! The timetable to try.

use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_model::{Network, Timetable, Walks};

/// Its stops, lines and trips may all differ from the day's, in their order too. Edits that change
/// only trips can share one network and its walks.
#[derive(Debug, Clone)]
pub struct EditedTimetable {
    pub network: Arc<Network>,
    /// Between the stops of `network`.
    pub walks: Arc<Walks>,
    pub timetable: Arc<Timetable>,
    /// The date whose trips the riders are put on.
    pub date: NaiveDate,
}
