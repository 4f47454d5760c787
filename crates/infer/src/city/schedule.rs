//! The scheduled trips of one service day.

use chrono::NaiveDate;
use elbowroom_model::{
    DAY, DatedTrip, PatternIx, SERVICE_DAY_START, ServiceDay, ServiceTime, Timetable, Timezone,
    Trip, TripIx,
};

use super::City;
use crate::parameters::Trips;

/// A trip on one date, on the clock of the day that is inferred.
pub(crate) type Departure = DatedTrip<ServiceTime>;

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
        let day = ServiceDay::new(date, timezone);
        let (start, margin) = (SERVICE_DAY_START as i32, Trips::default().margin);
        let hours = ServiceTime(start - margin)..=ServiceTime(start + DAY + margin);
        for departure in timetable.trips_under_way(hours, day) {
            departures[timetable.trips[departure.trip].pattern.index()].push(departure);
        }
        departures.iter_mut().for_each(|departures| departures.sort());
        Some(Self { city, timetable, departures })
    }

    /// When a trip is due to leave a position, or to reach its last.
    pub fn due(&self, departure: Departure, position: usize) -> i32 {
        let times = departure.stop_times(self.timetable);
        let time = times[position];
        departure.start.0 + if position + 1 == times.len() { time.arrival } else { time.departure }
    }

    /// How long before [`Schedule::due`] it is due to arrive.
    pub(crate) fn dwell(&self, departure: Departure, position: usize) -> i32 {
        self.due(departure, position)
            - departure.start.0
            - departure.stop_times(self.timetable)[position].arrival
    }

    pub(crate) fn trip(&self, trip: TripIx) -> &Trip {
        &self.timetable.trips[trip]
    }

    /// The trips of one block are driven by one vehicle. `None` if the timetable does not tell.
    pub(crate) fn block(&self, departure: Departure) -> Option<&str> {
        Some(self.trip(departure.trip).block.as_str()).filter(|block| !block.is_empty())
    }

    /// In order of time.
    pub(crate) fn departures(&self, pattern: PatternIx) -> &[Departure] {
        &self.departures[pattern.index()]
    }

    /// The trips that start between two times.
    pub(crate) fn starting(&self, pattern: PatternIx, from: i32, to: i32) -> &[Departure] {
        let departures = self.departures(pattern);
        let departures = &departures[departures.partition_point(|trip| trip.start.0 < from)..];
        &departures[..departures.partition_point(|trip| trip.start.0 <= to)]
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
        let next = departures.partition_point(|departure| departure.start.0 < start);
        &departures[next.saturating_sub(each_side)..departures.len().min(next + each_side)]
    }
}
