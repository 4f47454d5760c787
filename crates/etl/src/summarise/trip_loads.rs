//! `trip_loads`: each scheduled trip's runs over many days.

use std::collections::BTreeMap;

use arrow::array::{Array, TimestampMillisecondArray};
use chrono::{NaiveDate, NaiveTime};
use elbowroom_infer::{City, in_order};
use elbowroom_model::{Calendar, DAY, DayType, Result, SLOT_SECONDS, clock_time, rounded};
use elbowroom_store::tables::{Columns, Labels, Rows, day_part};
use elbowroom_store::{Rules, StoredFiles};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::summarise::occupancy::own_day_types;

/// What is copied from the newest run, in the order of [`Trip::names`].
const NAMES: [&str; 4] = ["line_id", "line_name", "pattern_id", "headsign"];
const OTHERS: [&str; 9] = [
    "trip_id",
    "scheduled_time",
    "start_time",
    "boardings",
    "peak_load",
    "peak_stop_id",
    "peak_stop_name",
    "capacity",
    "load_factor",
];

/// A text among [`Texts`].
type Text = u32;

/// Each text once, so that a month of runs takes little memory.
#[derive(Default)]
struct Texts {
    all: Vec<String>,
    numbers: FxHashMap<String, Text>,
}

impl Texts {
    fn number(&mut self, text: &str) -> Text {
        if let Some(&number) = self.numbers.get(text) {
            return number;
        }
        self.numbers.insert(text.to_owned(), self.all.len() as Text);
        self.all.push(text.to_owned());
        self.all.len() as Text - 1
    }

    fn of_column(&mut self, column: Labels) -> Vec<Text> {
        let empty = self.number("");
        column.map(|text| Some(self.number(text))).map(|text| text.unwrap_or(empty)).collect()
    }

    fn get(&self, text: Text) -> &str {
        &self.all[text as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    day_type: DayType,
    pattern_id: Text,
    /// In seconds from the service date's midnight.
    departure: i32,
    /// `None` for a slot of runs that match no trip.
    trip_id: Option<Text>,
}

#[derive(Default)]
struct Trip {
    names: [Text; 4],
    /// In order of date. Where a trip has several runs on a day, the fullest stands for it.
    days: Vec<Run>,
}

#[derive(Clone, Copy)]
struct Run {
    date: NaiveDate,
    boardings: f64,
    peak_load: f64,
    /// Its id and name.
    peak_stop: [Text; 2],
    capacity: f64,
    load_factor: f64,
}

/// `dates` are in order, and `today` gives trips that were renamed since their new ids.
pub(crate) fn trip_loads(
    stored: &(impl StoredFiles + Sync),
    dates: &[NaiveDate],
    today: &City,
    rules: &Rules,
) -> Result<Columns> {
    let mut dates = dates.to_vec();
    dates.retain(|&date| !stored.names(&day_part("runs", date)).is_empty());
    let mut tally = Tally {
        texts: Texts::default(),
        trips: FxHashMap::default(),
        renamed: Renamed::new(today, &rules.calendar),
    };
    let columns = [NAMES.as_slice(), &OTHERS].concat();
    let read = |day: usize| Ok((dates[day], stored.rows(&day_part("runs", dates[day]), &columns)?));
    in_order(dates.len(), read, |(date, rows)| {
        tally.add(date, rules.calendar.day_type(date), &rows)
    })?;
    Ok(tally.columns(rules.standards.max_load_factor))
}

struct Tally<'a> {
    texts: Texts,
    trips: FxHashMap<Key, Trip>,
    renamed: Renamed<'a>,
}

impl Tally<'_> {
    fn add(&mut self, date: NaiveDate, day_type: DayType, rows: &Rows) -> Result<()> {
        let mut texts = |name| Result::Ok(self.texts.of_column(rows.text(name)?));
        let names: Vec<Vec<Text>> = NAMES.into_iter().map(&mut texts).collect::<Result<_>>()?;
        let peak_stop = [texts("peak_stop_id")?, texts("peak_stop_name")?];
        let trip_id = rows.text("trip_id")?;
        let pattern_id = rows.text("pattern_id")?;
        let scheduled: &TimestampMillisecondArray = rows.numbers("scheduled_time")?;
        let start: &TimestampMillisecondArray = rows.numbers("start_time")?;
        let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
        let seconds = |milliseconds: i64| (milliseconds / 1000 - midnight) as i32;
        let boardings = rows.floats("boardings")?;
        let peak_load = rows.floats("peak_load")?;
        let capacity = rows.floats("capacity")?;
        let load_factor = rows.floats("load_factor")?;
        for row in 0..rows.len() {
            let (departure, trip_id) = if scheduled.is_valid(row) {
                let departure = seconds(scheduled.value(row));
                let id = self.renamed.id_today(
                    trip_id.get(row),
                    pattern_id.get(row),
                    departure,
                    day_type,
                );
                (departure, Some(self.texts.number(id)))
            } else {
                (seconds(start.value(row)).div_euclid(SLOT_SECONDS) * SLOT_SECONDS, None)
            };
            let trip = self
                .trips
                .entry(Key { day_type, pattern_id: names[2][row], departure, trip_id })
                .or_default();
            trip.names = std::array::from_fn(|name| names[name][row]);
            let run = Run {
                date,
                boardings: boardings.value(row),
                peak_load: peak_load.value(row),
                peak_stop: [peak_stop[0][row], peak_stop[1][row]],
                capacity: capacity.value(row),
                load_factor: load_factor.value(row),
            };
            match trip.days.last_mut().filter(|last| last.date == date) {
                Some(last) if last.load_factor < run.load_factor => *last = run,
                Some(_) => {}
                None => trip.days.push(run),
            }
        }
        Ok(())
    }

