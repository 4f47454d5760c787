//! Taps, positions and counts, row by row. Ids are normalized, and missing text is empty.

use elbowroom_model::{LatLon, RejectReason};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TapKind {
    Boarding,
    Exit,
}

#[derive(Clone, Copy)]
pub struct Tap<'a> {
    /// The row as a spreadsheet or an editor numbers it: a header on the first line is row 1.
    pub row: u64,
    /// Unix time.
    pub time: i64,
    pub tap_id: &'a str,
    pub card_id: &'a str,
    pub line_id: &'a str,
    pub direction: &'a str,
    pub vehicle_id: &'a str,
    pub stop_id: &'a str,
    pub alight_stop_id: &'a str,
    pub position: Option<LatLon>,
    pub kind: TapKind,
    /// At least 1.
    pub riders: u16,
    /// With no `tap_id`, a hash of the cells that no column maps; otherwise, or with none, 0.
    pub other_cells: u32,
}

#[derive(Debug, Clone, Copy)]
pub struct Position<'a> {
    pub row: u64,
    pub time: i64,
    pub vehicle_id: &'a str,
    pub position: LatLon,
}

/// It has a `load`, or `boardings` with `alightings`, or all three.
#[derive(Debug, Clone, Copy)]
pub struct Count<'a> {
    pub row: u64,
    pub time: i64,
    pub line_id: &'a str,
    pub stop_id: &'a str,
    pub vehicle_id: &'a str,
    pub direction: &'a str,
    pub load: Option<f32>,
    pub boardings: Option<f32>,
    pub alightings: Option<f32>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BadRow {
    pub row: u64,
    pub reason: RejectReason,
    /// The cause. It never quotes a cell that could be a card id.
    pub detail: String,
}

/// Collects a chunk of a file's rows. Chunks are filled in parallel, a few megabytes of the
/// file each, and handed back in the file's order.
pub trait Batch: Send {
    fn reject(&mut self, row: BadRow);
    fn tap(&mut self, tap: &Tap<'_>);
    fn position(&mut self, position: &Position<'_>);
    fn count(&mut self, count: &Count<'_>);
    /// Called after the last row, still on the thread that filled the batch.
    fn finish(&mut self) {}
}

#[derive(Debug, Clone, Default)]
pub struct FileSummary {
    /// Rows given to batches, good and bad. Titles, headers and empty rows are not rows.
    pub rows: u64,
    /// Each starts with the file's path.
    pub warnings: Vec<String>,
}
