//! Sets a snapshot beside a folder of true legs, true loads or both.

use std::path::Path;
use std::sync::Arc;

use elbowroom_etl::Holdout;
use elbowroom_model::{Error, Result};
use elbowroom_sql::Database;
use elbowroom_store::schema::lineage;
use elbowroom_store::tables::Columns;
use elbowroom_store::{Snapshot, StoredFiles};
use serde::Serialize;

use super::accuracy::Accuracy;
use super::loads::TrueLoads;
use super::{legs, profiles};

const NO_TRUTH: &str = "a truth folder holds legs.parquet (tap_id, board_stop_id, alight_stop_id), \
    loads.parquet (service_date, run, vehicle_id, line_id, position, stop_id, load, \
    departure_time) or both";

/// Each figure is `None` without true loads.
#[derive(Debug, Clone, Default, Serialize)]
pub struct LoadAccuracy {
    pub load_error: Option<f64>,
    /// The estimated loads over the true ones.
    pub load_total: Option<f64>,
    /// Also `None` if the truth names no lines, or has no riders on a weekday.
    pub profile_error: Option<f64>,
}

pub(super) fn compare(
    snapshot: &Arc<Snapshot>,
    holdout: &Holdout,
    folder: &Path,
) -> Result<(Option<Accuracy>, LoadAccuracy)> {
    let legs_file = folder.join("legs.parquet");
    let loads_file = folder.join("loads.parquet");
    if !legs_file.is_file() && !loads_file.is_file() {
        return Err(Error::in_file(folder, NO_TRUTH));
    }
    let database = Database::open(snapshot, None)?;
    if snapshot.parts(lineage::TABLE.name).is_empty() {
        database.add_columns(lineage::TABLE.name, Columns::empty(lineage::TABLE))?;
    }
    let of_legs = legs_file.is_file().then(|| legs::compare(&database, &legs_file)).transpose()?;
    if !loads_file.is_file() {
        return Ok((of_legs, LoadAccuracy::default()));
    }
    let truth = TrueLoads::open(&database, &loads_file)?;
    let sums = truth.beside_estimates()?;
    if of_legs.is_none() && sums.error().is_none() {
        return Err(Error::in_file(&loads_file, "it has no departure with riders"));
    }
    let of_loads = LoadAccuracy {
        load_error: sums.error(),
        load_total: sums.total(),
        profile_error: profiles::error(&truth, holdout, &snapshot.rules().calendar)?,
    };
    Ok((of_legs, of_loads))
}
