//! A line's day, as trips by stops.

use std::collections::BTreeMap;

use elbowroom_model::{SLOT_SECONDS, counted};
use serde::Deserialize;
use serde_json::json;

use super::overloads::{NO_RUNS, describe_fullest};
use super::service;
use crate::answer::Answer;
use crate::days::seconds_of;
use crate::error::{Error, Result};
use crate::study::Study;
use crate::table::Kind::{Count, Key, Load, LoadFactor, Text};
use crate::table::{Table, joined};
use crate::trips::TripLoad;
use crate::words::{count, day_name, time_of_day};

pub(super) const GRID: &str = "grid";

pub(super) fn answer(
    study: &Study,
    line_id: Option<&str>,
    pattern_id: Option<&str>,
) -> Result<Answer> {
    let all_trips = if line_id.is_none() { TripLoad::read(study, None)? } else { Vec::new() };
    let Some(line_id) = line_id.or(usually_fullest(&all_trips).map(|trip| trip.line_id.as_str()))
    else {
        return Ok(Answer::new("A line's day").saying(NO_RUNS));
    };
    let trips = TripLoad::read(study, Some(line_id))?;
    let today = study.router.network().lines.iter().find(|line| line.id == line_id);
    let name =
        trips.first().map(|trip| trip.line_name.as_str()).or(today.map(|line| line.name.as_str()));
    let name = name.ok_or_else(|| {
        Error::NotFound(format!("no line has the id {line_id:?}; /api/v1/lines lists them"))
    })?;
    let mut answer = Answer::new(format!("A day of line {name}"));
    answer.chosen.insert("line_id", line_id.to_owned());
    // A pattern may have no trips on this type of day.
    let on_pattern = trips.iter().find(|trip| Some(trip.pattern_id.as_str()) == pattern_id);
    let Some(shown) = on_pattern.or(usually_fullest(&trips)) else {
        return Ok(answer
            .saying(format!("No run of this line was seen on a {}.", day_name(study.day_type))));
    };
    answer.chosen.insert("pattern_id", shown.pattern_id.clone());
    let (findings, tables) = service::of_line(study, line_id, &trips)?;
    answer.findings = vec![describe_fullest(study, &trips[0])];
    answer.findings.extend(findings);
    answer.tables = vec![patterns(study, &trips)?, grid(study, shown, &trips)?];
    answer.tables.extend(tables);
    Ok(answer)
}

/// `trips` are the fullest first. One that was seldom seen counts only if all were.
fn usually_fullest(trips: &[TripLoad]) -> Option<&TripLoad> {
    trips.iter().find(|trip| trip.is_well_known()).or(trips.first())
}

fn patterns(study: &Study, trips: &[TripLoad]) -> Result<Table> {
    let mut by_id: BTreeMap<&str, Vec<&TripLoad>> = BTreeMap::new();
    trips.iter().for_each(|trip| by_id.entry(&trip.pattern_id).or_default().push(trip));
    let rows = by_id.into_iter().map(|(id, own)| {
        let today = study.router.network().patterns.iter().find(|pattern| pattern.id == id);
        json!({
            "pattern_id": id,
            "headsign": own[0].headsign.as_str(),
            "trips": own.len(),
            "stops": today.map(|pattern| pattern.stops.len()),
        })
    });
    let columns = [
        ("headsign", "Toward", Text),
        ("trips", "Trips", Count),
        ("stops", "Stops", Count),
        ("pattern_id", "pattern_id", Key),
    ];
    let note = "The line's directions and branches.";
    Ok(Table::of(("patterns", "Directions"), note, &columns, rows)?)
}

/// A trip as it leaves a stop. Figures are means over the days on which it was seen.
#[derive(Deserialize)]
struct Departure {
    /// When the trip sets out.
    seconds: f64,
    days: usize,
    capacity: f64,
    load_factor: f64,
    position: usize,
    stop_name: String,
    load: f64,
}

/// On the pattern of one trip. As in `trip_loads`, a trip's fullest run stands for it on each day.
fn departures(study: &Study, trip: &TripLoad) -> Result<Vec<Departure>> {
    let has_trips = trip.trip_id.is_some();
    let [runs, loads] = ["runs", "loads"].map(|name| study.table(name));
    let [scheduled, start] = ["scheduled_time", "start_time"].map(seconds_of);
    let query = format!(
        "WITH timed AS (
             SELECT run_id, service_date, capacity, load_factor,
                    coalesce({scheduled}, {start} - to_unixtime(start_time) % {SLOT_SECONDS}) AS seconds
             FROM {runs} WHERE line_id = $1 AND pattern_id = $2 AND (scheduled_time IS NOT NULL OR NOT {has_trips})),
         ranked AS (
             SELECT *, row_number() OVER (PARTITION BY service_date, seconds ORDER BY load_factor DESC, run_id) AS place FROM timed),
         trips AS (
             SELECT seconds, count(*) AS days, avg(capacity) AS capacity, round(avg(load_factor), 4) AS load_factor
             FROM ranked WHERE place = 1 GROUP BY 1),
         cells AS (
             SELECT r.seconds, position, min(stop_id) AS stop_id, round(avg(load), 1) AS load
             FROM ranked r JOIN {loads} ON loads.run_id = r.run_id
             WHERE r.place = 1 AND line_id = $1 GROUP BY 1, 2)
         SELECT t.*, c.position, c.load, coalesce(s.stop_name, c.stop_id) AS stop_name
         FROM cells c JOIN trips t ON t.seconds = c.seconds LEFT JOIN stops s ON s.stop_id = c.stop_id
         ORDER BY t.seconds, c.position"
    );
    study.rows(&query, &[&trip.line_id, &trip.pattern_id])
}

fn grid(study: &Study, trip: &TripLoad, of_line: &[TripLoad]) -> Result<Table> {
    let departures = departures(study, trip)?;
    let mut stops = BTreeMap::from_iter(
        departures
            .iter()
            .map(|at| (at.position, (format!("stop_{}", at.position), at.stop_name.as_str()))),
    );
    // Nobody departs the last stop.
    stops.pop_last();
    let rows = departures.chunk_by(|one, next| one.seconds == next.seconds).map(|own| {
        let Departure { seconds, days, capacity, load_factor, .. } = own[0];
        let figures = json!({
            "departure": time_of_day(seconds),
            "days": days,
            "capacity": capacity,
            "load_factor": load_factor,
        });
        let loads = stops.iter().map(|(&position, (column, _))| {
            (column, own.iter().find(|at| at.position == position).map(|at| at.load))
        });
        joined(figures, BTreeMap::from_iter(loads))
    });
    let note = format!(
        "Line {} toward {}: the mean riders on board as each trip leaves each stop. Of the line's {}, {} take this way.",
        trip.line_name,
        trip.headsign,
        counted(count(of_line.len() as f64), "trip"),
        of_line.iter().filter(|other| other.pattern_id == trip.pattern_id).count()
    );
    let mut columns = vec![
        ("departure", "Leaves", Text),
        ("load_factor", "How full", LoadFactor),
        ("days", "Days seen", Count),
        ("capacity", "Capacity", Count),
    ];
    columns.extend(stops.values().map(|(column, name)| (column.as_str(), *name, Load)));
    Ok(Table::of((GRID, "Trips by stops"), note, &columns, rows)?)
}
