//! A day's rows of the `legs` and `loads` tables.

use std::fmt::Write;
use std::sync::Arc;

use arrow::array::{ArrayRef, StringBuilder};
use chrono::{NaiveDate, Offset, TimeZone};
use chrono_tz::Tz;
use elbowroom_infer::{
    CardId, Day, JourneyId, Leg, LineDay, LoadSource, Method, Ride, Run, StopLoad, VehicleIx,
    counted_scales, run_loads,
};
use elbowroom_model::{Degrees, gtfs_origin};
use elbowroom_store::tables::Columns;

use super::settings::Settings;

const QUARTER: i32 = 900;
const QUARTERS_A_DAY: i32 = 96;

/// What the rows of a day have in common.
pub(super) struct DayTables<'a> {
    day: &'a Day<'a>,
    date: NaiveDate,
    /// The start of every id of a run or a journey.
    id_prefix: String,
    /// From the day's origin to the local clock, for each quarter of an hour from the day before.
    to_local: Vec<i64>,
    vehicles: &'a [String],
    lines: &'a [LineDay],
    /// By line.
    firsts: Vec<Firsts>,
    /// By line: riders for each one who taps.
    scales: Vec<f64>,
    settings: &'a Settings<'a>,
}

/// The day's numbers of a line's first run and first party.
#[derive(Default)]
struct Firsts {
    run: usize,
    party: usize,
}

/// A run whose loads are known.
struct LoadedRun<'a> {
    number: usize,
    run: &'a Run,
    source: LoadSource,
    capacity: f64,
}

