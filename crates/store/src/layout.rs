//! The names of an output's folders and of a snapshot's files.

use chrono::NaiveDate;
use elbowroom_model::{Calendar, Period};

pub(crate) const CURRENT: &str = "current";
pub(crate) const SNAPSHOTS: &str = "snapshots";
pub(crate) const MANIFEST: &str = "manifest.json";
pub(crate) const SPARE_MANIFEST: &str = "state/manifest.spare";

/// The tables that hold a part for each day, and grow with the history.
pub const HISTORY_TABLES: [&str; 10] = [
    "legs",
    "loads",
    "rejects",
    "rides",
    "flows",
    "faults",
    "runs",
    "journeys",
    "changes",
    "stop_activity",
];

/// The tables that each night makes anew, for routing and for the server.
const ROUTING_TABLES: [&str; 17] = [
    "stops",
    "lines",
    "patterns",
    "shapes",
    "streets",
    "profiles",
    "m",
    "d",
    "forecasts",
    "trips",
    "timings",
    "services",
    "service_dates",
    "transfers",
    "trip_loads",
    "districts",
    "od_pairs",
];

/// Every public table. Each is a folder of at least one Parquet file, in every snapshot that was
/// published since the table exists.
pub fn names() -> impl Iterator<Item = &'static str> {
    ROUTING_TABLES.into_iter().chain(HISTORY_TABLES)
}

/// Whether a file of a snapshot is part of a table that routing reads.
pub fn is_for_routing(file: &str) -> bool {
    file.split('/').next().is_some_and(|table| ROUTING_TABLES.contains(&table))
}

/// The file of a table that has one part. `root` is empty, or a folder that ends in `/`.
pub fn whole(root: &str, table: &str) -> String {
    format!("{root}{table}/{table}.parquet")
}

pub(crate) fn period_part(table: &str, calendar: &Calendar, period: Period) -> String {
    format!(
        "{table}/{}-{}.parquet",
        period.day_type.name(),
        calendar.bands[period.band].format("%H%M")
    )
}

/// A day's file of a table that grows. All its rows have that `service_date`, or none.
pub fn day_part(table: &str, date: NaiveDate) -> String {
    format!("{table}/{date}.parquet")
}

/// The date that [`day_part`] gave a file; `None` for any other.
pub fn date_of_part(name: &str) -> Option<NaiveDate> {
    name.split_once('/')?.1.strip_suffix(".parquet")?.parse().ok()
}
