//! Finds the scheduled trip of a run, and the date that GTFS gives it.
//!
//! Elbowroom's day turns at 03:00. A feed may write the same departure as 00:30 of the next date,
//! or as 27:30 of the date before.

use chrono::{Days, NaiveDate};
use elbowroom_model::{Network, Pattern, StopTime, Timetable, Timezone, Trip, gtfs_origin};
use rustc_hash::FxHashMap;

/// A network with its timetable, looked up by ids.
pub(crate) struct Schedule<'a> {
    pub network: &'a Network,
    timetable: Option<&'a Timetable>,
    timezone: Timezone,
    patterns: FxHashMap<&'a str, &'a Pattern>,
    /// The departures of a frequency share their id.
    trips: FxHashMap<&'a str, Vec<&'a Trip>>,
    days_past_date: u64,
}

/// A trip on a date.
#[derive(Clone, Copy)]
pub(crate) struct Scheduled<'a> {
    pub trip: &'a Trip,
    pub date: NaiveDate,
    /// Unix time.
    start: i64,
    pub times: &'a [StopTime],
}

impl<'a> Schedule<'a> {
    pub(crate) fn new(
        network: &'a Network,
        timetable: Option<&'a Timetable>,
        timezone: Timezone,
    ) -> Self {
        let mut trips: FxHashMap<&str, Vec<&Trip>> = FxHashMap::default();
        for trip in timetable.iter().flat_map(|timetable| &timetable.trips) {
            trips.entry(&trip.id).or_default().push(trip);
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
        let trips = self.trips.get(trip_id)?;
        let earlier =
            (0..=self.days_past_date + 1).map(|days| day.checked_sub_days(Days::new(days)));
        let departures = earlier.chain([day.succ_opt()]).flatten().flat_map(|date| {
            let origin = gtfs_origin(date, self.timezone);
            let running = trips.iter().filter(move |trip| {
                timetable.services[trip.service].runs_on(date)
                    && self.network.patterns[trip.pattern].id == pattern_id
            });
            running.map(move |&trip| Scheduled {
                trip,
                date,
                start: origin + i64::from(trip.start),
                times: &timetable.timings[trip.timing],
            })
        });
        let apart = |scheduled: &Scheduled| (scheduled.departure(position) - time).abs();
        departures.min_by_key(apart).filter(|nearest| apart(nearest) < HALF_A_DAY)
    }

    /// How many trips each line, by its id, is due to run on a date.
    pub(crate) fn trips_by_line(&self, date: NaiveDate) -> FxHashMap<&'a str, usize> {
        let mut counts = FxHashMap::default();
        if let Some(timetable) = self.timetable {
            for trip in
                timetable.trips.iter().filter(|trip| timetable.services[trip.service].runs_on(date))
            {
                let line = self.network.patterns[trip.pattern].line;
                *counts.entry(self.network.lines[line].id.as_str()).or_default() += 1;
            }
        }
        counts
    }
}

impl Scheduled<'_> {
    /// Unix time.
    pub(crate) fn arrival(&self, position: usize) -> i64 {
        self.start + i64::from(self.times[position].arrival)
    }

    /// Unix time.
    pub(crate) fn departure(&self, position: usize) -> i64 {
        self.start + i64::from(self.times[position].departure)
    }
}
