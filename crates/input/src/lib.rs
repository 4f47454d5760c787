//! Reads what users give: the pipeline file, networks, and exports as they really come.
//!
//! This crate is internal to Elbowroom.

mod cells;
mod init;
mod networks;
mod pipeline;
mod records;
mod table;
mod times;

pub use cells::normalize_id;
pub use init::{Draft, InitRequest, draft_pipeline};
pub use networks::{Feed, read_network};
pub use pipeline::{
    IdMaps, Inference, Loads, NetworkSource, Pipeline, Privacy, ProfileSettings, Quality, Source,
    Vehicles, parse_timezone,
};
pub use records::{
    BadRow, Batch, Count, FileSummary, Position, Tap, TapKind, read_capacities, read_counts,
    read_positions, read_taps,
};
pub use table::{TableRow, read_table};
