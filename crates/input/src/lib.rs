//! Reads what users give: the pipeline file, networks, and exports as they really come.
//!
//! This crate is internal to Elbowroom.

mod networks;
mod pipeline;
mod records;

pub use networks::{Feed, read_network};
pub use pipeline::{
    IdMaps, Inference, Loads, NetworkSource, Pipeline, Privacy, ProfileSettings, Quality, Source,
    Vehicles,
};
pub use records::{
    BadRow, Batch, Count, FileSummary, Position, Tap, TapKind, normalize_id, read_capacities,
    read_counts, read_positions, read_taps,
};
