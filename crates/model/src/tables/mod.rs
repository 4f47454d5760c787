//! The Parquet tables that routing reads: each module writes one and reads it back.

mod columns;
mod encode;
mod estimates;
mod network;
mod piece;
mod rides;
mod rows;
mod splice;
mod timetable;
mod walks;

pub use columns::{Columns, writer_properties};
pub use estimates::{read_forecast, read_profile, write_forecast, write_profile};
pub use network::{read_network, write_network};
pub use piece::Piece;
pub use rides::{RidesWriter, read_rides};
pub use rows::{Labels, RowGroups, Rows, Shelf};
pub use splice::{write_pieces, write_stream};
pub use timetable::{read_timetable, write_timetable};
pub use walks::{read_walks, write_walks};

use crate::{Calendar, Period};

/// The tables that hold a part for each day, and grow with the history.
const HISTORY_TABLES: [&str; 3] = ["legs", "loads", "rejects"];

const ROUTING_TABLES: [&str; 12] = [
    "stops",
    "lines",
    "patterns",
    "profiles",
    "m",
    "d",
    "forecasts",
    "trips",
    "timings",
    "services",
    "service_dates",
    "transfers",
];

/// Every public table. Each is a folder of at least one Parquet file in every snapshot.
pub fn names() -> impl Iterator<Item = &'static str> {
    ROUTING_TABLES.into_iter().chain(HISTORY_TABLES)
}

/// Whether a file of a snapshot is part of a table that routing reads.
pub fn is_for_routing(file: &str) -> bool {
    file.split('/').next().is_some_and(|table| ROUTING_TABLES.contains(&table))
}

/// The file of a table that has one part. `root` is empty, or a folder that ends in `/`.
fn whole(root: &str, table: &str) -> String {
    format!("{root}{table}/{table}.parquet")
}

fn period_part(table: &str, calendar: &Calendar, period: Period) -> String {
    format!(
        "{table}/{}-{}.parquet",
        period.day_type.name(),
        calendar.bands[period.band].format("%H%M")
    )
}
