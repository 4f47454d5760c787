//! Sets the weekday profiles, which are what the router sees, beside the true mean occupancy.

use chrono::{NaiveDate, Timelike};
use elbowroom_etl::Holdout;
use elbowroom_model::{Calendar, DAY, DayType, Result};
use elbowroom_store::tables::Columns;
use serde::Deserialize;

use super::loads::TrueLoads;

/// A vehicle's work on a line on one day.
#[derive(Deserialize)]
struct Duty {
    service_date: NaiveDate,
    vehicle_id: String,
    line_id: String,
}

/// The profiles have today's ids, so the days on which a line or a stop had another do not count.
const DUTIES: &str = "\
    SELECT DISTINCT service_date, vehicle_id, line_id
    FROM departures WHERE service_date > (
      SELECT coalesce(max(last_date), DATE '0001-01-01') FROM lineage
      WHERE kind IN ('line', 'stop') AND id <> current_id)";

/// `None` if the truth names no lines, or has no riders on a weekday.
pub(super) fn error(
    truth: &TrueLoads,
    holdout: &Holdout,
    calendar: &Calendar,
) -> Result<Option<f64>> {
    if !truth.has_lines {
        return Ok(None);
    }
    let mut duties: Vec<Duty> = truth.rows(DUTIES)?;
    duties.retain(|duty| calendar.day_type(duty.service_date) == DayType::Weekday);
    if duties.is_empty() {
        return Ok(None);
    }
    let weekdays = distinct(duties.iter().map(|duty| format!("DATE '{}'", duty.service_date)));
    let vehicles = distinct(duties.into_iter().map(|duty| (duty.vehicle_id, duty.line_id)));
    let capacities = Columns::default()
        .text("vehicle_id", vehicles.iter().map(|(vehicle, _)| vehicle))
        .text("line_id", vehicles.iter().map(|(_, line)| line))
        .float("capacity", holdout.capacities(&vehicles)?);
    truth.database.add_columns("capacities", capacities)?;
    let query = query(&weekdays.join(", "), &band(calendar));
    Ok(truth.sums(&query)?.error())
}

/// A truth names no patterns. So where several of a line leave a stop, each weighs as its runs in
/// the band. A true departure with no profile at all is set beside 0.
fn query(weekdays: &str, band: &str) -> String {
    format!(
        "occupancies AS (
           SELECT t.line_id, t.stop_id, {band} AS band, least(t.load / c.capacity, 1.0) AS occupancy
           FROM departures t JOIN capacities c
             ON coalesce(c.vehicle_id, '') = t.vehicle_id AND c.line_id = t.line_id
           WHERE t.service_date IN ({weekdays}) AND t.load IS NOT NULL
         ), true_means AS (
           SELECT line_id, stop_id, band, count(*) AS weight, avg(occupancy) AS occupancy
           FROM occupancies GROUP BY line_id, stop_id, band
         ), line_profiles AS (
           SELECT l.line_id, p.stop_id, p.band,
             coalesce(sum(p.occupancy * p.runs) / nullif(sum(p.runs), 0), avg(p.occupancy)) AS occupancy
           FROM profiles p JOIN patterns l ON l.pattern_id = p.pattern_id AND l.position = 0
           WHERE p.day_type = 'weekday' GROUP BY l.line_id, p.stop_id, p.band
         )
         SELECT sum(t.weight * abs(coalesce(p.occupancy, 0) - t.occupancy)) AS differences,
           sum(t.weight * coalesce(p.occupancy, 0)) AS estimates,
           sum(t.weight * t.occupancy) AS truths
         FROM true_means t LEFT JOIN line_profiles p
           ON p.line_id = t.line_id AND p.stop_id = t.stop_id AND p.band = t.band"
    )
}

/// The name of the band of `t.seconds`, as SQL. The last band runs on to the first.
fn band(calendar: &Calendar) -> String {
    let cases = calendar.bands.iter().enumerate().rev().map(|(band, start)| {
        let seconds = start.num_seconds_from_midnight();
        format!("WHEN t.seconds % {DAY} >= {seconds} THEN '{}' ", calendar.band_name(band))
    });
    let cases: String = cases.collect();
    format!("CASE {cases}ELSE '{}' END", calendar.band_name(calendar.bands.len() - 1))
}

fn distinct<T: Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    values.dedup();
    values
}
