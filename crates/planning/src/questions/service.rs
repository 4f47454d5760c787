//! How many trips an hour would meet the load standard, and which run nearly empty?

use elbowroom_model::{HOUR, counted, rounded};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::overloads::{NO_RUNS, error_of_inference, of_which_seldom};
use crate::answer::Answer;
use crate::error::Result;
use crate::identity::Lines;
use crate::study::{STUDY_TRIPS, Study};
use crate::table::Kind::{Count, Decimal, Key, Line, LoadFactor, Text};
use crate::table::{Table, joined};
use crate::trips::{TripLoad, trip_runs};
use crate::words::{Name, count, hour_name, percent};

/// A trip is nearly empty if it stays under this share of its capacity.
const NEARLY_EMPTY: f64 = 0.1;
const NONE_RUNNING: &str = "None of the trips that were seen still runs.";
/// An hour's riders are only estimated if the loads of this share of its due trips are known.
const LEAST_KNOWN: f64 = 0.5;
/// The last day's trips do not stand for an hour in which a larger share of the runs were on others.
const MOST_ON_OTHER_TRIPS: f64 = 0.25;
/// A trip that was last due this many days before its line's last day is of an earlier timetable.
const WEEK_DAYS: i32 = 7;

/// What the runs show of an hour of a line in one direction, as a mean for a day.
#[derive(Deserialize)]
struct SeenHour {
    line_id: String,
    line_name: Name,
    headsign: Name,
    hour: i32,
    /// `None` on a line with no timetable.
    trips_due: Option<f64>,
    /// The due trips whose loads are known.
    trips_known: f64,
    runs: f64,
    places: f64,
    /// On the busiest hop.
    riders: f64,
    /// The share of its runs that were on trips of other days than the line's last.
    on_other_trips: f64,
    /// The mean load factor of its runs, with those.
    mean_peak: f64,
}

#[derive(Serialize)]
struct ServiceHour {
    line_id: String,
    line_name: Name,
    headsign: Name,
    #[serde(skip_serializing)]
    hour: i32,
    #[serde(skip_serializing)]
    has_timetable: bool,
    /// Whether its trips differ from day to day.
    #[serde(skip_serializing)]
    is_varied: bool,
    /// Why it is not known to have enough trips, although it seems to.
    #[serde(skip_serializing)]
    doubt: Option<&'static str>,
    /// Those that are due, or with no timetable those that were seen.
    trips: f64,
    trips_seen: f64,
    /// `None` where too few of the trips were seen to tell, or where they differ from day to day.
    riders: Option<f64>,
    load_factor: f64,
    trips_needed: Option<f64>,
}

impl ServiceHour {
    /// A due trip that was never seen is taken to be as full as the others of its hour.
    fn of(seen: SeenHour, study: &Study) -> Self {
        let SeenHour {
            line_id,
            line_name,
            headsign,
            hour,
            trips_due,
            trips_known,
            runs,
            places,
            riders,
            on_other_trips,
            mean_peak,
        } = seen;
        let is_varied = on_other_trips > MOST_ON_OTHER_TRIPS;
        let load_factor = rounded(if is_varied { mean_peak } else { riders / places }, 4);
        let doubt =
            study.doubt_of_room(&line_id).filter(|_| load_factor <= study.max_load_factor());
        let known = match trips_due {
            Some(due) => Some((trips_known / due).min(1.0)).filter(|&known| known >= LEAST_KNOWN),
            // Nothing tells how many vehicles have no counter.
            None => (!study.has_only_counts()).then_some(1.0),
        };
        let all_riders = known.filter(|_| !is_varied).map(|known| riders / known);
        let most_a_trip = places / runs * study.max_load_factor();
        Self {
            line_id,
            line_name,
            headsign,
            hour,
            has_timetable: trips_due.is_some(),
            is_varied,
            doubt,
            trips: trips_due.unwrap_or(rounded(runs, 1)),
            trips_seen: trips_due.map_or(rounded(runs, 1), |_| trips_known),
            riders: all_riders.map(|riders| rounded(riders, 1)),
            load_factor,
            trips_needed: all_riders
                .filter(|_| doubt.is_none())
                .map(|riders| rounded(riders / most_a_trip, 6).ceil().max(1.0)),
        }
    }
}

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let answer = Answer::new("Where are there too few trips, and where too many?");
    let mut hours = hours(study, &Lines::ALL)?;
    let trips = TripLoad::read(study, &Lines::ALL)?;
    if hours.is_empty() {
        return Ok(answer.saying(if trips.is_empty() { NO_RUNS } else { NONE_RUNNING }));
    }
    let of_hours = describe_hours(study, &hours);
    hours.sort_by(|one, other| other.load_factor.total_cmp(&one.load_factor));
    let (of_quiet, quiet) = nearly_empty(study, &trips)?;
    let tables = vec![hours_table(study, &hours)?, quiet];
    Ok(Answer { findings: vec![of_hours, of_quiet], tables, ..answer })
}

