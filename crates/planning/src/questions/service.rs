//! How many trips an hour would meet the load standard, and which run nearly empty?

use super::overloads::NO_RUNS;
use crate::answer::Kind::{Count, Decimal, Key, Line, LoadFactor, Text};
use crate::answer::{Answer, Row, Table};
use crate::error::Result;
use crate::study::Study;
use crate::words::{count, counted, percent, time_of_day};

/// A trip is nearly empty if it stays under this share of its capacity.
const NEARLY_EMPTY: f64 = 0.1;

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let answer = Answer::new("Where are there too few trips, and where too many?");
    let (findings, mut tables) = of_line(study, None)?;
    if tables[0].rows.is_empty() {
        return Ok(answer.saying(NO_RUNS));
    }
    tables[0]
        .rows
        .sort_by(|one, other| other.number("load_factor").total_cmp(&one.number("load_factor")));
    Ok(Answer { findings, tables, ..answer })
}

/// Of one line, or of all.
pub(super) fn of_line(study: &Study, line_id: Option<&str>) -> Result<(Vec<String>, Vec<Table>)> {
    let condition = if line_id.is_some() { "line_id = $1" } else { "true" };
    let parameters = line_id.as_slice();
    let hours = hours(study, condition, parameters)?;
    let mut quiet =
        study.trips(&format!("{condition} AND load_factor < {NEARLY_EMPTY}"), parameters)?;
    quiet.reverse();
    let findings = vec![
        describe_hours(study, &hours),
        format!(
            "Nearly empty, under {} of capacity at their fullest: {}.",
            percent(NEARLY_EMPTY),
            counted(quiet.len() as f64, "trip")
        ),
    ];
    let hours = Table::new(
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
        hours,
    );
    let quiet = Table::new(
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
        quiet,
    );
    Ok((findings, vec![hours, quiet]))
}

/// Branches that share a hop share its riders, so a line's patterns are taken by direction.
/// Figures are means over the days on which the hour had a run.
fn hours(study: &Study, condition: &str, parameters: &[&str]) -> Result<Vec<Row>> {
    let standard = study.max_load_factor();
    let query = format!(
        "WITH timed AS (
             SELECT r.*, coalesce(p.direction, r.pattern_id) AS direction,
                    (to_unixtime(coalesce(scheduled_time, start_time)) - to_unixtime(CAST(service_date AS TIMESTAMP))) / 3600 AS hour
             FROM (SELECT * FROM runs WHERE {condition}) r
             LEFT JOIN patterns p ON p.pattern_id = r.pattern_id AND p.position = 0),
         by_position AS (
             SELECT r.line_id, r.direction, r.hour, r.pattern_id, l.position, l.stop_id, sum(l.load) AS riders
             FROM timed r JOIN (SELECT * FROM loads WHERE {condition}) l ON l.run_id = r.run_id GROUP BY 1, 2, 3, 4, 5, 6),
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
    let mut hours = study.rows(&query, parameters)?;
    hours.iter_mut().for_each(|hour| hour.set("hour", time_of_day(3600.0 * hour.number("hour"))));
    Ok(hours)
}

fn describe_hours(study: &Study, hours: &[Row]) -> String {
    let short = Vec::from_iter(
        hours.iter().filter(|hour| hour.number("load_factor") > study.max_load_factor()),
    );
    let worst = short
        .iter()
        .max_by(|one, other| one.number("load_factor").total_cmp(&other.number("load_factor")));
    let Some(worst) = worst else {
        return "Every hour has enough trips for its riders, if they came evenly.".to_owned();
    };
    format!(
        "Hours with too few trips: {}. The worst starts at {} on line {} toward {}, where {} need {} and have {}.",
        count(short.len() as f64),
        worst.text("hour"),
        worst.text("line_name"),
        worst.text("headsign"),
        counted(worst.number("riders"), "rider"),
        counted(worst.number("trips_needed"), "trip"),
        count(worst.number("trips").floor()),
    )
}
