//! A snapshot in the formats that other systems and people read.
//!
//! Each export appears whole or not at all, and works a day at a time, so that its memory does not
//! grow with the history. This crate is internal to Elbowroom.

mod destination;
mod geojson;
mod gtfs;
mod gtfs_ride;
mod od;
mod report;
mod runs;
mod scope;
mod sheet;
mod tides;
mod zones;

pub use geojson::write_geojson;
pub use gtfs_ride::write_gtfs_ride;
pub use od::write_od;
pub use report::write_report;
pub use scope::{Filter, Scope};
pub use sheet::inert;
pub use tides::write_tides;
pub use zones::Zones;

/// What an export wrote, for a person.
#[derive(Debug)]
pub struct Written {
    pub summary: String,
    pub warnings: Vec<String>,
}

impl Written {
    fn of_runs(runs: usize, first: chrono::NaiveDate, last: chrono::NaiveDate) -> Self {
        let none = "these days have no runs, because their taps name no vehicle and match no trip";
        Self {
            summary: format!("{runs} runs, from {first} to {last}"),
            warnings: Vec::from_iter((runs == 0).then(|| none.to_owned())),
        }
    }
}