/// The same findings and tables for one line, whose `trips` are in the order of the ranking.
pub(super) fn of_line(
    study: &Study,
    line: &Lines,
    trips: &[TripLoad],
) -> Result<([String; 2], [Table; 2])> {
    let hours = hours(study, line)?;
    let (of_quiet, quiet) = nearly_empty(study, trips)?;
    Ok(([describe_hours(study, &hours), of_quiet], [hours_table(study, &hours)?, quiet]))
}

fn hours_table(study: &Study, hours: &[ServiceHour]) -> Result<Table> {
    let has_timetable = hours.iter().any(|hour| hour.has_timetable);
    let mut note = format!(
        "The trips that set out in each hour, their riders on the busiest hop, and the trips that would carry those at {} of capacity if they came evenly. Riders who gave up are not in the data.",
        percent(study.max_load_factor())
    );
    let mut columns = vec![
        ("line_name", "Line", Line),
        ("hour", "Hour", Text),
        ("trips", if has_timetable { "Trips due" } else { "Trips seen" }, Decimal),
        ("trips_needed", "Trips needed", Count),
        ("headsign", "Toward", Text),
        ("riders", "Riders", Count),
        ("load_factor", "How full", LoadFactor),
        ("line_id", "line_id", Key),
    ];
    if hours.iter().any(|hour| hour.trips_seen < hour.trips) {
        columns.insert(4, ("trips_seen", "Trips seen", Decimal));
        note += " A trip that was never seen is taken to be as full as the others, if at least half were seen.";
    }
    if hours.iter().any(|hour| hour.is_varied) {
        note += " An hour whose trips differ from day to day has no riders and no trips needed, and is as full as its runs' peaks are on average.";
    }
    if has_timetable && hours.iter().any(|hour| !hour.has_timetable) {
        note += " On a line with no timetable, the trips are those seen.";
    }
    let rows = hours.iter().map(|own| joined(own, json!({ "hour": hour_name(own.hour) })));
    Ok(Table::of(("hours", "Trips needed each hour"), note, &columns, rows)?)
}

