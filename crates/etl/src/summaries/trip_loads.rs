//! `trip_loads`: each scheduled trip's runs over many days.

use std::collections::BTreeMap;

use chrono::{NaiveDate, NaiveTime};
use elbowroom_model::lineage::{Aliases, Subject};
use elbowroom_model::{Calendar, DayType, Network, Result, SLOT_SECONDS, clock_time, rounded};
use elbowroom_store::DayReport;
use elbowroom_store::like_days::LEAST_SHARE_OF_STOPS;
use elbowroom_store::schema::{runs, trip_lineage, trip_loads};
use elbowroom_store::tables::{Columns, Labels, Rows};
use rustc_hash::{FxHashMap, FxHashSet};

use super::timetables::{LastDue, Timetables};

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

    /// Each row's text as `convert` gives it.
    fn of_column<'a>(
        &mut self,
        column: Labels<'a>,
        convert: impl Fn(&'a str) -> &'a str,
    ) -> Vec<TextId> {
        let empty = self.number("");
        column
            .map(|text| Some(self.number(convert(text))))
            .map(|text| text.unwrap_or(empty))
            .collect()
    }

    fn get(&self, text: TextId) -> &str {
        &self.all[text as usize]
    }
}

/// Days of one type in one season, which is empty if it is the ordinary one.
type DayKind = (DayType, TextId);

/// Its ids are today's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TripKey {
    kind: DayKind,
    pattern_id: TextId,
    /// In seconds from the service date's midnight.
    departure: i32,
    /// `None` for a slot of runs that match no trip.
    trip_id: Option<TextId>,
}

#[derive(Default)]
struct TripHistory {
    /// These five are the newest run's.
    line_id: TextId,
    line_name: TextId,
    headsign: TextId,
    heir: Option<usize>,
    has_ended: bool,
    /// In order of date.
    runs: Vec<SeenRun>,
}

#[derive(Clone, Copy)]
struct SeenRun {
    date: NaiveDate,
    stops: i32,
    /// Whether its line's data of that day has all the run's riders.
    is_sound: bool,
    boardings: f64,
    peak_load: f64,
    /// Its id and name.
    peak_stop: [TextId; 2],
    capacity: f64,
    load_factor: f64,
}

/// A row of the table.
struct TripRow<'a> {
    key: &'a TripKey,
    trip: &'a TripHistory,
    /// The run that stands for it on each day.
    days: Vec<SeenRun>,
    last_due: Option<LastDue>,
}

/// A trip's id and departure.
type Departure = (TextId, i32);

