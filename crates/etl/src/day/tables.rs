//! A day's rows of the `legs` and `loads` tables.

use std::fmt::Write;
use std::sync::Arc;

use arrow::array::{ArrayRef, StringBuilder};
use chrono::{NaiveDate, Offset, TimeZone};
use chrono_tz::Tz;
use elbowroom_model::{Degrees, PatternIx, gtfs_origin};
use elbowroom_store::tables::Columns;

use super::Settings;
use crate::infer::{
    Day, Leg, LineDay, LoadSource, Method, NO_CARD, NONE, Placed, Run, StopLoad, counted_scales,
    run_loads,
};

const QUARTER: i32 = 900;
const QUARTERS_A_DAY: i32 = 96;

/// What the rows of a day have in common.
pub struct DayTables<'a> {
    day: &'a Day<'a>,
    date: NaiveDate,
    /// The start of every id of a run or a journey.
    id_prefix: String,
    /// From the day's origin to the local clock, for each quarter of an hour from the day before.
    to_local: Vec<i64>,
    vehicles: &'a [String],
    lines: &'a [LineDay],
    /// By line: the numbers of its first run and its first party.
    firsts: Vec<(usize, usize)>,
    /// By line: riders for each one who taps.
    scales: Vec<f64>,
    settings: &'a Settings<'a>,
}

impl<'a> DayTables<'a> {
    pub fn new(
        day: &'a Day,
        date: NaiveDate,
        settings: &'a Settings,
        vehicles: &'a [String],
        lines: &'a [LineDay],
    ) -> Self {
        let firsts = lines.iter().scan((0, 0), |next, line| {
            Some(std::mem::replace(next, (next.0 + line.runs.len(), next.1 + line.parties)))
        });
        let counted = counted_scales(lines.iter().map(|line| line.runs.as_slice()));
        let scales = day.map.network.lines.iter().enumerate().map(|(index, line)| {
            settings.scale(line, counted.as_ref().map(|scales| scales[index]))
        });
        let id_prefix = date.format("%Y%m%d-").to_string();
        Self {
            day,
            date,
            id_prefix,
            to_local: local_shifts(date, settings.timezone),
            vehicles,
            lines,
            firsts: firsts.collect(),
            scales: scales.collect(),
            settings,
        }
    }

    fn local(&self, time: i32) -> i64 {
        let quarter =
            (time.div_euclid(QUARTER) + QUARTERS_A_DAY).clamp(0, self.to_local.len() as i32 - 1);
        i64::from(time) + self.to_local[quarter as usize]
    }

    fn run_ids(&self, numbers: impl Iterator<Item = usize>) -> impl Iterator<Item = String> {
        numbers.map(|number| [&self.id_prefix, itoa::Buffer::new().format(number)].concat())
    }

    /// The ids of all the day's runs, by number.
    pub fn all_run_ids(&self) -> Vec<String> {
        self.run_ids(0..self.lines.iter().map(|line| line.runs.len()).sum()).collect()
    }

    pub fn legs(&self, legs: &[Leg], run_ids: &[String]) -> Columns {
        let (map, network) = (self.day.map, &self.day.map.network);
        let rides = || legs.iter().map(|leg| &leg.ride);
        let line = |ride: &Placed| map.line_of(PatternIx(ride.pattern)) as usize;
        let stop_ids = || network.stops.iter().map(|stop| &stop.id);
        let journey_id = |leg: &Leg, text: &mut StringBuilder| {
            let (line, party, rank) = leg.journey;
            text.write_str(&self.id_prefix)?;
            text.write_str(
                itoa::Buffer::new().format(self.firsts[line as usize].1 + party as usize),
            )?;
            if rank > 0 { write!(text, "-{rank}") } else { Ok(()) }
        };
        Columns::default()
            .array("tap_id", written(legs, |leg, text| self.day.texts.write(leg.tap.id, text)))
            .date("service_date", legs.iter().map(|_| self.date))
            .array("card", written(legs, |leg, text| write_card(leg.tap.card, text)))
            .labels("line_id", network.lines.iter().map(|line| &line.id), rides().map(line))
            .labels(
                "pattern_id",
                network.patterns.iter().map(|pattern| &pattern.id),
                rides().map(|ride| ride.pattern as usize),
            )
            .labels("vehicle_id", self.vehicles, rides().map(|ride| index(ride.vehicle)))
            .labels(
                "run_id",
                run_ids,
                rides().map(|ride| index(ride.run).map(|run| self.firsts[line(ride)].0 + run)),
            )
            .labels(
                "board_stop_id",
                stop_ids(),
                rides().map(|ride| {
                    map.stop_at(PatternIx(ride.pattern), ride.board_position.into()).index()
                }),
            )
            .int("board_position", rides().map(|ride| i32::from(ride.board_position)))
            .time("board_time", legs.iter().map(|leg| self.local(leg.tap.time)))
            .labels("alight_stop_id", stop_ids(), rides().map(|ride| ride.alight_stop as usize))
            .int(
                "alight_position",
                rides().map(|ride| {
                    (ride.alight_position != Placed::OFF_PATTERN)
                        .then_some(ride.alight_position.into())
                }),
            )
            .time("alight_time", rides().map(|ride| self.local(ride.alight_time)))
            .labels("method", Method::NAMES, rides().map(|ride| ride.method as usize))
            .float("confidence", rides().map(|ride| f64::from(ride.confidence) / 1000.0))
            .int("riders", legs.iter().map(|leg| i32::from(leg.tap.riders)))
            .float(
                "weight",
                legs.iter().map(|leg| f64::from(leg.tap.riders) * self.scales[line(&leg.ride)]),
            )
            .array("journey_id", written(legs, journey_id))
            .int("journey_leg", legs.iter().map(|leg| leg.journey_leg as i32))
    }

