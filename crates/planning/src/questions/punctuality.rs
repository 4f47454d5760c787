//! How late and how bunched were the vehicles, and how well is that known?

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::overloads::NO_RUNS;
use crate::answer::Answer;
use crate::days::{dates_of, hour_of};
use crate::error::Result;
use crate::study::Study;
use crate::table::Kind::{Count, Decimal, Key, Line, Share, Text};
use crate::table::{Kind, Table, joined};
use crate::words::{Name, count, hour_name, percent};

/// A run is on time from this many seconds early to this many late, as most agencies have it.
const MOST_EARLY: i32 = 60;
const MOST_LATE: i32 = 300;
/// A run is bunched within this share of its planned headway behind the one before.
const BUNCHED: f64 = 0.25;
/// A line is not named the worst on fewer runs than this.
const FEWEST_RUNS: u32 = 10;
/// Nor for less than this share of them, which would read as 0%.
const LEAST_SHARE: f64 = 0.005;
/// With times seen at a smaller share of the stops, the gaps between vehicles are mostly estimates.
const FEWEST_SEEN: f64 = 0.2;

const FIGURES: [(&str, &str, Kind); 7] = [
    ("on_time", "On time", Share),
    ("late", "Late", Share),
    ("early", "Early", Share),
    ("delay_minutes", "Usual delay, min", Decimal),
    ("bunched", "Bunched", Share),
    ("runs", "Runs", Count),
    ("stops_seen", "Times seen", Share),
];

/// Of a group of runs. A share is of the runs for which it is known, and `None` if there are none.
#[derive(Serialize, Deserialize)]
struct Punctuality<Group> {
    #[serde(skip_serializing)]
    grouped_by: Group,
    #[serde(skip_serializing)]
    line_name: Name,
    runs: u32,
    /// The runs that match a scheduled trip.
    on_trips: u32,
    on_time: Option<f64>,
    late: Option<f64>,
    early: Option<f64>,
    bunched: Option<f64>,
    delay_minutes: Option<f64>,
    stops_seen: Option<f64>,
}

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let mut answer = Answer::new("How late and how bunched were the vehicles?");
    let Some(all) = punctuality::<String>(study, "'all'", "1")?.pop() else {
        return Ok(answer.saying(NO_RUNS));
    };
    let worst_first = "late DESC NULLS LAST, bunched DESC NULLS LAST, 1";
    let lines = punctuality::<String>(study, "line_id", worst_first)?;
    let hours = punctuality::<i32>(study, "hour", "1")?;
    let worst = |figure: fn(&Punctuality<String>) -> Option<f64>, words: &str| {
        let judged = lines.iter().filter(|line| line.runs >= FEWEST_RUNS);
        let shares = judged.filter_map(|line| Some((&line.line_name, figure(line)?)));
        let shares = shares.filter(|&(_, share)| share >= LEAST_SHARE);
        let most = shares.max_by(|one, other| one.1.total_cmp(&other.1));
        most.map_or(String::new(), |(line, share)| {
            format!(" Line {line} was {words} most often: {} of its runs.", percent(share))
        })
    };
    answer.findings.push(match (all.on_time, all.late, all.early) {
        (Some(on_time), Some(late), Some(early)) => format!(
            "{} of the runs were on time, {} late and {} early.{}",
            percent(on_time),
            percent(late),
            percent(early),
            worst(|line| line.late, "late")
        ),
        _ => "Lateness is not known: it takes scheduled departures, and runs that were seen at a stop.".to_owned(),
    });
    let is_rough = all.stops_seen.is_some_and(|seen| seen < FEWEST_SEEN);
    answer.findings.extend(all.bunched.map(|bunched| {
        let share = if bunched < LEAST_SHARE { "Under 1%".to_owned() } else { percent(bunched) };
        match is_rough {
            true => format!(
                "{share} of the runs seem bunched, but too few times were seen to rely on that."
            ),
            false => format!(
                "{share} of the runs were bunched behind the one before.{}",
                worst(|line| line.bunched, "bunched")
            ),
        }
    }));
    answer.findings.push(how_well_known(study, &all)?);
    let note = format!(
        "A run's delay is the median over the stops at which it was seen. On time is from {} min early to {} min late. Bunched is within {} of the planned gap behind the run before, in the middle of the line.",
        MOST_EARLY / 60,
        MOST_LATE / 60,
        percent(BUNCHED)
    );
    let columns =
        [&[("line_name", "Line", Line)][..], &FIGURES, &[("line_id", "line_id", Key)]].concat();
    let lines = lines.iter().map(|line| {
        joined(line, json!({ "line_id": line.grouped_by, "line_name": line.line_name }))
    });
    answer.tables.push(Table::of(("lines", "Punctuality by line"), note, &columns, lines)?);
    let columns = [&[("hour", "Hour", Text)][..], &FIGURES].concat();
    answer.tables.push(Table::of(
        ("hours", "Punctuality by hour"),
        "By the hour in which the run set out.",
        &columns,
        hours.iter().map(|hour| joined(hour, json!({ "hour": hour_name(hour.grouped_by) }))),
    )?);
    Ok(answer)
}

