//! The `loads` table as runs with whole riders, which is what the standard formats take.

use chrono::{NaiveDate, NaiveDateTime};
use elbowroom_etl::{PublishedDay, StopNote};
use elbowroom_model::{Network, Pattern, Result, instant_of};
use elbowroom_sql::TypedRows;
use elbowroom_store::schema::loads;
use serde::Deserialize;

use crate::Scope;
use crate::schedule::{Schedule, Scheduled};

const READ: &str = "run_id, vehicle_id, line_id, pattern_id, trip_id, source, stop_id, position, \
    departure_time, boardings, load, capacity";

/// A row of `loads`: a run as it leaves a stop.
#[derive(Deserialize)]
struct StopLoad<'a> {
    run_id: &'a str,
    vehicle_id: Option<&'a str>,
    line_id: &'a str,
    pattern_id: &'a str,
    trip_id: Option<&'a str>,
    source: &'a str,
    stop_id: &'a str,
    position: usize,
    departure_time: NaiveDateTime,
    /// `None` on a day that was stored without this column.
    is_seen: Option<bool>,
    boardings: f64,
    load: f64,
    capacity: f64,
}

/// Missing text is empty.
pub(crate) struct PerformedTrip<'a> {
    /// Elbowroom's service day.
    pub day: NaiveDate,
    pub id: String,
    pub vehicle_id: String,
    pub line_id: String,
    pub pattern_id: String,
    pub trip_id: String,
    /// `taps`, `counts` or `taps+counts`.
    pub source: String,
    /// The one that the day ran on.
    pub network: &'a Network,
    /// `None` only if that network is lost.
    pub pattern: Option<&'a Pattern>,
    pub scheduled: Option<Scheduled<'a>>,
    /// Never empty.
    pub visits: Vec<Visit>,
    /// The boardings so far that rounding has left out, or with a minus, added.
    owed: f64,
}

pub(crate) struct Visit {
    pub stop_id: String,
    pub position: usize,
    /// Unix time.
    pub departure: i64,
    /// Whether that time is known to be an estimate, or taken from the timetable.
    pub is_assumed: bool,
    /// `None` where only the load was counted.
    pub moves: Option<Moves>,
    /// As the vehicle departs.
    pub load: i64,
    pub percent_full: Option<i64>,
    note: StopNote,
}

#[derive(Clone, Copy)]
pub(crate) struct Moves {
    pub boardings: i64,
    /// `None` at the stop where counting starts on the way: the arriving load is not known.
    pub alightings: Option<i64>,
}

/// Hands over each run of a day. Returns how many there were.
pub(crate) fn each_run(
    scope: &Scope,
    date: NaiveDate,
    mut take: impl FnMut(&PerformedTrip) -> Result<()>,
) -> Result<usize> {
    scope.focus(&[loads::TABLE], &[date])?;
    let day = scope.published()?.day(date)?;
    let schedule = Schedule::new(day.network(), day.timetable(), scope.snapshot.rules().timezone);
    let mut current = None::<PerformedTrip>;
    let mut count = 0;
    let is_seen = match scope.database.has_column("day_loads", loads::is_seen.name)? {
        true => "is_seen",
        false => "CAST(NULL AS BOOLEAN) AS is_seen",
    };
    let query = format!("SELECT {READ}, {is_seen} FROM day_loads ORDER BY run_id, position");
    for batch in scope.database.query(&query, &[])? {
        for row in TypedRows::new(&batch?)?.read::<StopLoad>()? {
            let row = &row?;
            if let Some(finished) = current.take_if(|run| run.id != row.run_id) {
                take(&finished.finish(&schedule))?;
            }
            count += usize::from(current.is_none());
            current
                .get_or_insert_with(|| PerformedTrip::starting_at(date, &schedule, row))
                .add(scope, &day, row);
        }
    }
    current.map_or(Ok(()), |last| take(&last.finish(&schedule)))?;
    Ok(count)
}

