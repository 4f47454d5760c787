//! Snapshots on disk: writing one, publishing it in one step, and reading it back.
//!
//! ```text
//! OUTPUT/current -> snapshots/ID
//! OUTPUT/snapshots/ID/manifest.json
//! OUTPUT/snapshots/ID/TABLE/PART.parquet
//! ```

mod draft;
mod manifest;
mod report;
mod snapshot;
mod status;

pub use draft::{Draft, Output};
pub use manifest::{FORMAT_VERSION, Manifest, Rules, StoredFile};
pub use report::{DayReport, Report, RowCounts};
pub use snapshot::Snapshot;
pub use status::Status;

const CURRENT: &str = "current";
const SNAPSHOTS: &str = "snapshots";
const MANIFEST: &str = "manifest.json";