fn nearly_empty(study: &Study, trips: &[TripLoad]) -> Result<(String, Table)> {
    let running = || trips.iter().rev().filter(|trip| trip.is_running);
    let doubt = |trip: &TripLoad| study.doubt_of_room(&trip.line_id);
    let judged = || running().filter(|trip| doubt(trip).is_none());
    let quiet = || judged().filter(|trip| trip.load_factor < NEARLY_EMPTY && !trip.is_partial);
    let table = Table::of(
        ("quiet", "Nearly empty trips"),
        format!(
            "Trips that stay under {} of capacity on average, the emptiest first. A trip on which nobody tapped or counted may leave no data, and is then not listed.{}",
            percent(NEARLY_EMPTY),
            error_of_inference(study)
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
        quiet(),
    )?;
    let finding = format!(
        "Nearly empty, under {} of capacity at their fullest: {}{}.",
        percent(NEARLY_EMPTY),
        counted(count(table.rows.len() as f64), "trip"),
        of_which_seldom(quiet().filter(|trip| !trip.is_well_known()).count())
    );
    let finding = match running().find_map(doubt) {
        None => finding,
        Some(doubt) if judged().next().is_none() => {
            format!("Which trips are nearly empty is not known: {doubt}.")
        }
        Some(doubt) => format!("{finding} For some lines it is not known: {doubt}."),
    };
    Ok((finding, table))
}

/// Of the trips that were due on each line's last day. Each counts with its mean over the days on
/// which it was seen, and an hour with no timetable with its mean over the days that had a run.
/// Branches that share a hop share its riders, so a line's patterns are taken by direction.
fn hours(study: &Study, lines: &Lines) -> Result<Vec<ServiceHour>> {
    let (trip_runs, loads) = (trip_runs(study, lines), study.table_of("loads", lines));
    let query = format!(
        "WITH {trip_runs},
         of_last_week AS (
             SELECT pattern_id, coalesce(trip_id, '') AS trip_key, departure_seconds, trips_in_hour,
                    (trip_id IS NULL OR last_date IS NULL OR last_date = lines_last) AS is_due
             FROM (SELECT *, max(last_date) OVER (PARTITION BY line_id) AS lines_last FROM {STUDY_TRIPS} WHERE is_running)
             WHERE trip_id IS NULL OR last_date IS NULL OR CAST(lines_last AS INT) - CAST(last_date AS INT) < {WEEK_DAYS}),
         all_placed AS (
             SELECT r.run_id, r.service_date, r.line_id, r.line_name, r.pattern_id, r.headsign, r.capacity, r.load_factor, trips_in_hour, is_due,
                    coalesce(p.direction, r.pattern_id) AS direction, seconds / {HOUR} AS hour,
                    CASE WHEN r.trip_key = '' THEN '' ELSE concat(r.pattern_id, ' ', r.trip_key, ' ', seconds) END AS unit
             FROM of_last_week d JOIN trip_runs r ON d.pattern_id = r.pattern_id AND d.trip_key = r.trip_key AND d.departure_seconds = r.seconds
             LEFT JOIN patterns p ON p.pattern_id = r.pattern_id AND p.position = 0),
         placed AS (
             SELECT * FROM (
                 SELECT *, avg(CASE WHEN is_due THEN 0 ELSE 1 END) OVER (PARTITION BY line_id, direction, hour) AS on_other_trips,
                        avg(load_factor) OVER (PARTITION BY line_id, direction, hour) AS mean_peak FROM all_placed)
             WHERE is_due),
         timed AS (
             SELECT *, 1.0 / CAST(max(day_number) OVER (PARTITION BY line_id, direction, hour, unit) AS DOUBLE) AS weight
             FROM (SELECT *, dense_rank() OVER (PARTITION BY line_id, direction, hour, unit ORDER BY service_date) AS day_number FROM placed)),
         by_position AS (
             SELECT r.line_id, r.direction, r.hour, r.pattern_id, loads.position, loads.stop_id, sum(loads.load * weight) AS riders
             FROM timed r JOIN {loads} ON loads.run_id = r.run_id GROUP BY 1, 2, 3, 4, 5, 6),
         by_hop AS (
             SELECT b.line_id, b.direction, b.hour, b.stop_id, p.stop_id AS next_stop_id, sum(riders) AS riders
             FROM by_position b LEFT JOIN patterns p ON p.pattern_id = b.pattern_id AND p.position = b.position + 1
             GROUP BY 1, 2, 3, 4, 5),
         busiest AS (SELECT line_id, direction, hour, max(riders) AS riders FROM by_hop GROUP BY 1, 2, 3),
         signs AS (
             SELECT line_id, direction, first_value(headsign ORDER BY runs DESC, headsign) AS headsign
             FROM (SELECT line_id, direction, headsign, count(*) AS runs FROM placed GROUP BY 1, 2, 3) GROUP BY 1, 2),
         offered AS (
             SELECT line_id, direction, hour, min(line_name) AS line_name, sum(weight) AS runs, sum(capacity * weight) AS places,
                    max(trips_in_hour) AS trips_due, count(DISTINCT unit) AS trips_known,
                    max(on_other_trips) AS on_other_trips, max(mean_peak) AS mean_peak
             FROM timed GROUP BY 1, 2, 3)
         SELECT o.line_id, line_name, headsign, o.hour, trips_due, trips_known, runs, places, riders, on_other_trips, mean_peak
         FROM offered o
         JOIN busiest b ON b.line_id = o.line_id AND b.direction = o.direction AND b.hour = o.hour
         JOIN signs s ON s.line_id = o.line_id AND s.direction = o.direction
         ORDER BY o.line_id, o.direction, o.hour"
    );
    let hours = study.rows(&query, lines.parameters())?;
    Ok(hours.into_iter().map(|seen| ServiceHour::of(seen, study)).collect())
}

fn describe_hours(study: &Study, hours: &[ServiceHour]) -> String {
    if hours.is_empty() {
        return NONE_RUNNING.to_owned();
    }
    let known = Vec::from_iter(
        hours.iter().filter_map(|hour| Some((hour, hour.riders.zip(hour.trips_needed)?))),
    );
    let unknown = describe_unknown(study, hours);
    if known.is_empty() {
        return format!("How many trips each hour needs is not known.{unknown}");
    }
    let short =
        Vec::from_iter(known.iter().filter(|(hour, _)| hour.load_factor > study.max_load_factor()));
    let worst = short.iter().max_by(|one, other| one.0.load_factor.total_cmp(&other.0.load_factor));
    let Some((worst, (riders, needed))) = worst else {
        let every = if unknown.is_empty() {
            "Every hour that was seen"
        } else {
            "Every hour that is known"
        };
        return format!(
            "{every} has enough trips for the riders in the data, if they came evenly.{unknown}"
        );
    };
    format!(
        "Hours with too few trips: {}. The worst starts at {} on line {} toward {}, where about {} need {} and {} {}.{unknown}",
        count(short.len() as f64),
        hour_name(worst.hour),
        worst.line_name,
        worst.headsign,
        counted(count(*riders), "rider"),
        counted(count(*needed), "trip"),
        if worst.has_timetable { "have" } else { "were seen on" },
        count(worst.trips.floor()),
    )
}

/// A sentence for each reason why some hours have no trips needed.
fn describe_unknown(study: &Study, hours: &[ServiceHour]) -> String {
    let unknown = || hours.iter().filter(|hour| hour.trips_needed.is_none());
    let in_hours = |hours: usize| format!(" In {},", counted(count(hours as f64), "hour"));
    let varied = || unknown().filter(|hour| hour.doubt.is_none() && hour.is_varied);
    let unseen = unknown().filter(|hour| hour.doubt.is_none() && !hour.is_varied).count();
    let overloaded = varied().filter(|hour| hour.load_factor > study.max_load_factor()).count();
    let doubts = Vec::from_iter(unknown().filter_map(|hour| hour.doubt));
    let sentences = [
        doubts
            .first()
            .map(|doubt| format!("{} spare room cannot be told: {doubt}.", in_hours(doubts.len()))),
        (unseen > 0)
            .then(|| format!("{} too few of the trips were seen to tell.", in_hours(unseen))),
        varied().next().map(|_| {
            format!(
                "{} the trips differ too much from day to day to tell.",
                in_hours(varied().count())
            )
        }),
        (overloaded > 0).then(|| {
            format!(" In {} of those, the mean run is overloaded.", count(overloaded as f64))
        }),
    ];
    sentences.into_iter().flatten().collect()
}
