//! Where records wait between stages: in buckets, in memory while the budget lasts.
//!
//! Each stage reads one bucket at a time and deals its results into the next stage's buckets, so
//! its work fits a cache, runs on any core, and needs the same memory for a day of any size.
//! Records are packed as they go in and unpacked as they come out, so no stage sees their bytes.

mod buckets;
mod budget;
mod order;
mod pack;

pub(crate) use buckets::Spool;
pub use budget::{Budget, Overflow};
pub use order::in_order;
pub(crate) use order::sort_by_small_key;