impl<'a> DayTables<'a> {
    pub(super) fn new(
        day: &'a Day,
        date: NaiveDate,
        settings: &'a Settings,
        vehicles: &'a [String],
        lines: &'a [LineDay],
    ) -> Self {
        let firsts = lines.iter().scan(Firsts::default(), |next, line| {
            let after =
                Firsts { run: next.run + line.runs.len(), party: next.party + line.parties };
            Some(std::mem::replace(next, after))
        });
        let counted =
            counted_scales(&day.parameters.loads, lines.iter().map(|line| line.runs.as_slice()));
        let scales = day.city.network.lines.iter().enumerate().map(|(index, line)| {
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
    pub(super) fn all_run_ids(&self) -> Vec<String> {
        self.run_ids(0..self.lines.iter().map(|line| line.runs.len()).sum()).collect()
    }

    pub(super) fn legs(&self, legs: &[Leg], run_ids: &[String]) -> Columns {
        let city = self.day.city;
        let network = &city.network;
        let rides = || legs.iter().map(|leg| &leg.ride);
        let line = |ride: &Ride| city.line_of(ride.pattern).index();
        let stop_ids = || network.stops.iter().map(|stop| &stop.id);
        let journey_id = |leg: &Leg, text: &mut StringBuilder| {
            let JourneyId { line, party, rank } = leg.journey;
            text.write_str(&self.id_prefix)?;
            text.write_str(
                itoa::Buffer::new().format(self.firsts[line.index()].party + party as usize),
            )?;
            if rank > 0 { write!(text, "-{rank}") } else { Ok(()) }
        };
        Columns::default()
            .array(
                "tap_id",
                written(legs, |leg, text| {
                    leg.tap.id.map_or(Ok(()), |id| self.day.texts.write(id, text))
                }),
            )
            .date("service_date", legs.iter().map(|_| self.date))
            .array(
                "card",
                written(legs, |leg, text| {
                    leg.tap.card.map_or(Ok(()), |card| write_card(card, text))
                }),
            )
            .labels("line_id", network.lines.iter().map(|line| &line.id), rides().map(line))
            .labels(
                "pattern_id",
                network.patterns.iter().map(|pattern| &pattern.id),
                rides().map(|ride| ride.pattern.index()),
            )
            .labels(
                "vehicle_id",
                self.vehicles,
                rides().map(|ride| ride.vehicle.map(VehicleIx::index)),
            )
            .labels(
                "run_id",
                run_ids,
                rides().map(|ride| ride.run.map(|run| self.firsts[line(ride)].run + run as usize)),
            )
            .labels(
                "board_stop_id",
                stop_ids(),
                rides().map(|ride| city.stop_at(ride.pattern, ride.board_position.into()).index()),
            )
            .int("board_position", rides().map(|ride| i32::from(ride.board_position)))
            .time("board_time", legs.iter().map(|leg| self.local(leg.tap.time)))
            .labels("alight_stop_id", stop_ids(), rides().map(|ride| ride.alight_stop.index()))
            .int("alight_position", rides().map(|ride| ride.alight_position.map(i32::from)))
            .time("alight_time", rides().map(|ride| self.local(ride.alight_time)))
            .labels(
                "method",
                Method::ALL.map(Method::name),
                rides().map(|ride| ride.method as usize),
            )
            .float(
                "confidence",
                rides().map(|ride| f64::from(ride.confidence_thousandths) / 1000.0),
            )
            .int("riders", legs.iter().map(|leg| i32::from(leg.tap.riders)))
            .float(
                "weight",
                legs.iter().map(|leg| f64::from(leg.tap.riders) * self.scales[line(&leg.ride)]),
            )
            .array("journey_id", written(legs, journey_id))
            .int("journey_leg", legs.iter().map(|leg| leg.journey_leg as i32))
    }

    /// The loads of some lines, and the number of their runs that have any.
    pub(super) fn loads(&self, lines: std::ops::Range<usize>) -> (Columns, u64) {
        let city = self.day.city;
        let network = &city.network;
        let mut runs: Vec<LoadedRun> = Vec::new();
        let mut stops: Vec<(usize, StopLoad)> = Vec::new();
        for line in lines {
            for (number, run) in (self.firsts[line].run..).zip(&self.lines[line].runs) {
                let Some((source, loads)) =
                    run_loads(&self.day.parameters.loads, run, self.scales[line])
                else {
                    continue;
                };
                stops.extend(loads.into_iter().map(|stop| (runs.len(), stop)));
                let vehicle = run.vehicle.map(|vehicle| &self.vehicles[vehicle.index()]);
                let capacity = self.settings.capacity(vehicle, &network.lines[line]);
                runs.push(LoadedRun { number, run, source, capacity });
            }
        }
        let rows = || stops.iter().map(|(run, stop)| (runs[*run].run, stop));
        let due = |run: &Run, position| {
            Some(self.local(self.day.schedule.as_ref()?.due(run.trip?, position)))
        };
        let trip_id = |run: &Run| Some(city.timetable.as_ref()?.trips[run.trip?.trip].id.as_str());
        let columns = Columns::default()
            .date("service_date", stops.iter().map(|_| self.date))
            .labels(
                "run_id",
                self.run_ids(runs.iter().map(|run| run.number)),
                stops.iter().map(|stop| stop.0),
            )
            .labels(
                "vehicle_id",
                self.vehicles,
                rows().map(|(run, _)| run.vehicle.map(VehicleIx::index)),
            )
            .labels(
                "line_id",
                network.lines.iter().map(|line| &line.id),
                rows().map(|(run, _)| city.line_of(run.pattern).index()),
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
                rows().map(|(run, stop)| city.stop_at(run.pattern, stop.position).index()),
            )
            .time("departure_time", rows().map(|(run, stop)| self.local(run.times[stop.position])))
            .time("scheduled_time", rows().map(|(run, stop)| due(run, stop.position)))
            .float("boardings", rows().map(|(_, stop)| stop.boardings))
            .float("alightings", rows().map(|(_, stop)| stop.alightings))
            .float("load", rows().map(|(_, stop)| stop.load))
            .float("capacity", stops.iter().map(|stop| runs[stop.0].capacity))
            .float(
                "occupancy",
                stops.iter().map(|(run, stop)| Degrees::occupancy(stop.load, runs[*run].capacity)),
            )
            .labels(
                "source",
                LoadSource::ALL.map(LoadSource::name),
                stops.iter().map(|stop| runs[stop.0].source as usize),
            );
        (columns, runs.len() as u64)
    }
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

fn write_card(card: CardId, text: &mut StringBuilder) -> std::fmt::Result {
    let hash = card.0.get();
    let digits: [u8; 16] =
        std::array::from_fn(|digit| b"0123456789abcdef"[(hash >> (60 - 4 * digit)) as usize & 15]);
    text.write_str(str::from_utf8(&digits).map_err(|_| std::fmt::Error)?)
}