impl<'a> PerformedTrip<'a> {
    fn starting_at(day: NaiveDate, schedule: &Schedule<'a>, row: &StopLoad) -> Self {
        Self {
            day,
            id: row.run_id.to_owned(),
            vehicle_id: row.vehicle_id.unwrap_or_default().to_owned(),
            line_id: row.line_id.to_owned(),
            pattern_id: row.pattern_id.to_owned(),
            trip_id: row.trip_id.unwrap_or_default().to_owned(),
            source: row.source.to_owned(),
            network: schedule.network,
            pattern: schedule.pattern(row.pattern_id),
            scheduled: None,
            visits: Vec::new(),
            owed: 0.0,
        }
    }

    /// Rounds the load, and then the boardings so that the run still balances at every stop.
    fn add(&mut self, scope: &Scope, day: &PublishedDay, row: &StopLoad) {
        let position = row.position;
        let note = day.note(&self.id, position);
        let mut exact_boardings = row.boardings;
        if self.visits.is_empty() && position > 0 {
            // Where counting starts on the way, an earlier release had all on board get on.
            exact_boardings = exact_boardings.min(note.counted_boardings.unwrap_or(f64::INFINITY));
        }
        let exact_load = row.load.max(0.0);
        // Riders may have stayed on from the vehicle's run before.
        let stayed_on = (exact_load - exact_boardings).max(0.0).round() as i64;
        let before = self.visits.last().map_or(stayed_on, |visit| visit.load);
        let load = exact_load.round() as i64;
        self.owed += exact_boardings;
        let boardings = (self.owed.round() as i64).clamp((load - before).max(0), load);
        self.owed -= boardings as f64;
        self.visits.push(Visit {
            stop_id: row.stop_id.to_owned(),
            position,
            departure: instant_of(row.departure_time, scope.snapshot.rules().timezone)
                + note.seconds_later,
            is_assumed: row.is_seen == Some(false),
            moves: Some(Moves {
                boardings,
                alightings: (position == 0 || !self.visits.is_empty())
                    .then_some(before + boardings - load),
            }),
            load,
            percent_full: (row.capacity > 0.0)
                .then(|| (100.0 * exact_load / row.capacity).round() as i64),
            note,
        });
    }

    fn finish(mut self, schedule: &Schedule<'a>) -> Self {
        let stops = self.pattern.map_or(0, |pattern| pattern.stops.len());
        self.pattern =
            self.pattern.filter(|_| self.visits.iter().all(|visit| visit.position < stops));
        self.scheduled = self.pattern.and_then(|_| self.find_in(schedule));
        if self.is_counted() {
            self.keep_what_was_counted();
        }
        self
    }

    /// `loads` fills a counted run in so that it balances, which no counter saw.
    fn keep_what_was_counted(&mut self) {
        if self.visits.iter().all(|visit| visit.note.counted_boardings.is_none()) {
            self.visits.retain(|visit| visit.note.is_counted);
            self.visits.iter_mut().for_each(|visit| visit.moves = None);
        } else if !self.reaches_the_end() {
            self.visits.pop_if(|last| !last.note.is_counted);
        }
    }

    /// Its trip in a timetable, which need not be that of its own day.
    pub(crate) fn find_in<'s>(&self, schedule: &Schedule<'s>) -> Option<Scheduled<'s>> {
        let first = &self.visits[0];
        schedule.find(&self.trip_id, &self.pattern_id, self.day, (first.position, first.departure))
    }

    /// Whether it rests on counts alone, and it is known what those were.
    pub(crate) fn is_counted(&self) -> bool {
        self.source == "counts" && self.visits.iter().any(|visit| visit.note.is_counted)
    }

    /// As GTFS dates it.
    pub(crate) fn service_date(&self) -> NaiveDate {
        self.scheduled.map_or(self.day, |scheduled| scheduled.dated.date)
    }

    /// As GTFS has it, if the network's is 0 or 1.
    pub(crate) fn direction(&self) -> Option<u8> {
        self.pattern?.direction.parse().ok().filter(|&direction| direction <= 1)
    }

    pub(crate) fn reaches_the_end(&self) -> bool {
        self.visits.last().map(|visit| visit.position) == self.pattern.map(Pattern::hops)
    }

    /// `None` unless they are known at every stop.
    pub(crate) fn boardings(&self) -> Option<i64> {
        self.visits.iter().map(|visit| Some(visit.moves?.boardings)).sum()
    }
}
