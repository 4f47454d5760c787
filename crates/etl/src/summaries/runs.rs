//! A day's rows of `runs`.

use std::ops::Range;

use chrono::NaiveDate;
use elbowroom_model::{DayType, Degrees, Network, PatternIx, Result, Timetable, Trip, rounded};
use elbowroom_store::schema::{loads, runs};
use elbowroom_store::tables::{Columns, Labels};
use rustc_hash::FxHashMap;

use super::loaded_runs::LoadedRuns;

pub(crate) struct RunsTable<'a> {
    date: NaiveDate,
    day_type: DayType,
    network: &'a Network,
    timetable: Option<&'a Timetable>,
    /// The departures of one frequency share their id, and their times from the start.
    trips: FxHashMap<&'a str, &'a Trip>,
}

/// A run's times, in seconds on the local clock.
#[derive(Default)]
struct Timing {
    scheduled_start: Option<i64>,
    delay: Option<i64>,
    stops_seen: Option<i32>,
    /// When it left the middle stop of its pattern, and when it was due to.
    middle: Option<(i64, Option<i64>)>,
    headway: Option<i64>,
    scheduled_headway: Option<i64>,
}

impl<'a> RunsTable<'a> {
    pub(crate) fn new(
        date: NaiveDate,
        day_type: DayType,
        network: &'a Network,
        timetable: Option<&'a Timetable>,
    ) -> Self {
        let trips = timetable.iter().flat_map(|timetable| &timetable.trips);
        Self {
            date,
            day_type,
            network,
            timetable,
            trips: trips.map(|trip| (trip.id.as_str(), trip)).collect(),
        }
    }

