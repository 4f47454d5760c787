//! Lets a snapshot of the first release have its report, although the night has not summed it up.

use elbowroom_model::Result;
use elbowroom_store::DayReport;
use elbowroom_store::schema::{legs, loads};

use crate::Scope;

/// Each run at its fullest stop.
const RUNS: &str = "
    WITH ranked AS (
        SELECT *, min(departure_time) OVER (PARTITION BY run_id) AS start_time,
               row_number() OVER (PARTITION BY run_id ORDER BY load DESC, position) AS place
        FROM day_loads)
    SELECT service_date, run_id, r.line_id, coalesce(l.line_name, r.line_id) AS line_name, r.pattern_id,
           headsign, vehicle_id, start_time, load AS peak_load, coalesce(stop_name, r.stop_id) AS peak_stop_name,
           r.stop_id AS peak_stop_id, capacity, load / capacity AS load_factor
    FROM ranked r
    LEFT JOIN stops s ON s.stop_id = r.stop_id
    LEFT JOIN lines l ON l.line_id = r.line_id
    LEFT JOIN patterns p ON p.pattern_id = r.pattern_id AND p.position = 0
    WHERE place = 1";

/// Riders come from the legs, and from the loads where they were counted or the legs have expired.
const STOP_ACTIVITY: &str = "
    SELECT service_date, line_id, line_id AS line_name, '' AS stop_id, '' AS stop_name,
           date_part('hour', time) AS hour, sum(riders) AS boardings
    FROM (SELECT service_date, line_id, board_time AS time, weight AS riders FROM day_legs
          UNION ALL SELECT service_date, line_id, departure_time, boardings FROM day_loads
          WHERE source = 'counts' OR service_date NOT IN (SELECT DISTINCT service_date FROM day_legs))
    GROUP BY 1, 2, 6";

/// Stands in for as much of `stop_activity` and `runs` as a review of these days reads.
pub(crate) fn add_summaries(scope: &Scope, days: &[&DayReport]) -> Result<()> {
    let dates = Vec::from_iter(days.iter().map(|day| day.date));
    scope.focus(&[legs::TABLE, loads::TABLE], &dates)?;
    scope.database.add_answer("stop_activity", STOP_ACTIVITY)?;
    scope.focus(&[loads::TABLE], dates.last().copied().as_slice())?;
    scope.database.add_answer("runs", RUNS)
}
