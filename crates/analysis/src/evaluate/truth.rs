//! Sets a snapshot's legs and loads beside a folder of true ones, in SQL.

use std::path::Path;
use std::sync::Arc;

use elbowroom_model::{Context, Error, Result};
use elbowroom_sql::Database;
use elbowroom_store::Snapshot;
use serde::Deserialize;

use super::accuracy::{Accuracy, Group, NEAR_METRES, share};

/// The accuracy of the legs, and the load error if the folder has loads.
pub(crate) fn compare(
    snapshot: &Arc<Snapshot>,
    folder: &Path,
) -> Result<(Option<Accuracy>, Option<f64>)> {
    let legs = folder.join("legs.parquet");
    let loads = folder.join("loads.parquet");
    if !legs.is_file() {
        return Err(Error::in_file(
            folder,
            "a truth folder holds legs.parquet, with the columns tap_id, board_stop_id and alight_stop_id",
        ));
    }
    let database = Database::open(snapshot, None)?;
    database.add_file("true_legs", &legs)?;
    let groups: Vec<Group> = database
        .rows(&legs_query(has_column(&database, "true_legs", "service_date")), &[])
        .in_file(&legs)?;
    let accuracy = Accuracy::of(&groups).ok_or("it has no rows").in_file(&legs)?;
    if !loads.is_file() {
        return Ok((Some(accuracy), None));
    }
    database.add_file("true_loads", &loads)?;
    let run = if has_column(&database, "true_loads", "run_id") { "run_id" } else { "run" };
    let sums: Vec<LoadSums> = database.rows(&loads_query(run), &[]).in_file(&loads)?;
    let load_error = sums
        .first()
        .and_then(|sums| Some(share(sums.error?, sums.riders.filter(|&riders| riders > 0.0)?)));
    Ok((Some(accuracy), load_error))
}

#[derive(Deserialize)]
struct LoadSums {
    error: Option<f64>,
    riders: Option<f64>,
}

fn has_column(database: &Database, table: &str, column: &str) -> bool {
    database.query(&format!("SELECT {column} FROM {table} LIMIT 0"), &[]).is_ok()
}

/// Tap ids may start again each day, so the date joins in where the truth has one. A true tap
/// counts once, even if several legs have its id.
fn legs_query(has_dates: bool) -> String {
    let (date, same_date) = if has_dates {
        (", service_date", "AND CAST(t.service_date AS DATE) = l.service_date")
    } else {
        ("", "")
    };
    format!(
        "WITH answers AS (
           SELECT *, row_number() OVER (PARTITION BY tap_id{date} ORDER BY board_time) AS nth FROM legs
         ), judged AS (
           SELECT l.method, l.confidence,
             l.board_stop_id = CAST(t.board_stop_id AS VARCHAR) AS boarding,
             l.alight_stop_id = CAST(t.alight_stop_id AS VARCHAR) AS exact,
             12742000 * asin(sqrt(power(sin(radians(a.lat - b.lat) / 2), 2)
               + cos(radians(a.lat)) * cos(radians(b.lat)) * power(sin(radians(a.lon - b.lon) / 2), 2))) AS metres
           FROM true_legs t
           LEFT JOIN answers l ON l.tap_id = CAST(t.tap_id AS VARCHAR) AND l.nth = 1 {same_date}
           LEFT JOIN stops a ON a.stop_id = l.alight_stop_id
           LEFT JOIN stops b ON b.stop_id = CAST(t.alight_stop_id AS VARCHAR)
         )
         SELECT method, CAST(floor(confidence * 10 + 1e-9) AS BIGINT) AS tenth, count(*) AS taps,
           count(*) FILTER (WHERE boarding) AS boarding, count(*) FILTER (WHERE exact) AS exact,
           count(*) FILTER (WHERE exact OR metres <= {NEAR_METRES}) AS near,
           coalesce(sum(confidence), 0) AS confidence
         FROM judged GROUP BY 1, 2"
    )
}

/// Each true departure takes the nearest estimate of its vehicle and stop within 15 minutes, or 0.
fn loads_query(run: &str) -> String {
    format!(
        "WITH truth AS (
           SELECT row_number() OVER () AS id, CAST(vehicle_id AS VARCHAR) AS vehicle_id,
             CAST(stop_id AS VARCHAR) AS stop_id, CAST(service_date AS DATE) AS service_date,
             to_unixtime(departure_time) AS seconds, CAST(load AS DOUBLE) AS load,
             position < max(position) OVER (PARTITION BY service_date, vehicle_id, {run}) AS departs
           FROM true_loads
         ), estimates AS (
           SELECT vehicle_id, stop_id, service_date, to_unixtime(departure_time) AS seconds, load,
             position < max(position) OVER (PARTITION BY run_id) AS departs
           FROM loads
         ), matched AS (
           SELECT min(t.load) AS load, first_value(e.load ORDER BY abs(e.seconds - t.seconds), e.load) AS estimate
           FROM truth t LEFT JOIN estimates e ON e.departs AND abs(e.seconds - t.seconds) <= 900
             AND e.vehicle_id = t.vehicle_id AND e.stop_id = t.stop_id AND e.service_date = t.service_date
           WHERE t.departs GROUP BY t.id
         )
         SELECT sum(abs(coalesce(estimate, 0) - load)) AS error, sum(load) AS riders FROM matched"
    )
}