/// The runs of the days that were added, by trip.
pub(crate) struct TripLoads<'a> {
    today: &'a Network,
    aliases: &'a Aliases,
    timetables: &'a Timetables<'a>,
    calendar: &'a Calendar,
    texts: Texts,
    dates: BTreeMap<DayKind, Vec<NaiveDate>>,
    trips: FxHashMap<TripKey, TripHistory>,
    /// The first and last day on which a trip of today was another departure.
    renamed: FxHashMap<(DayType, Departure, Departure), (NaiveDate, NaiveDate)>,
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
        runs::stops.name,
    ];

    pub(crate) fn new(
        today: &'a Network,
        aliases: &'a Aliases,
        timetables: &'a Timetables<'a>,
        calendar: &'a Calendar,
    ) -> Self {
        let (texts, dates, trips, renamed) = Default::default();
        Self { today, aliases, timetables, calendar, texts, dates, trips, renamed }
    }

    /// For each row, today's id and name of the line or the stop that it names.
    fn followed(
        &mut self,
        date: NaiveDate,
        subject: Subject,
        ids: Labels,
        names: Labels,
    ) -> Vec<[TextId; 2]> {
        let (aliases, texts) = (self.aliases, &mut self.texts);
        let own = [ids, names].map(|column| texts.of_column(column, |text| text));
        let changed = ids.map(|id| {
            let alias = aliases.on(date, subject, id).next()?;
            Some([texts.number(&alias.current_id), texts.number(&alias.name)])
        });
        changed
            .enumerate()
            .map(|(row, changed)| changed.unwrap_or([own[0][row], own[1][row]]))
            .collect()
    }

    /// `rows` are a day's `runs`. Days come in order.
    pub(crate) fn add_day(&mut self, day: &DayReport, rows: &Rows) -> Result<()> {
        let (date, aliases) = (day.date, self.aliases);
        let day_type = self.calendar.day_type(date);
        let kind = (day_type, self.texts.number(self.calendar.season(date).unwrap_or_default()));
        self.dates.entry(kind).or_default().push(date);
        let line_ids = rows.get(runs::line_id)?;
        let is_sound = Vec::from_iter(line_ids.map(|id| Some(day.has_sound_runs(id))));
        let lines = self.followed(date, Subject::Line, line_ids, rows.get(runs::line_name)?);
        let [stop_ids, stop_names] =
            [rows.get(runs::peak_stop_id)?, rows.get(runs::peak_stop_name)?];
        let peak_stops = self.followed(date, Subject::Stop, stop_ids, stop_names);
        let pattern_id = self.texts.of_column(rows.get(runs::pattern_id)?, |id| {
            aliases.current_id(date, Subject::Pattern, id)
        });
        let headsign = self.texts.of_column(rows.get(runs::headsign)?, |sign| sign);
        let trip_id = rows.get(runs::trip_id)?;
        let scheduled = rows.get(runs::scheduled_time)?;
        let start = rows.get(runs::start_time)?;
        let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
        let seconds = |time: i64| (time - midnight) as i32;
        let boardings = rows.get(runs::boardings)?;
        let peak_load = rows.get(runs::peak_load)?;
        let capacity = rows.get(runs::capacity)?;
        let load_factor = rows.get(runs::load_factor)?;
        let stops = rows.get(runs::stops)?;
        for row in 0..rows.len() {
            let (id, due) = (trip_id.get(row), scheduled[row].map(seconds));
            let heir = due.and_then(|due| self.timetables.heir(date, day_type, id, due));
            let (departure, trip_id) = match due {
                Some(due) => {
                    let (new_id, moved) = heir.map_or((id, 0), |heir| (heir.id, heir.moved));
                    let now = (self.texts.number(new_id), due + moved);
                    if new_id != id || moved != 0 {
                        let then = (self.texts.number(id), due);
                        self.renamed.entry((day_type, then, now)).or_insert((date, date)).1 = date;
                    }
                    (now.1, Some(now.0))
                }
                None => (seconds(start[row]).div_euclid(SLOT_SECONDS) * SLOT_SECONDS, None),
            };
            let key = TripKey { kind, pattern_id: pattern_id[row], departure, trip_id };
            let trip = self.trips.entry(key).or_default();
            ([trip.line_id, trip.line_name], trip.headsign) = (lines[row], headsign[row]);
            trip.heir = heir.map(|heir| heir.number);
            trip.has_ended = heir.is_some_and(|heir| heir.has_ended);
            trip.runs.push(SeenRun {
                date,
                stops: stops[row],
                is_sound: is_sound[row] != Some(false),
                boardings: boardings[row],
                peak_load: peak_load[row],
                peak_stop: peak_stops[row],
                capacity: capacity[row],
                load_factor: load_factor[row],
            });
        }
        Ok(())
    }

    fn rows(&self) -> Vec<TripRow<'_>> {
        // Slots only stand in on the lines that have no trips.
        let on_trips = self.trips.iter().filter(|(key, _)| key.trip_id.is_some());
        let timed_lines: FxHashSet<TextId> = on_trips.map(|(_, trip)| trip.line_id).collect();
        // A line with a gap on all its days has nothing better to tell from.
        let sound = self.trips.iter().filter(|(_, trip)| trip.runs.iter().any(|run| run.is_sound));
        let sound_lines: FxHashSet<_> = sound.map(|(key, trip)| (key.kind, trip.line_id)).collect();
        let last_due =
            self.dates.iter().map(|(&kind, dates)| (kind, self.timetables.last_due(kind.0, dates)));
        let last_due = BTreeMap::from_iter(last_due);
        let trips = self.trips.iter();
        let trips = trips
            .filter(|(key, trip)| key.trip_id.is_some() || !timed_lines.contains(&trip.line_id));
        let rows = trips.map(|(key, trip)| {
            let takes_any = !sound_lines.contains(&(key.kind, trip.line_id));
            let days =
                fullest_of_each_day(trip.runs.iter().filter(|run| run.is_sound || takes_any));
            TripRow {
                key,
                trip,
                days,
                last_due: trip.heir.and_then(|heir| last_due[&key.kind][heir]),
            }
        });
        let mut rows = Vec::from_iter(rows.filter(|row| !row.days.is_empty()));
        rows.sort_unstable_by_key(|TripRow { key, trip, .. }| {
            (key.kind, trip.line_id, key.pattern_id, key.departure, key.trip_id)
        });
        rows
    }

    pub(crate) fn columns(&self, max_load_factor: f64) -> Columns {
        let texts = &self.texts;
        let trips = self.rows();
        let keys = || trips.iter().map(|row| row.key);
        let days = || trips.iter().map(|row| row.days.as_slice());
        let mean = |of: fn(&SeenRun) -> f64, decimals| {
            days().map(move |days| {
                rounded(days.iter().map(of).sum::<f64>() / days.len() as f64, decimals)
            })
        };
        let peak_load_at = |share| days().map(move |days| rounded(percentile(days, share), 2));
        let peak_stops: Vec<[TextId; 2]> = days().map(usual_peak_stop).collect();
        let text =
            |of: fn(&TripHistory) -> TextId| trips.iter().map(move |row| texts.get(of(row.trip)));
        let overloaded =
            |days: &[SeenRun]| days.iter().filter(|run| run.load_factor > max_load_factor).count();
        let patterns =
            self.today.patterns.iter().map(|pattern| (pattern.id.as_str(), pattern.stops.len()));
        let patterns: FxHashMap<&str, usize> = patterns.collect();
        let stops_today = |row: &TripRow| patterns.get(texts.get(row.key.pattern_id)).copied();
        let is_running = |row: &TripRow| match row.trip.heir {
            Some(_) => !row.trip.has_ended,
            None => stops_today(row).is_some(),
        };
        let is_partial = |row: &TripRow| {
            let least = LEAST_SHARE_OF_STOPS * stops_today(row).unwrap_or(0) as f64;
            row.days.iter().all(|run| f64::from(run.stops) < least)
        };
        let last_date =
            |row: &TripRow| row.last_due.map_or(row.days[row.days.len() - 1].date, |due| due.0);
        Columns::default()
            .text(trip_loads::day_type, keys().map(|key| key.kind.0.name()))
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
            .text(trip_loads::season, keys().map(|key| texts.get(key.kind.1)))
            .date(trip_loads::last_date, trips.iter().map(last_date))
            .flag(trip_loads::is_running, trips.iter().map(is_running))
            .flag(trip_loads::is_partial, trips.iter().map(is_partial))
            .int(trip_loads::trips_in_hour, trips.iter().map(|row| row.last_due.map(|due| due.1)))
    }

    /// The rows of `trip_lineage`.
    pub(crate) fn lineage_columns(&self) -> Columns {
        let mut rows = Vec::from_iter(self.renamed.iter().map(|(&key, &dates)| (key, dates)));
        rows.sort_unstable();
        let then = || rows.iter().map(|((_, then, _), _)| then);
        let now = || rows.iter().map(|((.., now), _)| now);
        Columns::default()
            .text(trip_lineage::day_type, rows.iter().map(|((day_type, ..), _)| day_type.name()))
            .date(trip_lineage::first_date, rows.iter().map(|(_, dates)| dates.0))
            .date(trip_lineage::last_date, rows.iter().map(|(_, dates)| dates.1))
            .text(trip_lineage::trip_id, then().map(|trip| self.texts.get(trip.0)))
            .int(trip_lineage::departure_seconds, then().map(|trip| trip.1))
            .text(trip_lineage::current_trip_id, now().map(|trip| self.texts.get(trip.0)))
            .int(trip_lineage::current_departure_seconds, now().map(|trip| trip.1))
    }
}

