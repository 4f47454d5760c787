//! A dated trip, in the form that a search reads.

use chrono::NaiveDate;
use elbowroom_model::{DayType, TripIx};

pub(crate) type RunIx = u32;
pub(crate) type GroupIx = u32;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Run {
    pub start: i32,
    /// Where its times start in the layout.
    pub(super) times: u32,
    pub group: GroupIx,
    pub trip: TripIx,
    pub date: NaiveDate,
    /// That of its forecast.
    pub day_type: DayType,
}
