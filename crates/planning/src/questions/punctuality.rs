//! How late and how bunched were the vehicles, and how well is that known?

use elbowroom_store::tables::read_timetable;

use super::overloads::NO_RUNS;
use crate::answer::Kind::{Count, Decimal, Key, Line, Share, Text};
use crate::answer::{Answer, Kind, Row, Table};
use crate::error::Result;
use crate::study::Study;
use crate::words::{count, percent, time_of_day};

/// A run is on time from this many seconds early to this many late, as most agencies have it.
const MOST_EARLY: i32 = 60;
const MOST_LATE: i32 = 300;
/// A run is bunched within this share of its planned headway behind the one before.
const BUNCHED: f64 = 0.25;
/// A line is not named the worst on fewer runs than this.
const FEWEST_RUNS: f64 = 10.0;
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

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let mut answer = Answer::new("How late and how bunched were the vehicles?");
    let Some(all) = figures(study, "'all' AS everything", "everything")?.pop() else {
        return Ok(answer.saying(NO_RUNS));
    };
    let lines = figures(
        study,
        "line_id, min(line_name) AS line_name",
        "late DESC NULLS LAST, bunched DESC NULLS LAST, line_id",
    )?;
    let mut hours = figures(study, "hour", "hour")?;
    hours.iter_mut().for_each(|hour| hour.set("hour", time_of_day(3600.0 * hour.number("hour"))));
    let worst = |figure: &str, words: &str| {
        let judged = lines.iter().filter(|line| {
            line.number("runs") >= FEWEST_RUNS && line.number(figure) >= LEAST_SHARE
        });
        let line = judged.max_by(|one, other| one.number(figure).total_cmp(&other.number(figure)));
        line.map_or(String::new(), |line| {
            format!(
                " Line {} was {words} most often: {} of its runs.",
                line.text("line_name"),
                percent(line.number(figure))
            )
        })
    };
    answer.findings.push(match all.get("on_time").as_f64() {
        Some(on_time) => format!(
            "{} of the runs were on time, {} late and {} early.{}",
            percent(on_time),
            percent(all.number("late")),
            percent(all.number("early")),
            worst("late", "late")
        ),
        None => "Lateness is not known: it takes scheduled departures, and runs that were seen at a stop.".to_owned(),
    });
    let is_rough = all.get("stops_seen").as_f64().is_some_and(|seen| seen < FEWEST_SEEN);
    answer.findings.extend(all.get("bunched").as_f64().map(|bunched| {
        let share = if bunched < LEAST_SHARE { "Under 1%".to_owned() } else { percent(bunched) };
        match is_rough {
            true => format!(
                "{share} of the runs seem bunched, but too few times were seen to rely on that."
            ),
            false => format!(
                "{share} of the runs were bunched behind the one before.{}",
                worst("bunched", "bunched")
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
    answer.tables.push(Table::new(("lines", "Punctuality by line"), note, &columns, lines));
    let columns = [&[("hour", "Hour", Text)][..], &FIGURES].concat();
    answer.tables.push(Table::new(
        ("hours", "Punctuality by hour"),
        "By the hour in which the run set out.",
        &columns,
        hours,
    ));
    Ok(answer)
}

/// Grouped by the first of `keys`. With no timetable, the planned gap is the usual one in that part of the day.
fn figures(study: &Study, keys: &str, order: &str) -> Result<Vec<Row>> {
    let share = |condition: &str| format!("avg(CAST(CAST({condition} AS INT) AS DOUBLE))");
    let query = format!(
        "WITH timed AS (
             SELECT *, (to_unixtime(start_time) - to_unixtime(CAST(service_date AS TIMESTAMP))) / 3600 AS hour FROM runs),
         gaps AS (SELECT pattern_id, hour / 3 AS part, median(headway_seconds) AS usual FROM timed GROUP BY 1, 2),
         planned AS (
             SELECT t.*, nullif(coalesce(scheduled_headway_seconds, usual), 0) AS gap
             FROM timed t JOIN gaps g ON g.pattern_id = t.pattern_id AND g.part = t.hour / 3)
         SELECT {keys}, count(*) AS runs, count(trip_id) AS on_trips, {} AS on_time, {} AS late, {} AS early, {} AS bunched,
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

fn how_well_known(study: &Study, all: &Row) -> Result<String> {
    let mut text = format!("This rests on {} runs", count(all.number("runs")));
    if let Some(seen) = all.get("stops_seen").as_f64() {
        text += &format!(
            ", whose times were seen at {} of their stops and estimated at the others",
            percent(seen)
        );
    }
    let timetable = read_timetable(study.snapshot(), "", study.router.network())?;
    let dates = Vec::from_iter(study.days().iter().map(|day| day.date));
    let Some(timetable) =
        timetable.filter(|timetable| dates.iter().all(|&date| timetable.covers(date)))
    else {
        return Ok(text + ". Runs that left no data make the gaps look longer.");
    };
    let days_run = Vec::from_iter(
        timetable
            .services
            .iter()
            .map(|service| dates.iter().filter(|&&date| service.runs_on(date)).count()),
    );
    let scheduled: usize = timetable.trips.iter().map(|trip| days_run[trip.service.index()]).sum();
    let share = percent((all.number("on_trips") / scheduled.max(1) as f64).min(1.0));
    text += &format!(". They are {share} of the scheduled trips.");
    if !all.get("on_time").is_null() {
        text += " A run that is later than half the gap to the next trip may be taken for that one, so long delays are understated on frequent lines.";
    }
    Ok(text)
}
