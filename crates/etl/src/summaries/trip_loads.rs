//! `trip_loads`: each scheduled trip's runs over many days.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveTime};
use elbowroom_model::{DayType, Result, SLOT_SECONDS, clock_time, rounded};
use elbowroom_store::schema::{runs, trip_loads};
use elbowroom_store::tables::{Columns, Labels, Rows};
use rustc_hash::{FxHashMap, FxHashSet};

use super::renamed_trips::RenamedTrips;

/// A text among [`Texts`].
type TextId = u32;

/// Each text once, so that a month of runs takes little memory.
#[derive(Default)]
struct Texts {
    all: Vec<String>,
    numbers: FxHashMap<String, TextId>,
}

impl Texts {
    fn number(&mut self, text: &str) -> TextId {
        if let Some(&number) = self.numbers.get(text) {
            return number;
        }
        self.numbers.insert(text.to_owned(), self.all.len() as TextId);
        self.all.push(text.to_owned());
        self.all.len() as TextId - 1
    }

    fn of_column(&mut self, column: Labels) -> Vec<TextId> {
        let empty = self.number("");
        column.map(|text| Some(self.number(text))).map(|text| text.unwrap_or(empty)).collect()
    }

    fn get(&self, text: TextId) -> &str {
        &self.all[text as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TripKey {
    day_type: DayType,
    pattern_id: TextId,
    /// In seconds from the service date's midnight.
    departure: i32,
    /// `None` for a slot of runs that match no trip.
    trip_id: Option<TextId>,
}

#[derive(Default)]
struct TripHistory {
    /// These three are the newest run's.
    line_id: TextId,
    line_name: TextId,
    headsign: TextId,
    /// In order of date. Where a trip has several runs on a day, the fullest stands for it.
    days: Vec<FullestRun>,
}

#[derive(Clone, Copy)]
struct FullestRun {
    date: NaiveDate,
    boardings: f64,
    peak_load: f64,
    /// Its id and name.
    peak_stop: [TextId; 2],
    capacity: f64,
    load_factor: f64,
}

/// The runs of the days that were added, by trip.
pub(crate) struct TripLoads<'a> {
    texts: Texts,
    trips: FxHashMap<TripKey, TripHistory>,
    renamed: RenamedTrips<'a>,
}

impl<'a> TripLoads<'a> {
    /// The columns of `runs` that [`Self::add_day`] reads.
    pub(crate) const READS: &'static [&'static str] = &[
        runs::line_id.name,
        runs::line_name.name,
        runs::pattern_id.name,
        runs::headsign.name,
        runs::trip_id.name,
        runs::scheduled_time.name,
        runs::start_time.name,
        runs::boardings.name,
        runs::peak_load.name,
        runs::peak_stop_id.name,
        runs::peak_stop_name.name,
        runs::capacity.name,
        runs::load_factor.name,
    ];

    pub(crate) fn new(renamed: RenamedTrips<'a>) -> Self {
        Self { texts: Texts::default(), trips: FxHashMap::default(), renamed }
    }

    /// `rows` are a day's `runs`. Days come in order.
    pub(crate) fn add_day(
        &mut self,
        date: NaiveDate,
        day_type: DayType,
        rows: &Rows,
    ) -> Result<()> {
        let texts = [
            rows.get(runs::line_id)?,
            rows.get(runs::line_name)?,
            rows.get(runs::pattern_id)?,
            rows.get(runs::headsign)?,
            rows.get(runs::peak_stop_id)?,
            rows.get(runs::peak_stop_name)?,
        ];
        let [line_id, line_name, pattern_id, headsign, peak_stop_id, peak_stop_name] =
            texts.map(|column| self.texts.of_column(column));
        let trip_id = rows.get(runs::trip_id)?;
        let scheduled = rows.get(runs::scheduled_time)?;
        let start = rows.get(runs::start_time)?;
        let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
        let seconds = |time: i64| (time - midnight) as i32;
        let boardings = rows.get(runs::boardings)?;
        let peak_load = rows.get(runs::peak_load)?;
        let capacity = rows.get(runs::capacity)?;
        let load_factor = rows.get(runs::load_factor)?;
        for row in 0..rows.len() {
            let (departure, trip_id) = if let Some(scheduled) = scheduled[row] {
                let departure = seconds(scheduled);
                let id = self.renamed.id_today(
                    trip_id.get(row),
                    self.texts.get(pattern_id[row]),
                    departure,
                    day_type,
                );
                (departure, Some(self.texts.number(id)))
            } else {
                (seconds(start[row]).div_euclid(SLOT_SECONDS) * SLOT_SECONDS, None)
            };
            let trip = self
                .trips
                .entry(TripKey { day_type, pattern_id: pattern_id[row], departure, trip_id })
                .or_default();
            (trip.line_id, trip.line_name, trip.headsign) =
                (line_id[row], line_name[row], headsign[row]);
            let run = FullestRun {
                date,
                boardings: boardings[row],
                peak_load: peak_load[row],
                peak_stop: [peak_stop_id[row], peak_stop_name[row]],
                capacity: capacity[row],
                load_factor: load_factor[row],
            };
            match trip.days.last_mut().filter(|last| last.date == date) {
                Some(last) if last.load_factor < run.load_factor => *last = run,
                Some(_) => {}
                None => trip.days.push(run),
            }
        }
        Ok(())
    }

    pub(crate) fn columns(&self, max_load_factor: f64) -> Columns {
        let texts = &self.texts;
        // Slots only stand in on the lines that have no trips.
        let on_trips = self.trips.iter().filter(|(key, _)| key.trip_id.is_some());
        let timed_lines: FxHashSet<TextId> = on_trips.map(|(_, trip)| trip.line_id).collect();
        let mut trips = Vec::from_iter(&self.trips);
        trips.retain(|(key, trip)| key.trip_id.is_some() || !timed_lines.contains(&trip.line_id));
        trips.sort_unstable_by_key(|(key, trip)| {
            (key.day_type, trip.line_id, key.pattern_id, key.departure, key.trip_id)
        });
        let keys = || trips.iter().map(|(key, _)| key);
        let days = || trips.iter().map(|(_, trip)| trip.days.as_slice());
        let mean = |of: fn(&FullestRun) -> f64, decimals| {
            days().map(move |days| {
                rounded(days.iter().map(of).sum::<f64>() / days.len() as f64, decimals)
            })
        };
        let peak_load_at = |share| days().map(move |days| rounded(percentile(days, share), 2));
        let peak_stops: Vec<[TextId; 2]> = days().map(usual_peak_stop).collect();
        let text =
            |of: fn(&TripHistory) -> TextId| trips.iter().map(move |(_, trip)| texts.get(of(trip)));
        let overloaded = |days: &[FullestRun]| {
            days.iter().filter(|run| run.load_factor > max_load_factor).count()
        };
        Columns::default()
            .text(trip_loads::day_type, keys().map(|key| key.day_type.name()))
            .text(trip_loads::trip_id, keys().map(|key| key.trip_id.map_or("", |id| texts.get(id))))
            .text(trip_loads::line_id, text(|trip| trip.line_id))
            .text(trip_loads::line_name, text(|trip| trip.line_name))
            .text(trip_loads::pattern_id, keys().map(|key| texts.get(key.pattern_id)))
            .text(trip_loads::headsign, text(|trip| trip.headsign))
            .text(trip_loads::departure, keys().map(|key| clock_time(key.departure)))
            .int(trip_loads::departure_seconds, keys().map(|key| key.departure))
            .int(trip_loads::days, days().map(|days| days.len() as i32))
            .float(trip_loads::boardings, mean(|run| run.boardings, 2))
            .float(trip_loads::peak_load, mean(|run| run.peak_load, 2))
            .float(trip_loads::peak_load_p10, peak_load_at(0.1))
            .float(trip_loads::peak_load_p90, peak_load_at(0.9))
            .text(trip_loads::peak_stop_id, peak_stops.iter().map(|stop| texts.get(stop[0])))
            .text(trip_loads::peak_stop_name, peak_stops.iter().map(|stop| texts.get(stop[1])))
            .float(trip_loads::capacity, mean(|run| run.capacity, 2))
            .float(trip_loads::load_factor, mean(|run| run.load_factor, 4))
            .int(trip_loads::days_overloaded, days().map(|days| overloaded(days) as i32))
    }
}

/// Of the peak loads, on the straight line between the two nearest days.
fn percentile(days: &[FullestRun], share: f64) -> f64 {
    let mut loads = Vec::from_iter(days.iter().map(|run| run.peak_load));
    loads.sort_unstable_by(f64::total_cmp);
    let rank = share * (loads.len() - 1) as f64;
    let (below, above) = (loads[rank.floor() as usize], loads[rank.ceil() as usize]);
    below + rank.fract() * (above - below)
}

/// The stop whose peaks add up to the most riders.
fn usual_peak_stop(days: &[FullestRun]) -> [TextId; 2] {
    let mut riders: BTreeMap<[TextId; 2], f64> = BTreeMap::new();
    days.iter().for_each(|run| *riders.entry(run.peak_stop).or_default() += run.peak_load);
    riders.into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or_default().0
}