    /// The loads of some lines, and the number of their runs that have any.
    pub fn loads(&self, lines: std::ops::Range<usize>) -> (Columns, u64) {
        let (map, network) = (self.day.map, &self.day.map.network);
        let mut runs: Vec<(usize, &Run, LoadSource, f64)> = Vec::new();
        let mut stops: Vec<(usize, StopLoad)> = Vec::new();
        for line in lines {
            for (number, run) in (self.firsts[line].0..).zip(&self.lines[line].runs) {
                let Some((source, loads)) = run_loads(run, self.scales[line]) else { continue };
                stops.extend(loads.into_iter().map(|stop| (runs.len(), stop)));
                runs.push((
                    number,
                    run,
                    source,
                    self.settings
                        .capacity(self.vehicles.get(run.vehicle as usize), &network.lines[line]),
                ));
            }
        }
        let rows = || stops.iter().map(|(run, stop)| (runs[*run].1, stop));
        let due = |run: &Run, position| {
            Some(self.local(self.day.schedule.as_ref()?.due(run.trip?, position)))
        };
        let trip_id = |run: &Run| Some(map.timetable.as_ref()?.trips[run.trip?.trip].id.as_str());
        let columns = Columns::default()
            .date("service_date", stops.iter().map(|_| self.date))
            .labels(
                "run_id",
                self.run_ids(runs.iter().map(|run| run.0)),
                stops.iter().map(|stop| stop.0),
            )
            .labels("vehicle_id", self.vehicles, rows().map(|(run, _)| index(run.vehicle)))
            .labels(
                "line_id",
                network.lines.iter().map(|line| &line.id),
                rows().map(|(run, _)| map.line_of(run.pattern) as usize),
            )
            .labels(
                "pattern_id",
                network.patterns.iter().map(|pattern| &pattern.id),
                rows().map(|(run, _)| run.pattern.index()),
            )
            .text("trip_id", rows().map(|(run, _)| trip_id(run).unwrap_or("")))
            .int("position", rows().map(|(_, stop)| stop.position as i32))
            .labels(
                "stop_id",
                network.stops.iter().map(|stop| &stop.id),
                rows().map(|(run, stop)| map.stop_at(run.pattern, stop.position).index()),
            )
            .time("departure_time", rows().map(|(run, stop)| self.local(run.times[stop.position])))
            .time("scheduled_time", rows().map(|(run, stop)| due(run, stop.position)))
            .float("boardings", rows().map(|(_, stop)| stop.boardings))
            .float("alightings", rows().map(|(_, stop)| stop.alightings))
            .float("load", rows().map(|(_, stop)| stop.load))
            .float("capacity", stops.iter().map(|stop| runs[stop.0].3))
            .float(
                "occupancy",
                stops.iter().map(|(run, stop)| Degrees::occupancy(stop.load, runs[*run].3)),
            )
            .labels("source", LoadSource::NAMES, stops.iter().map(|stop| runs[stop.0].2 as usize));
        (columns, runs.len() as u64)
    }
}

fn index(value: u32) -> Option<usize> {
    (value != NONE).then_some(value as usize)
}

fn local_shifts(date: NaiveDate, timezone: Tz) -> Vec<i64> {
    let origin = gtfs_origin(date, timezone);
    let offset = |time| {
        timezone
            .timestamp_opt(time, 0)
            .single()
            .map_or(0, |local| local.offset().fix().local_minus_utc())
    };
    (-QUARTERS_A_DAY..2 * QUARTERS_A_DAY)
        .map(|quarter| origin + i64::from(offset(origin + i64::from(quarter * QUARTER))))
        .collect()
}

/// A column of text that is written in place. Where nothing is written, it is null.
fn written(legs: &[Leg], write: impl Fn(&Leg, &mut StringBuilder) -> std::fmt::Result) -> ArrayRef {
    let mut text = StringBuilder::with_capacity(legs.len(), 16 * legs.len());
    for leg in legs {
        let before = text.values_slice().len();
        if write(leg, &mut text).is_ok() && text.values_slice().len() > before {
            text.append_value("")
        } else {
            text.append_null()
        }
    }
    Arc::new(text.finish())
}

fn write_card(card: u64, text: &mut StringBuilder) -> std::fmt::Result {
    let digits: [u8; 16] =
        std::array::from_fn(|digit| b"0123456789abcdef"[(card >> (60 - 4 * digit)) as usize & 15]);
    if card == NO_CARD {
        Ok(())
    } else {
        text.write_str(str::from_utf8(&digits).map_err(|_| std::fmt::Error)?)
    }
}
