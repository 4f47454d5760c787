//! A scenario's figures, as a folder for people and for programs.
//!
//! | Module | Gives |
//! |---|---|
//! | `heading` | What the scenario is of |
//! | `findings` | The main figures, in sentences |
//! | `evidence` | What they rest on, and the warnings |
//! | `affected` | The trips and the lines that are worth showing |
//! | `charts`, `tables`, `page` | `report.html` |
//! | `trips_file` | `trips.parquet` |

mod affected;
mod charts;
mod evidence;
mod findings;
mod heading;
mod page;
mod tables;
mod trips_file;

use std::fs::{self, File};
use std::path::Path;

use elbowroom_model::{Context, Result};
use elbowroom_scenario::Outcome;
use elbowroom_store::tables::{Piece, write_row_groups};

use crate::folder::write_folder;
use crate::{Scope, Written};
use evidence::Evidence;
pub use heading::ScenarioHeading;

const FOLDER_NOTE: &str = "A scenario: one day's riders on another timetable. Demand is held fixed.\n\
    report.html tells what changes, and trips.parquet has each trip before and after.\n";

/// The summary has a finding on each line.
pub fn write_scenario(
    scope: &Scope,
    heading: &ScenarioHeading,
    outcome: &Outcome,
    path: &Path,
) -> Result<Written> {
    let (report, calendar) = (&scope.snapshot.manifest().report, &scope.snapshot.rules().calendar);
    let evidence = Evidence { heading, outcome, report, calendar };
    write_folder(scope, path, FOLDER_NOTE, |folder| {
        let piece = Piece::new(trips_file::columns(&outcome.trips))?;
        let file = File::create(folder.join("trips.parquet")).in_file(path)?;
        write_row_groups(file, path, |append| append(&[&piece]))?;
        fs::write(folder.join("report.html"), page::page(scope, &evidence)?).in_file(path)
    })?;
    let mut summary = findings::findings(outcome, &scope.snapshot.rules().standards);
    summary.extend(evidence.basis());
    summary.push(findings::FIXED_DEMAND.to_owned());
    summary.extend(scope.simulated.then(|| "The riders are simulated.".to_owned()));
    Ok(Written { summary: summary.join("\n"), warnings: evidence.cautions() })
}
