//! The trips of each date of a timetable, as sets that are quick to compare.

use std::ops::Range;

use chrono::{Days, NaiveDate};
use rustc_hash::FxHashMap;

use crate::{Network, StopIx, Timetable};

/// A *day* is a date's number, counted from the timetable's first date.
pub(super) struct DailyTrips {
    first: NaiveDate,
    pub days: Vec<Day>,
    /// Each is listed once, however many dates have it.
    sets: Vec<Departures>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Day {
    /// Two days with the same number have the same trips.
    pub set: usize,
    /// A service starts on it, has ended the day before, or has an exception.
    pub is_change: bool,
    pub has_exception: bool,
    /// `calendar_dates.txt` takes a service off.
    pub has_removal: bool,
}

/// A bit for each departure. Trips with the same stops and start are one departure.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Departures {
    bits: Vec<u64>,
    count: u32,
}

impl DailyTrips {
    /// `None` if no trip ever runs.
    pub(super) fn new(network: &Network, timetable: &Timetable) -> Option<Self> {
        let (first, last) = timetable.bounded_date_range()?;
        let days = vec![Day::default(); (last - first).num_days() as usize + 1];
        let mut daily = Self { first, days, sets: Vec::new() };
        daily.mark_changes(timetable);
        let (by_service, departures) = departures_by_service(network, timetable);
        let mut numbers: FxHashMap<Departures, usize> = FxHashMap::default();
        let mut last_change = 0;
        for (day, date) in first.iter_days().enumerate().take(daily.days.len()) {
            if daily.days[day].is_change {
                last_change = day;
            }
            if day - last_change > 7 {
                daily.days[day].set = daily.days[day - 7].set;
                continue;
            }
            let mut bits = vec![0_u64; departures.div_ceil(64)];
            let services = timetable.services.iter().zip(&by_service);
            let running = services.filter(|(service, _)| service.runs_on(date));
            for &departure in running.flat_map(|(_, departures)| departures) {
                bits[departure / 64] |= 1 << (departure % 64);
            }
            let count = bits.iter().map(|word| word.count_ones()).sum();
            daily.days[day].set =
                *numbers.entry(Departures { bits, count }).or_insert_with_key(|set| {
                    daily.sets.push(set.clone());
                    daily.sets.len() - 1
                });
        }
        daily.sets.iter().any(|set| set.count > 0).then_some(daily)
    }

    fn mark_changes(&mut self, timetable: &Timetable) {
        let mut mark = |date: NaiveDate, has_exception: bool, has_removal: bool| {
            let number = usize::try_from((date - self.first).num_days()).ok();
            if let Some(day) = number.and_then(|number| self.days.get_mut(number)) {
                day.is_change = true;
                day.has_exception |= has_exception;
                day.has_removal |= has_removal;
            }
        };
        for service in &timetable.services {
            mark(service.first, false, false);
            service.last.succ_opt().into_iter().for_each(|date| mark(date, false, false));
            service.added.iter().for_each(|&date| mark(date, true, false));
            service.removed.iter().for_each(|&date| mark(date, true, true));
        }
    }

    pub(super) fn date(&self, day: usize) -> NaiveDate {
        self.first + Days::new(day as u64)
    }

    pub(super) fn trips(&self, day: usize) -> u32 {
        self.sets[self.days[day].set].count
    }

    /// The trips that run on both days.
    pub(super) fn shared(&self, one: usize, other: usize) -> u32 {
        let [one, other] = [one, other].map(|day| &self.sets[self.days[day].set].bits);
        one.iter().zip(other).map(|(one, other)| (one & other).count_ones()).sum()
    }

    /// The share of the fuller day's trips that the other has too: 1 for the same trips, or for none.
    pub(super) fn likeness(&self, one: usize, other: usize) -> f64 {
        match self.days[one].set == self.days[other].set {
            true => 1.0,
            false => {
                let most = self.trips(one).max(self.trips(other));
                f64::from(self.shared(one, other)) / f64::from(most)
            }
        }
    }

    /// The day that stands for some days: one with their median number of trips, and of those one
    /// with the commonest trips. A few holidays among them do not change it.
    pub(super) fn usual(&self, days: &[usize]) -> Option<usize> {
        let mut days = days.to_vec();
        days.sort_by_key(|&day| (self.trips(day), self.days[day].set));
        let median = self.trips(*days.get(days.len() / 2)?);
        days.retain(|&day| self.trips(day) == median);
        let same = days.chunk_by(|&one, &other| self.days[one].set == self.days[other].set);
        same.max_by_key(|days| days.len()).map(|days| days[0])
    }

    /// The first seven days in a row that have the most trips, or all days if there are fewer.
    pub(super) fn busiest_week(&self) -> Range<usize> {
        let length = self.days.len().min(7);
        let mut trips: u64 = (0..length).map(|day| u64::from(self.trips(day))).sum();
        let mut busiest = (trips, 0);
        for next in length..self.days.len() {
            trips = trips + u64::from(self.trips(next)) - u64::from(self.trips(next - length));
            if trips > busiest.0 {
                busiest = (trips, next + 1 - length);
            }
        }
        busiest.1..busiest.1 + length
    }
}

/// The numbers of each service's departures, and how many there are in all. Routes are left aside,
/// as some feeds give Sunday's trips routes of their own.
fn departures_by_service(network: &Network, timetable: &Timetable) -> (Vec<Vec<usize>>, usize) {
    let mut ways: FxHashMap<Vec<StopIx>, usize> = FxHashMap::default();
    let way_of_pattern = Vec::from_iter(network.patterns.iter().map(|pattern| {
        let next = ways.len();
        *ways.entry(pattern.stops.iter().map(|call| call.stop).collect()).or_insert(next)
    }));
    let mut numbers = FxHashMap::default();
    let mut by_service = vec![Vec::new(); timetable.services.len()];
    for trip in &timetable.trips {
        let next = numbers.len();
        let departure = (way_of_pattern[trip.pattern.index()], trip.start);
        by_service[trip.service.index()].push(*numbers.entry(departure).or_insert(next));
    }
    (by_service, numbers.len())
}
