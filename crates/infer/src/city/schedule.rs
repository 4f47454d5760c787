//! The scheduled trips of one service day.

use chrono::{Days, NaiveDate};
use elbowroom_model::Timezone;
use elbowroom_model::{
    DAY, HOUR, PatternIx, SERVICE_DAY_START, StopTime, Timetable, Trip, TripIx, gtfs_origin,
};

use super::City;

/// A trip is the day's if it runs this near to it: vehicles are late, and clocks change.
const MARGIN: i32 = 2 * HOUR;
const EARLIEST_END: i32 = SERVICE_DAY_START as i32 - MARGIN;
const LATEST_START: i32 = SERVICE_DAY_START as i32 + DAY + MARGIN;

/// A trip on one date.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Departure {
    /// From the day's origin.
    pub start: i32,
    pub trip: TripIx,
}

pub struct Schedule<'a> {
    city: &'a City,
    timetable: &'a Timetable,
    /// By pattern, in order of time.
    departures: Vec<Vec<Departure>>,
}

impl<'a> Schedule<'a> {
    /// `None` if the network has no timetable for the date.
    pub fn new(city: &'a City, date: NaiveDate, timezone: Timezone) -> Option<Self> {
        let timetable = city.timetable.as_ref().filter(|timetable| timetable.covers(date))?;
        let mut departures = vec![Vec::new(); city.network.patterns.len()];
        // A service day also holds the last trips of the dates before, and the first of the next.
        let earlier = (0..=timetable.days_past_date().max(1))
            .map(|days| date.checked_sub_days(Days::new(days)));
        for gtfs_date in earlier.chain([date.succ_opt()]).flatten() {
            let shift = (gtfs_origin(gtfs_date, timezone) - gtfs_origin(date, timezone)) as i32;
            let running: Vec<bool> =
                timetable.services.iter().map(|service| service.runs_on(gtfs_date)).collect();
            for (index, trip) in timetable.trips.iter().enumerate() {
                let start = trip.start + shift;
                let end = timetable.end(trip) + shift;
                if running[trip.service.index()] && end >= EARLIEST_END && start <= LATEST_START {
                    departures[trip.pattern.index()]
                        .push(Departure { start, trip: TripIx::new(index) });
                }
            }
        }
        departures.iter_mut().for_each(|departures| departures.sort());
        Some(Self { city, timetable, departures })
    }

    /// When a trip is due to leave a position, or to reach its last.
    pub fn due(&self, departure: Departure, position: usize) -> i32 {
        let times = self.stop_times(departure);
        let time = times[position];
        departure.start + if position + 1 == times.len() { time.arrival } else { time.departure }
    }

    /// How long before [`Schedule::due`] it is due to arrive.
    pub(crate) fn dwell(&self, departure: Departure, position: usize) -> i32 {
        self.due(departure, position)
            - departure.start
            - self.stop_times(departure)[position].arrival
    }

    fn stop_times(&self, departure: Departure) -> &[StopTime] {
        &self.timetable.timings[self.timetable.trips[departure.trip].timing]
    }

    pub(crate) fn trip(&self, trip: TripIx) -> &Trip {
        &self.timetable.trips[trip]
    }

    /// In order of time.
    pub(crate) fn departures(&self, pattern: PatternIx) -> &[Departure] {
        &self.departures[pattern.index()]
    }

    /// The trips that start between two times.
    pub(crate) fn starting(&self, pattern: PatternIx, from: i32, to: i32) -> &[Departure] {
        let departures = self.departures(pattern);
        let departures = &departures[departures.partition_point(|trip| trip.start < from)..];
        &departures[..departures.partition_point(|trip| trip.start <= to)]
    }

    /// The departure with a trip's id that is due at a position nearest a time, if within `reach`.
    /// The departures of a frequency share their id.
    pub(crate) fn departure_of(
        &self,
        trip: TripIx,
        position: usize,
        time: i32,
        reach: i32,
    ) -> Option<Departure> {
        let Trip { id, pattern, .. } = self.trip(trip);
        let start = time - self.city.sequence(*pattern).seconds[position] as i32;
        let near = self.starting(*pattern, start - reach, start + reach).iter().copied();
        near.filter(|departure| self.trip(departure.trip).id == *id)
            .min_by_key(|&departure| (self.due(departure, position) - time).abs())
    }

    /// The trips that pass a position just before a time and just after it.
    pub(crate) fn around(
        &self,
        pattern: PatternIx,
        position: usize,
        time: i32,
        each_side: usize,
    ) -> &[Departure] {
        let departures = &self.departures[pattern.index()];
        let start = time - self.city.sequence(pattern).seconds[position] as i32;
        let next = departures.partition_point(|departure| departure.start < start);
        &departures[next.saturating_sub(each_side)..departures.len().min(next + each_side)]
    }
}
