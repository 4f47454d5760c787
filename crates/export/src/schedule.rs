//! Finds the scheduled trip of a run, and the date that GTFS gives it.
//!
//! Elbowroom's day turns at 03:00. A feed may write the same departure as 00:30 of the next date,
//! or as 27:30 of the date before.

use chrono::{Days, NaiveDate};
use elbowroom_model::{DatedTrip, Network, Pattern, Timetable, Timezone, Trip, TripIx, UnixTime};
use rustc_hash::FxHashMap;

/// A network with its timetable, looked up by ids.
pub(crate) struct Schedule<'a> {
    pub network: &'a Network,
    timetable: Option<&'a Timetable>,
    timezone: Timezone,
    patterns: FxHashMap<&'a str, &'a Pattern>,
    /// The departures of a frequency share their id.
    trips: FxHashMap<&'a str, Vec<TripIx>>,
    days_past_date: u64,
}

/// A trip on a date, with the timetable that it is in.
#[derive(Clone, Copy)]
pub(crate) struct Scheduled<'a> {
    pub dated: DatedTrip<UnixTime>,
    timetable: &'a Timetable,
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(
        network: &'a Network,
        timetable: Option<&'a Timetable>,
        timezone: Timezone,
    ) -> Self {
        let mut trips: FxHashMap<&str, Vec<TripIx>> = FxHashMap::default();
        for (index, trip) in timetable.iter().flat_map(|timetable| &timetable.trips).enumerate() {
            trips.entry(&trip.id).or_default().push(TripIx::new(index));
        }
        let patterns =
            network.patterns.iter().map(|pattern| (pattern.id.as_str(), pattern)).collect();
        let days_past_date = timetable.map_or(0, Timetable::days_past_date);
        Self { network, timetable, timezone, patterns, trips, days_past_date }
    }

    pub(crate) fn pattern(&self, id: &str) -> Option<&'a Pattern> {
        self.patterns.get(id).copied()
    }

    /// The departure of a trip on a pattern that is due at a position nearest to a Unix time.
    /// `None` if it has none within half a day.
    pub(crate) fn find(
        &self,
        trip_id: &str,
        pattern_id: &str,
        day: NaiveDate,
        (position, time): (usize, i64),
    ) -> Option<Scheduled<'a>> {
        const HALF_A_DAY: i64 = 12 * 3600;
        let timetable = self.timetable?;
        let trips = self.trips.get(trip_id)?.iter().copied();
        let trips = trips
            .filter(|&trip| self.network.patterns[timetable.trips[trip].pattern].id == pattern_id);
        let earlier =
            (0..=self.days_past_date + 1).map(|days| day.checked_sub_days(Days::new(days)));
        let dates = earlier.chain([day.succ_opt()]).flatten();
        let departures = dates
            .flat_map(|date| timetable.trips_on_among(date, self.timezone, trips.clone()))
            .map(|dated| Scheduled { dated, timetable });
        let apart = |scheduled: &Scheduled| (scheduled.departure(position) - time).abs();
        departures.min_by_key(apart).filter(|nearest| apart(nearest) < HALF_A_DAY)
    }

    /// How many trips each line, by its id, is due to run on a date.
    pub(crate) fn trips_by_line(&self, date: NaiveDate) -> FxHashMap<&'a str, usize> {
        let mut counts = FxHashMap::default();
        if let Some(timetable) = self.timetable {
            for dated in timetable.trips_on(date, self.timezone) {
                let line = self.network.patterns[timetable.trips[dated.trip].pattern].line;
                *counts.entry(self.network.lines[line].id.as_str()).or_default() += 1;
            }
        }
        counts
    }
}

impl<'a> Scheduled<'a> {
    pub(crate) fn trip(&self) -> &'a Trip {
        &self.timetable.trips[self.dated.trip]
    }

    /// The feed's `stop_sequence`.
    pub(crate) fn sequence(&self, position: usize) -> u32 {
        self.dated.stop_times(self.timetable)[position].sequence
    }

    /// Unix time.
    pub(crate) fn arrival(&self, position: usize) -> i64 {
        self.dated.arrival(self.timetable, position).0
    }

    /// Unix time.
    pub(crate) fn departure(&self, position: usize) -> i64 {
        self.dated.departure(self.timetable, position).0
    }

    /// Unix time.
    pub(crate) fn end(&self) -> i64 {
        self.dated.end(self.timetable).0
    }
}