    /// `loads` has all the runs of its lines.
    pub(crate) fn columns<'l>(&self, loads: &LoadedRuns<'l>) -> Result<Columns> {
        let network = self.network;
        let runs = || loads.runs.iter();
        let of_run = |column: Labels<'l>| runs().map(move |(_, rows)| column.get(rows.start));
        let load = loads.rows.get(loads::load)?;
        let capacity = loads.rows.get(loads::capacity)?;
        // The first of the fullest rows.
        let peak_of = |rows: Range<usize>| {
            rows.reduce(|best, row| if load[row] > load[best] { row } else { best })
        };
        let peaks: Vec<usize> = runs().filter_map(|(_, rows)| peak_of(rows.clone())).collect();
        let peak_stops = || {
            let calls =
                runs().zip(&peaks).map(|((pattern, _), &row)| (*pattern, loads.position(row)));
            calls.map(|(pattern, position)| network.patterns[pattern].stops[position].stop.index())
        };
        let boardings =
            |rows: &Range<usize>| rounded(loads.boardings[rows.clone()].iter().sum(), 3);
        let timings = self.timings(loads)?;
        let seconds = |of: fn(&Timing) -> Option<i64>| {
            timings.iter().map(move |timing| of(timing).map(|seconds| seconds as i32))
        };
        Ok(Columns::default()
            .date(runs::service_date, runs().map(|_| self.date))
            .repeated(runs::day_type, self.day_type.name(), loads.runs.len())
            .text(runs::run_id, of_run(loads.rows.get(loads::run_id)?))
            .text(runs::trip_id, of_run(loads.rows.get(loads::trip_id)?))
            .lines([runs::line_id, runs::line_name], network, || {
                runs().map(|(pattern, _)| network.patterns[*pattern].line.index())
            })
            .text(runs::pattern_id, of_run(loads.rows.get(loads::pattern_id)?))
            .text(runs::headsign, runs().map(|(pattern, _)| &network.patterns[*pattern].headsign))
            .text(runs::vehicle_id, of_run(loads.rows.get(loads::vehicle_id)?))
            .time(runs::scheduled_time, timings.iter().map(|timing| timing.scheduled_start))
            .time(runs::start_time, runs().map(|(_, rows)| loads.departure[rows.start]))
            .time(runs::end_time, runs().map(|(_, rows)| loads.departure[rows.end - 1]))
            .float(runs::boardings, runs().map(|(_, rows)| boardings(rows)))
            .float(runs::peak_load, peaks.iter().map(|&row| load[row]))
            .stops([runs::peak_stop_id, runs::peak_stop_name], network, peak_stops)
            .float(runs::capacity, peaks.iter().map(|&row| capacity[row]))
            .float(
                runs::occupancy,
                peaks.iter().map(|&row| Degrees::occupancy(load[row], capacity[row])),
            )
            .float(runs::load_factor, peaks.iter().map(|&row| load[row] / capacity[row]))
            .int(runs::delay_seconds, seconds(|timing| timing.delay))
            .int(runs::headway_seconds, seconds(|timing| timing.headway))
            .int(runs::scheduled_headway_seconds, seconds(|timing| timing.scheduled_headway))
            .int(runs::stops, runs().map(|(_, rows)| rows.len() as i32))
            .int(runs::stops_seen, timings.iter().map(|timing| timing.stops_seen))
            .text(runs::source, of_run(loads.rows.get(loads::source)?)))
    }

    fn timings(&self, loads: &LoadedRuns) -> Result<Vec<Timing>> {
        let trip_id = loads.rows.get(loads::trip_id)?;
        let due = loads.rows.get(loads::scheduled_time)?;
        let is_seen = loads.rows.get(loads::is_seen)?.unwrap_or_else(|| vec![None; due.len()]);
        let timing = |(pattern, rows): &(PatternIx, Range<usize>)| {
            // Days from before the column existed do not tell, and all their times count.
            let is_told = is_seen[rows.start].is_some();
            let seen = rows.clone().filter(|&row| is_seen[row] != Some(false));
            let stops_seen = seen.clone().count();
            let trip = self.trips.get(trip_id.get(rows.start));
            let has_due_times = trip.is_some_and(|trip| !trip.is_headway_only);
            let delays = seen
                .filter(|_| has_due_times)
                .filter_map(|row| Some(loads.departure[row] - due[row]?));
            let first = loads.position(rows.start);
            let middle = (self.network.patterns[*pattern].hops() / 2).checked_sub(first);
            let middle = middle.map(|hops| rows.start + hops).filter(|row| rows.contains(row));
            let from_start = trip.and_then(|trip| self.seconds_from_start(trip, first));
            Timing {
                scheduled_start: due[rows.start].map(|due| due - from_start.unwrap_or(0)),
                delay: median(delays.collect()),
                stops_seen: is_told.then_some(stops_seen as i32),
                middle: middle
                    .filter(|_| stops_seen > 0)
                    .map(|row| (loads.departure[row], due[row])),
                ..Timing::default()
            }
        };
        let mut timings: Vec<Timing> = loads.runs.iter().map(timing).collect();
        add_headways(loads, &mut timings);
        Ok(timings)
    }

    fn seconds_from_start(&self, trip: &Trip, position: usize) -> Option<i64> {
        Some(self.timetable?.timings[trip.timing].get(position)?.departure.into())
    }
}

/// They are taken in the middle of the pattern, as vehicles leave a terminus evenly and bunch later.
fn add_headways(loads: &LoadedRuns, timings: &mut [Timing]) {
    let passes = loads.runs.iter().zip(timings.iter()).enumerate();
    let mut passes: Vec<_> = passes
        .filter_map(|(run, ((pattern, _), timing))| Some((*pattern, timing.middle?, run)))
        .collect();
    passes.sort_unstable();
    for &[(earlier_pattern, (earlier, earlier_due), _), (pattern, (time, due), run)] in
        passes.array_windows()
    {
        if pattern == earlier_pattern {
            timings[run].headway = Some(time - earlier);
            timings[run].scheduled_headway =
                due.zip(earlier_due).map(|(one, other)| (one - other).abs());
        }
    }
}

fn median(mut values: Vec<i64>) -> Option<i64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable(middle).1)
}