/// `group` and `order` are SQL. With no timetable, the planned gap is the usual one in that part
/// of the day.
fn punctuality<Group: DeserializeOwned>(
    study: &Study,
    group: &str,
    order: &str,
) -> Result<Vec<Punctuality<Group>>> {
    let (runs, hour) = (study.table("runs"), hour_of("start_time"));
    let share = |condition: &str| format!("avg(CAST(CAST({condition} AS INT) AS DOUBLE))");
    let query = format!(
        "WITH timed AS (SELECT *, {hour} AS hour FROM {runs}),
         gaps AS (SELECT pattern_id, hour / 3 AS part, median(headway_seconds) AS usual FROM timed GROUP BY 1, 2),
         planned AS (
             SELECT t.*, nullif(coalesce(scheduled_headway_seconds, usual), 0) AS gap
             FROM timed t JOIN gaps g ON g.pattern_id = t.pattern_id AND g.part = t.hour / 3)
         SELECT {group} AS grouped_by, min(line_name) AS line_name, count(*) AS runs, count(trip_id) AS on_trips,
                {} AS on_time, {} AS late, {} AS early, {} AS bunched,
                round(median(delay_seconds) / 60.0, 1) AS delay_minutes,
                sum(CAST(stops_seen AS DOUBLE)) / sum(stops) FILTER (WHERE stops_seen IS NOT NULL) AS stops_seen
         FROM planned GROUP BY 1 ORDER BY {order}",
        share(&format!("delay_seconds BETWEEN -{MOST_EARLY} AND {MOST_LATE}")),
        share(&format!("delay_seconds > {MOST_LATE}")),
        share(&format!("delay_seconds < -{MOST_EARLY}")),
        share(&format!("headway_seconds <= {BUNCHED} * gap")),
    );
    study.rows(&query, &[])
}

fn how_well_known(study: &Study, all: &Punctuality<String>) -> Result<String> {
    let mut text = format!("This rests on {} runs", count(all.runs.into()));
    if let Some(seen) = all.stops_seen {
        text += &format!(
            ", whose times were seen at {} of their stops and estimated at the others",
            percent(seen)
        );
    }
    let timetable = study.router.data().timetable()?;
    let dates = dates_of(&study.days());
    if !dates.iter().all(|&date| timetable.covers(date)) {
        return Ok(text + ". Runs that left no data make the gaps look longer.");
    }
    let trips = dates.iter().flat_map(|&date| timetable.trips_on(date, study.rules.timezone));
    let share = percent((f64::from(all.on_trips) / trips.count().max(1) as f64).min(1.0));
    text += &format!(". They are {share} of the scheduled trips.");
    if all.on_time.is_some() {
        text += " A run that is later than half the gap to the next trip may be taken for that one, so long delays are understated on frequent lines.";
    }
    Ok(text)
}
