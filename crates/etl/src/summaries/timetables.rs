//! Which trip of today's timetable each trip of some past days has become.

use std::collections::BTreeMap;

use chrono::{Datelike, Days, NaiveDate};
use elbowroom_model::lineage::{Aliases, ScheduledTrip, Subject, heirs};
use elbowroom_model::{
    Calendar, DAY, DayType, HOUR, Network, Pattern, Service, Timetable, Trip, TripIx,
};
use rustc_hash::FxHashMap;

/// How far past the last day a trip's dates are looked at.
const DAYS_AHEAD: Days = Days::new(400);
/// A trip has only ended if its feed goes on this long without it, and it so has missed its turn.
const WEEK: i64 = 7;

/// A timetable that some of the days ran on, or today's.
pub(crate) struct Version<'a> {
    pub network: &'a Network,
    pub timetable: &'a Timetable,
    /// The first and last date on which it is in force.
    pub in_force: (NaiveDate, NaiveDate),
    /// A day that ran on it, by which its ids are looked up.
    pub day: Option<NaiveDate>,
    pub is_todays: bool,
}

/// A trip of one version, on the days of one type.
struct Entry<'a> {
    trip: &'a Trip,
    version: usize,
    /// The entry that it has become, which may be itself.
    heir: usize,
    /// A number for its line, its direction and the hour in which it sets out.
    hour: usize,
    has_ended: bool,
}

/// What a trip has become.
#[derive(Clone, Copy)]
pub(super) struct Heir<'a> {
    pub number: usize,
    pub id: &'a str,
    /// The seconds by which it sets out later.
    pub moved: i32,
    pub has_ended: bool,
}

/// The last of some days on which a trip was due, and how many of its line were due in the same
/// direction and hour.
pub(super) type LastDue = (NaiveDate, i32);

#[derive(Default)]
pub(crate) struct Timetables<'a> {
    versions: Vec<Version<'a>>,
    /// The version of each of the days that has one.
    of_day: BTreeMap<NaiveDate, usize>,
    /// By version. The departures of a frequency share their id.
    by_id: Vec<FxHashMap<&'a str, Vec<TripIx>>>,
    /// By day type.
    entries: [Vec<Entry<'a>>; 3],
    /// By day type, version and trip.
    entry_of: [Vec<Vec<Option<usize>>>; 3],
}

/// When a service runs on the days of one type.
#[derive(Clone, Copy)]
struct Dates {
    weekdays: u8,
    planned: (NaiveDate, NaiveDate),
    in_force: (NaiveDate, NaiveDate),
}

/// What is known of a version's pattern today.
struct Way<'a> {
    pattern: usize,
    direction: usize,
    feed: &'a str,
    /// The first position at which it still calls, and today's seconds from the start to there.
    first_call: (usize, i32),
}

impl<'a> Timetables<'a> {
    /// A trip has ended if it runs on no date after the last of the days.
    pub(crate) fn new(
        versions: Vec<Version<'a>>,
        of_day: BTreeMap<NaiveDate, usize>,
        today: &'a Network,
        aliases: &'a Aliases,
        calendar: &Calendar,
    ) -> Self {
        let Some((&first, &last)) = of_day.keys().next().zip(of_day.keys().next_back()) else {
            return Self::default();
        };
        let end = versions.iter().map(|version| version.in_force.0).fold(last, NaiveDate::max);
        let end = end.checked_add_days(DAYS_AHEAD).unwrap_or(end);
        let dates = Vec::from_iter(first.iter_days().take_while(|&date| date <= end));
        let mut numbers = Numbers::default();
        let ways =
            Vec::from_iter(versions.iter().map(|version| numbers.ways(version, today, aliases)));
        let mut all = Self { of_day, ..Self::default() };
        for day_type in DayType::ALL {
            let dates = dates.iter().copied().filter(|&date| calendar.day_type(date) == day_type);
            all.add_type(day_type, &Vec::from_iter(dates), &versions, &ways, last);
        }
        for version in &versions {
            let mut by_id: FxHashMap<&str, Vec<TripIx>> = FxHashMap::default();
            for (at, trip) in version.timetable.trips.iter().enumerate() {
                by_id.entry(&trip.id).or_default().push(TripIx::new(at));
            }
            all.by_id.push(by_id);
        }
        Self { versions, ..all }
    }

