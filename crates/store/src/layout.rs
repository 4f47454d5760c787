//! The names of an output's folders and of a snapshot's files.

use chrono::NaiveDate;
use elbowroom_model::{Calendar, Period};

use crate::schema::{Table, table_of_file};

pub(crate) const CURRENT: &str = "current";
pub(crate) const SNAPSHOTS: &str = "snapshots";
pub(crate) const MANIFEST: &str = "manifest.json";
pub(crate) const SPARE_MANIFEST: &str = "state/manifest.spare";

/// For what routing reads beside the published tables. Like them, each night makes it anew.
pub const ROUTING_FOLDER: &str = "state/routing/";

/// Whether routing may read a file of a snapshot.
pub fn is_for_routing(file: &str) -> bool {
    file.starts_with(ROUTING_FOLDER)
        || table_of_file(file).is_some_and(|table| !table.has_day_parts())
}

pub(crate) fn period_part(table: &Table, calendar: &Calendar, period: Period) -> String {
    let start = calendar.bands[period.band].format("%H%M");
    table.part(format_args!("{}-{start}", period.day_type.name()))
}

/// The file of a table of one part. `root` is empty for the published one, or a folder that ends
/// in `/`.
pub(crate) fn under(root: &str, table: &Table) -> String {
    format!("{root}{}", table.whole())
}

/// The date that [`Table::day_part`] gave a file; `None` for any other.
pub fn date_of_part(name: &str) -> Option<NaiveDate> {
    name.split_once('/')?.1.strip_suffix(".parquet")?.parse().ok()
}
