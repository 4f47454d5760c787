//! Dates and times as GTFS writes them.

use chrono::NaiveDate;
use elbowroom_model::HOUR;

pub(crate) fn compact(date: NaiveDate) -> String {
    date.format("%Y%m%d").to_string()
}

/// From the seconds since a date's origin, which may pass 24 hours. There is no time before it.
pub(crate) fn clock(seconds: i64) -> Option<String> {
    (seconds >= 0).then(|| {
        format!("{:02}:{:02}:{:02}", seconds / i64::from(HOUR), seconds / 60 % 60, seconds % 60)
    })
}
