//! Networks: GTFS, `tables` and `izmir`.

mod clocks;
mod faults;
mod feed;
pub(crate) mod geometry;
mod gtfs;
mod izmir;
mod merge;
mod reader;
mod tables;
mod version_files;

pub use clocks::Clocks;
pub use feed::Feed;
pub use gtfs::{doubles_in, restore_doubles};
pub use reader::{NetworkReader, ReadVersion, combine, copy_feed, read_network};
pub use version_files::{FeedFiles, VersionFile};
