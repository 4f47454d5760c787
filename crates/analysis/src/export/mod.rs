//! A snapshot in the formats that other systems and people read.
//!
//! Each export appears whole or not at all, and works a day at a time, so that its memory does not
//! grow with the history.

mod csv_file;
mod destination;
mod geojson;
mod gtfs;
mod gtfs_ride;
mod od;
mod report;
mod runs;
mod scope;
mod tides;
mod written;
mod zones;

pub use geojson::write_geojson;
pub use gtfs_ride::write_gtfs_ride;
pub use od::write_od;
pub use report::write_report;
pub use scope::{Filter, Scope};
pub use tides::write_tides;
pub use written::Written;
pub use zones::Zones;
