//! How many trips an hour would meet the load standard, and which run nearly empty?

use elbowroom_model::counted;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::overloads::NO_RUNS;
use crate::answer::Answer;
use crate::days::hour_of;
use crate::error::Result;
use crate::study::Study;
use crate::table::Kind::{Count, Decimal, Key, Line, LoadFactor, Text};
use crate::table::{Table, joined};
use crate::trips::{TripLoad, on_line};
use crate::words::{Name, count, hour_name, percent};

/// A trip is nearly empty if it stays under this share of its capacity.
const NEARLY_EMPTY: f64 = 0.1;

/// An hour of a line in one direction. Figures are means over the days on which it had a run.
#[derive(Serialize, Deserialize)]
struct ServiceHour {
    line_id: String,
    line_name: Name,
    headsign: Name,
    #[serde(skip_serializing)]
    hour: i32,
    trips: f64,
    /// On the busiest hop.
    riders: f64,
    load_factor: f64,
    trips_needed: f64,
}

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let answer = Answer::new("Where are there too few trips, and where too many?");
    let mut hours = hours(study, None)?;
    if hours.is_empty() {
        return Ok(answer.saying(NO_RUNS));
    }
    let of_hours = describe_hours(study, &hours);
    hours.sort_by(|one, other| other.load_factor.total_cmp(&one.load_factor));
    let (of_quiet, quiet) = nearly_empty(&TripLoad::read(study, None)?)?;
    let tables = vec![hours_table(study, &hours)?, quiet];
    Ok(Answer { findings: vec![of_hours, of_quiet], tables, ..answer })
}

/// The same findings and tables for one line, whose `trips` are the fullest first.
pub(super) fn of_line(
    study: &Study,
    line_id: &str,
    trips: &[TripLoad],
) -> Result<([String; 2], [Table; 2])> {
    let hours = hours(study, Some(line_id))?;
    let (of_quiet, quiet) = nearly_empty(trips)?;
    Ok(([describe_hours(study, &hours), of_quiet], [hours_table(study, &hours)?, quiet]))
}

fn hours_table(study: &Study, hours: &[ServiceHour]) -> Result<Table> {
    Ok(Table::of(
        ("hours", "Trips needed each hour"),
        format!(
            "The trips that set out in each hour, their riders on the busiest hop, and the trips that would carry those at {} of capacity if they came evenly. Riders who gave up are not in the data.",
            percent(study.max_load_factor())
        ),
        &[
            ("line_name", "Line", Line),
            ("hour", "Hour", Text),
            ("trips", "Trips run", Decimal),
            ("trips_needed", "Trips needed", Count),
            ("headsign", "Toward", Text),
            ("riders", "Riders", Count),
            ("load_factor", "How full", LoadFactor),
            ("line_id", "line_id", Key),
        ],
        hours.iter().map(|own| joined(own, json!({ "hour": hour_name(own.hour) }))),
    )?)
}

fn nearly_empty(trips: &[TripLoad]) -> Result<(String, Table)> {
    let table = Table::of(
        ("quiet", "Nearly empty trips"),
        format!(
            "Trips that stay under {} of capacity on average, the emptiest first.",
            percent(NEARLY_EMPTY)
        ),
        &[
            ("line_name", "Line", Line),
            ("departure", "Leaves", Text),
            ("peak_load", "Peak riders", Decimal),
            ("headsign", "Toward", Text),
            ("peak_load_p90", "Busy day", Decimal),
            ("boardings", "Boardings", Decimal),
            ("days", "Days seen", Count),
            ("trip_id", "trip_id", Key),
            ("line_id", "line_id", Key),
            ("pattern_id", "pattern_id", Key),
        ],
        trips.iter().rev().filter(|trip| trip.load_factor < NEARLY_EMPTY),
    )?;
    let finding = format!(
        "Nearly empty, under {} of capacity at their fullest: {}.",
        percent(NEARLY_EMPTY),
        counted(count(table.rows.len() as f64), "trip")
    );
    Ok((finding, table))
}

/// Branches that share a hop share its riders, so a line's patterns are taken by direction.
fn hours(study: &Study, line_id: Option<&str>) -> Result<Vec<ServiceHour>> {
    let standard = study.max_load_factor();
    let condition = on_line(line_id);
    let [runs, loads] = ["runs", "loads"].map(|name| study.table(name));
    let hour = hour_of("coalesce(scheduled_time, start_time)");
    let query = format!(
        "WITH timed AS (
             SELECT r.*, coalesce(p.direction, r.pattern_id) AS direction, {hour} AS hour
             FROM (SELECT * FROM {runs} WHERE {condition}) r
             LEFT JOIN patterns p ON p.pattern_id = r.pattern_id AND p.position = 0),
         by_position AS (
             SELECT r.line_id, r.direction, r.hour, r.pattern_id, l.position, l.stop_id, sum(l.load) AS riders
             FROM timed r JOIN (SELECT * FROM {loads} WHERE {condition}) l ON l.run_id = r.run_id GROUP BY 1, 2, 3, 4, 5, 6),
         by_hop AS (
             SELECT b.line_id, b.direction, b.hour, b.stop_id, p.stop_id AS next_stop_id, sum(riders) AS riders
             FROM by_position b LEFT JOIN patterns p ON p.pattern_id = b.pattern_id AND p.position = b.position + 1
             GROUP BY 1, 2, 3, 4, 5),
         busiest AS (SELECT line_id, direction, hour, max(riders) AS riders FROM by_hop GROUP BY 1, 2, 3),
         signs AS (
             SELECT line_id, direction, first_value(headsign ORDER BY runs DESC, headsign) AS headsign
             FROM (SELECT line_id, direction, headsign, count(*) AS runs FROM timed GROUP BY 1, 2, 3) GROUP BY 1, 2),
         offered AS (
             SELECT line_id, direction, hour, min(line_name) AS line_name, count(*) AS runs, sum(capacity) AS places,
                    CAST(count(DISTINCT service_date) AS DOUBLE) AS days
             FROM timed GROUP BY 1, 2, 3)
         SELECT o.line_id, line_name, headsign, o.hour, round(runs / days, 1) AS trips, round(riders / days, 1) AS riders,
                round(riders / places, 4) AS load_factor,
                greatest(1.0, ceil(round(riders / days / (places / runs * {standard:?}), 6))) AS trips_needed
         FROM offered o
         JOIN busiest b ON b.line_id = o.line_id AND b.direction = o.direction AND b.hour = o.hour
         JOIN signs s ON s.line_id = o.line_id AND s.direction = o.direction
         ORDER BY o.line_id, o.direction, o.hour"
    );
    study.rows(&query, line_id.as_slice())
}

fn describe_hours(study: &Study, hours: &[ServiceHour]) -> String {
    let short =
        Vec::from_iter(hours.iter().filter(|hour| hour.load_factor > study.max_load_factor()));
    let worst = short.iter().max_by(|one, other| one.load_factor.total_cmp(&other.load_factor));
    let Some(worst) = worst else {
        return "Every hour has enough trips for its riders, if they came evenly.".to_owned();
    };
    format!(
        "Hours with too few trips: {}. The worst starts at {} on line {} toward {}, where {} need {} and have {}.",
        count(short.len() as f64),
        hour_name(worst.hour),
        worst.line_name,
        worst.headsign,
        counted(count(worst.riders), "rider"),
        counted(count(worst.trips_needed), "trip"),
        count(worst.trips.floor()),
    )
}