    fn columns(&self, max_load_factor: f64) -> Columns {
        let texts = &self.texts;
        // Slots only stand in on the lines that have no trips.
        let on_trips = self.trips.iter().filter(|(key, _)| key.trip_id.is_some());
        let timed_lines: FxHashSet<Text> = on_trips.map(|(_, trip)| trip.names[0]).collect();
        let mut trips = Vec::from_iter(&self.trips);
        trips.retain(|(key, trip)| key.trip_id.is_some() || !timed_lines.contains(&trip.names[0]));
        trips.sort_unstable_by_key(|(key, trip)| {
            (key.day_type, trip.names[0], key.pattern_id, key.departure, key.trip_id)
        });
        let keys = || trips.iter().map(|(key, _)| key);
        let days = || trips.iter().map(|(_, trip)| trip.days.as_slice());
        let mean = |of: fn(&Run) -> f64, decimals| {
            days().map(move |days| {
                rounded(days.iter().map(of).sum::<f64>() / days.len() as f64, decimals)
            })
        };
        let peak_load_at = |share| days().map(move |days| rounded(percentile(days, share), 2));
        let peak_stops: Vec<[Text; 2]> = days().map(usual_peak_stop).collect();
        let columns = Columns::default()
            .text("day_type", keys().map(|key| key.day_type.name()))
            .text("trip_id", keys().map(|key| key.trip_id.map_or("", |id| texts.get(id))));
        let columns = NAMES.into_iter().enumerate().fold(columns, |columns, (index, name)| {
            columns.text(name, trips.iter().map(|(_, trip)| texts.get(trip.names[index])))
        });
        let overloaded =
            |days: &[Run]| days.iter().filter(|run| run.load_factor > max_load_factor).count();
        columns
            .text("departure", keys().map(|key| clock_time(key.departure)))
            .int("departure_seconds", keys().map(|key| key.departure))
            .int("days", days().map(|days| days.len() as i32))
            .float("boardings", mean(|run| run.boardings, 2))
            .float("peak_load", mean(|run| run.peak_load, 2))
            .float("peak_load_p10", peak_load_at(0.1))
            .float("peak_load_p90", peak_load_at(0.9))
            .text("peak_stop_id", peak_stops.iter().map(|stop| texts.get(stop[0])))
            .text("peak_stop_name", peak_stops.iter().map(|stop| texts.get(stop[1])))
            .float("capacity", mean(|run| run.capacity, 2))
            .float("load_factor", mean(|run| run.load_factor, 4))
            .int("days_overloaded", days().map(|days| overloaded(days) as i32))
    }
}

/// Of the peak loads, on the straight line between the two nearest days.
fn percentile(days: &[Run], share: f64) -> f64 {
    let mut loads = Vec::from_iter(days.iter().map(|run| run.peak_load));
    loads.sort_unstable_by(f64::total_cmp);
    let rank = share * (loads.len() - 1) as f64;
    let (below, above) = (loads[rank.floor() as usize], loads[rank.ceil() as usize]);
    below + rank.fract() * (above - below)
}

/// The stop whose peaks add up to the most riders.
fn usual_peak_stop(days: &[Run]) -> [Text; 2] {
    let mut riders: BTreeMap<[Text; 2], f64> = BTreeMap::new();
    days.iter().for_each(|run| *riders.entry(run.peak_stop).or_default() += run.peak_load);
    riders.into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or_default().0
}

/// Many agencies give their trips new ids with each feed.
#[derive(Default)]
struct Renamed<'a> {
    ids: FxHashSet<&'a str>,
    /// By pattern, time of day and day type.
    by_departure: FxHashMap<(&'a str, i32, DayType), &'a str>,
}

impl<'a> Renamed<'a> {
    fn new(today: &'a City, calendar: &Calendar) -> Self {
        let mut renamed = Self::default();
        let Some(timetable) = &today.timetable else { return renamed };
        let day_types = Vec::from_iter(
            timetable.services.iter().map(|service| own_day_types(service, calendar)),
        );
        for trip in &timetable.trips {
            renamed.ids.insert(&trip.id);
            let pattern = today.network.patterns[trip.pattern].id.as_str();
            for day_type in DayType::ALL
                .into_iter()
                .filter(|&day_type| day_types[trip.service.index()][day_type as usize])
            {
                renamed
                    .by_departure
                    .entry((pattern, trip.start % DAY, day_type))
                    .or_insert(&trip.id);
            }
        }
        renamed
    }

    fn id_today<'t>(
        &'t self,
        id: &'t str,
        pattern: &'t str,
        departure: i32,
        day_type: DayType,
    ) -> &'t str {
        if self.ids.contains(id) {
            return id;
        }
        self.by_departure
            .get(&(pattern, departure.rem_euclid(DAY), day_type))
            .copied()
            .unwrap_or(id)
    }
}
