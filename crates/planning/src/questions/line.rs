//! A line's day, as trips by stops.

use std::collections::BTreeMap;

use elbowroom_model::SLOT_SECONDS;

use super::overloads::{NO_RUNS, describe_fullest, is_well_known};
use super::service;
use crate::answer::Kind::{Count, Key, Load, LoadFactor, Text};
use crate::answer::{Answer, Column, Row, Table};
use crate::error::{Error, Result};
use crate::study::Study;
use crate::words::{counted, day_name, time_of_day};

pub(super) const GRID: &str = "grid";

pub(super) fn answer(
    study: &Study,
    line_id: Option<&str>,
    pattern_id: Option<&str>,
) -> Result<Answer> {
    let all_trips = if line_id.is_none() { study.trips("true", &[])? } else { Vec::new() };
    let Some(line_id) = line_id.or(usually_fullest(&all_trips).map(|trip| trip.text("line_id")))
    else {
        return Ok(Answer::new("A line's day").saying(NO_RUNS));
    };
    let trips = study.trips("line_id = $1", &[line_id])?;
    let today = study.router.network().lines.iter().find(|line| line.id == line_id);
    let name =
        trips.first().map(|trip| trip.text("line_name")).or(today.map(|line| line.name.as_str()));
    let name = name.ok_or_else(|| {
        Error::NotFound(format!("no line has the id {line_id:?}; /api/v1/lines lists them"))
    })?;
    let mut answer = Answer::new(format!("A day of line {name}"));
    answer.chosen.insert("line_id", line_id.to_owned());
    // A pattern may have no trips on this type of day.
    let on_pattern = trips.iter().find(|trip| Some(trip.text("pattern_id")) == pattern_id);
    let Some(shown) = on_pattern.or(usually_fullest(&trips)) else {
        return Ok(answer
            .saying(format!("No run of this line was seen on a {}.", day_name(study.day_type))));
    };
    answer.chosen.insert("pattern_id", shown.text("pattern_id").to_owned());
    let (findings, tables) = service::of_line(study, Some(line_id))?;
    answer.findings = [vec![describe_fullest(study, &trips[0])], findings].concat();
    answer.tables = vec![patterns(study, &trips), grid(study, shown, &trips)?];
    answer.tables.extend(tables);
    Ok(answer)
}

/// `trips` are the fullest first. One that was seldom seen counts only if all were.
fn usually_fullest(trips: &[Row]) -> Option<&Row> {
    trips.iter().find(|trip| is_well_known(trip)).or(trips.first())
}

fn patterns(study: &Study, trips: &[Row]) -> Table {
    let mut by_id: BTreeMap<&str, Vec<&Row>> = BTreeMap::new();
    trips.iter().for_each(|trip| by_id.entry(trip.text("pattern_id")).or_default().push(trip));
    let rows = by_id.into_iter().map(|(id, own)| {
        let today = study.router.network().patterns.iter().find(|pattern| pattern.id == id);
        let row = Row::default().with("pattern_id", id).with("headsign", own[0].text("headsign"));
        row.with("trips", own.len()).with("stops", today.map(|pattern| pattern.stops.len()))
    });
    let columns = [
        ("headsign", "Toward", Text),
        ("trips", "Trips", Count),
        ("stops", "Stops", Count),
        ("pattern_id", "pattern_id", Key),
    ];
    Table::new(
        ("patterns", "Directions"),
        "The line's directions and branches.",
        &columns,
        rows.collect(),
    )
}

/// Of the pattern of one trip. As in `trip_loads`, a trip's fullest run stands for it on each day.
fn grid(study: &Study, trip: &Row, of_line: &[Row]) -> Result<Table> {
    let has_trips = !trip.text("trip_id").is_empty();
    let query = format!(
        "WITH timed AS (
             SELECT run_id, service_date, capacity, load_factor,
                    coalesce(to_unixtime(scheduled_time), to_unixtime(start_time) / {SLOT_SECONDS} * {SLOT_SECONDS})
                        - to_unixtime(CAST(service_date AS TIMESTAMP)) AS seconds
             FROM runs WHERE line_id = $1 AND pattern_id = $2 AND (scheduled_time IS NOT NULL OR NOT {has_trips})),
         ranked AS (
             SELECT *, row_number() OVER (PARTITION BY service_date, seconds ORDER BY load_factor DESC, run_id) AS place FROM timed),
         trips AS (
             SELECT seconds, count(*) AS days, avg(capacity) AS capacity, round(avg(load_factor), 4) AS load_factor
             FROM ranked WHERE place = 1 GROUP BY 1),
         cells AS (
             SELECT r.seconds, l.position, min(l.stop_id) AS stop_id, round(avg(l.load), 1) AS load
             FROM ranked r JOIN loads l ON l.run_id = r.run_id
             WHERE r.place = 1 AND l.line_id = $1 GROUP BY 1, 2)
         SELECT t.*, c.position, c.load, coalesce(s.stop_name, c.stop_id) AS stop_name
         FROM cells c JOIN trips t ON t.seconds = c.seconds LEFT JOIN stops s ON s.stop_id = c.stop_id
         ORDER BY t.seconds, c.position"
    );
    let cells = study.rows(&query, &[trip.text("line_id"), trip.text("pattern_id")])?;
    let position = |cell: &Row| cell.number("position") as usize;
    let mut stops: BTreeMap<usize, &str> =
        cells.iter().map(|cell| (position(cell), cell.text("stop_name"))).collect();
    // Nobody departs the last stop.
    stops.pop_last();
    let rows = cells.chunk_by(|one, next| one.get("seconds") == next.get("seconds")).map(|own| {
        let row = Row::default().with("departure", time_of_day(own[0].number("seconds")));
        let row = ["days", "capacity", "load_factor"]
            .into_iter()
            .fold(row, |row, name| row.with(name, own[0].get(name).clone()));
        stops.keys().fold(row, |row, &stop| {
            let cell = own.iter().find(|cell| position(cell) == stop);
            row.with(&format!("stop_{stop}"), cell.map(|cell| cell.get("load").clone()))
        })
    });
    let note = format!(
        "Line {} toward {}: the mean riders on board as each trip leaves each stop. Of the line's {}, {} take this way.",
        trip.text("line_name"),
        trip.text("headsign"),
        counted(of_line.len() as f64, "trip"),
        of_line.iter().filter(|other| other.get("pattern_id") == trip.get("pattern_id")).count()
    );
    let columns = [
        ("departure", "Leaves", Text),
        ("load_factor", "How full", LoadFactor),
        ("days", "Days seen", Count),
        ("capacity", "Capacity", Count),
    ];
    let mut table = Table::new((GRID, "Trips by stops"), note, &columns, rows.collect());
    table.columns.extend(stops.iter().map(|(position, name)| Column {
        name: format!("stop_{position}"),
        label: (*name).to_owned(),
        kind: Load,
    }));
    Ok(table)
}