    fn add_type(
        &mut self,
        day_type: DayType,
        dates: &[NaiveDate],
        versions: &[Version<'a>],
        ways: &[Vec<Way>],
        last_day: NaiveDate,
    ) {
        let entries = &mut self.entries[day_type as usize];
        let mut scheduled = Vec::new();
        let mut hours: FxHashMap<(usize, i32), usize> = FxHashMap::default();
        let mut feed_ends: FxHashMap<&str, Option<NaiveDate>> = FxHashMap::default();
        let todays = versions.iter().find(|version| version.is_todays);
        for (number, (version, ways)) in versions.iter().zip(ways).enumerate() {
            let timetable: &'a Timetable = version.timetable;
            let services = timetable.services.iter();
            let services =
                Vec::from_iter(services.map(|service| Dates::of(service, dates, version.in_force)));
            let entry_of = timetable.trips.iter().map(|trip| {
                let Dates { weekdays, planned, in_force } = services[trip.service.index()]?;
                let way = &ways[trip.pattern.index()];
                let (position, seconds) = way.first_call;
                let to_call =
                    timetable.timings[trip.timing].get(position).map_or(0, |time| time.departure);
                let feed_end = feed_ends
                    .entry(way.feed)
                    .or_insert_with(|| Some(todays?.timetable.date_range_of(way.feed)?.1));
                let has_missed_its_turn =
                    feed_end.is_none_or(|end| (end - in_force.1).num_days() >= WEEK);
                let is_replaced = !version.is_todays && version.in_force.1 <= last_day;
                let has_ended = in_force.1 <= last_day && (has_missed_its_turn || is_replaced);
                let count = hours.len();
                entries.push(Entry {
                    trip,
                    version: number,
                    heir: entries.len(),
                    hour: *hours.entry((way.direction, trip.start / HOUR)).or_insert(count),
                    has_ended,
                });
                scheduled.push(ScheduledTrip {
                    id: &trip.id,
                    version: number,
                    pattern: way.pattern,
                    start: trip.start + to_call - seconds,
                    weekdays,
                    planned,
                    in_force,
                    goes_on: version.is_todays && !has_ended,
                });
                Some(entries.len() - 1)
            });
            self.entry_of[day_type as usize].push(entry_of.collect());
        }
        entries.iter_mut().zip(heirs(&scheduled)).for_each(|(entry, heir)| entry.heir = heir);
    }

    /// Of the trip that a run of a day was matched to. `departure` is in seconds from any midnight.
    pub(super) fn heir(
        &self,
        date: NaiveDate,
        day_type: DayType,
        id: &str,
        departure: i32,
    ) -> Option<Heir<'a>> {
        let version = *self.of_day.get(&date)?;
        let trips = &self.versions[version].timetable.trips;
        let apart = |trip: &&TripIx| {
            (trips[**trip].start - departure + DAY / 2).rem_euclid(DAY).abs_diff(DAY / 2)
        };
        let trip = self.by_id[version].get(id)?.iter().min_by_key(apart)?;
        let entries = &self.entries[day_type as usize];
        let own = &entries[self.entry_of[day_type as usize][version][trip.index()]?];
        let heir = &entries[own.heir];
        let moved = heir.trip.start - own.trip.start;
        Some(Heir { number: own.heir, id: &heir.trip.id, moved, has_ended: heir.has_ended })
    }

    /// By [`Heir::number`]. `dates` are of one type, and in order.
    pub(super) fn last_due(&self, day_type: DayType, dates: &[NaiveDate]) -> Vec<Option<LastDue>> {
        let entries = &self.entries[day_type as usize];
        let mut last = vec![None; entries.len()];
        for (&date, &version) in dates.iter().filter_map(|date| self.of_day.get_key_value(date)) {
            let services = self.versions[version].timetable.services.iter();
            let is_running = Vec::from_iter(services.map(|service| service.runs_on(date)));
            let due = entries
                .iter()
                .filter(|entry| entry.version == version && is_running[entry.trip.service.index()]);
            let mut in_hour = vec![0; entries.len()];
            due.clone().for_each(|entry| in_hour[entries[entry.heir].hour] += 1);
            due.for_each(|entry| {
                last[entry.heir] = Some((date, in_hour[entries[entry.heir].hour]))
            });
        }
        last
    }
}

impl Dates {
    /// Among `dates`, which are in order. `None` if it never runs while its version is in force.
    fn of(
        service: &Service,
        dates: &[NaiveDate],
        (from, to): (NaiveDate, NaiveDate),
    ) -> Option<Self> {
        let regular = if service.weekdays == 0 { &[] } else { dates };
        let added = service.added.iter().filter(|date| dates.binary_search(date).is_ok());
        let all = regular.iter().filter(|&&date| service.runs_on(date)).chain(added);
        let all = Vec::from_iter(all.copied());
        let in_force = || all.iter().copied().filter(|date| (from..=to).contains(date));
        Some(Self {
            in_force: (in_force().min()?, in_force().max()?),
            planned: (*all.iter().min()?, *all.iter().max()?),
            weekdays: all
                .iter()
                .fold(0, |days, date| days | 1 << date.weekday().num_days_from_monday()),
        })
    }
}

/// A number for each pattern and for each direction of a line, by today's ids.
#[derive(Default)]
struct Numbers<'a> {
    patterns: FxHashMap<&'a str, usize>,
    directions: FxHashMap<(&'a str, &'a str), usize>,
}

impl<'a> Numbers<'a> {
    fn ways(
        &mut self,
        version: &Version<'a>,
        today: &'a Network,
        aliases: &'a Aliases,
    ) -> Vec<Way<'a>> {
        let todays: FxHashMap<&str, &Pattern> =
            today.patterns.iter().map(|pattern| (pattern.id.as_str(), pattern)).collect();
        let network: &'a Network = version.network;
        let ways = network.patterns.iter().map(|own| {
            let day = version.day;
            let id = day
                .map_or(own.id.as_str(), |day| aliases.current_id(day, Subject::Pattern, &own.id));
            let now = todays.get(id).copied();
            let mut calls = day.into_iter().flat_map(|day| aliases.on(day, Subject::Call, &own.id));
            let first_call = calls.find_map(|call| {
                let before = now?.stops.get(..call.current_position?)?;
                Some((
                    call.position?,
                    (60.0 * before.iter().map(|call| call.minutes).sum::<f64>()) as i32,
                ))
            });
            let line = now.map_or(&network.lines[own.line], |now| &today.lines[now.line]);
            // A pattern with no direction is one of its own.
            let direction = now.map(|now| now.direction.as_str()).filter(|name| !name.is_empty());
            let (patterns, directions) = (self.patterns.len(), self.directions.len());
            Way {
                pattern: *self.patterns.entry(id).or_insert(patterns),
                direction: *self
                    .directions
                    .entry((&line.id, direction.unwrap_or(id)))
                    .or_insert(directions),
                feed: &line.feed,
                first_call: first_call.unwrap_or_default(),
            }
        });
        ways.collect()
    }
}