/// Where a trip has several runs on a day, the fullest stands for it. Fragments are left out.
fn fullest_of_each_day<'a>(runs: impl Iterator<Item = &'a SeenRun> + Clone) -> Vec<SeenRun> {
    let longest = runs.clone().map(|run| run.stops).max().unwrap_or(0);
    let mut days: Vec<SeenRun> = Vec::new();
    for &run in runs.filter(|run| f64::from(run.stops) >= LEAST_SHARE_OF_STOPS * f64::from(longest))
    {
        match days.last_mut().filter(|last| last.date == run.date) {
            Some(last) if last.load_factor < run.load_factor => *last = run,
            Some(_) => {}
            None => days.push(run),
        }
    }
    days
}

/// Of the peak loads, on the straight line between the two nearest days.
fn percentile(days: &[SeenRun], share: f64) -> f64 {
    let mut loads = Vec::from_iter(days.iter().map(|run| run.peak_load));
    loads.sort_unstable_by(f64::total_cmp);
    let rank = share * (loads.len() - 1) as f64;
    let (below, above) = (loads[rank.floor() as usize], loads[rank.ceil() as usize]);
    below + rank.fract() * (above - below)
}

/// The stop whose peaks add up to the most riders.
fn usual_peak_stop(days: &[SeenRun]) -> [TextId; 2] {
    let mut riders: BTreeMap<[TextId; 2], f64> = BTreeMap::new();
    days.iter().for_each(|run| *riders.entry(run.peak_stop).or_default() += run.peak_load);
    riders.into_iter().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or_default().0
}
