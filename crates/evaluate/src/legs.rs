//! Sets a snapshot's legs beside the true ones.

use std::path::Path;

use elbowroom_model::{Context, Result};
use elbowroom_sql::Database;

use super::accuracy::{Accuracy, Group, NEAR_METRES};

pub(super) fn compare(database: &Database, file: &Path) -> Result<Accuracy> {
    database.add_file("true_legs", file)?;
    let query = legs_query(database.has_column("true_legs", "service_date")?);
    let groups: Vec<Group> = database.rows(&query, &[]).in_file(file)?;
    Accuracy::of(&groups).ok_or("it has no rows").in_file(file)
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
         ), earlier_stops AS (
           SELECT id, current_id, first_date, last_date FROM lineage WHERE kind = 'stop'
         ), judged AS (
           SELECT l.method, l.confidence,
             l.board_stop_id = CAST(t.board_stop_id AS VARCHAR) AS boarding,
             l.alight_stop_id = CAST(t.alight_stop_id AS VARCHAR) AS exact,
             12742000 * asin(sqrt(power(sin(radians(a.lat - b.lat) / 2), 2)
               + cos(radians(a.lat)) * cos(radians(b.lat)) * power(sin(radians(a.lon - b.lon) / 2), 2))) AS metres
           FROM true_legs t
           LEFT JOIN answers l ON l.tap_id = CAST(t.tap_id AS VARCHAR) AND l.nth = 1 {same_date}
           LEFT JOIN earlier_stops x ON x.id = l.alight_stop_id
             AND l.service_date BETWEEN x.first_date AND x.last_date
           LEFT JOIN earlier_stops y ON y.id = CAST(t.alight_stop_id AS VARCHAR)
             AND l.service_date BETWEEN y.first_date AND y.last_date
           LEFT JOIN stops a ON a.stop_id = coalesce(x.current_id, l.alight_stop_id)
           LEFT JOIN stops b ON b.stop_id = coalesce(y.current_id, CAST(t.alight_stop_id AS VARCHAR))
         )
         SELECT method, CAST(floor(confidence * 10 + 1e-9) AS BIGINT) AS tenth, count(*) AS taps,
           count(*) FILTER (WHERE boarding) AS boarding, count(*) FILTER (WHERE exact) AS exact,
           count(*) FILTER (WHERE exact OR metres <= {NEAR_METRES}) AS near,
           coalesce(sum(confidence), 0) AS confidence
         FROM judged GROUP BY 1, 2"
    )
}
