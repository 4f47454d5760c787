//! The trips that are meant to run, from the timetable or from generated headways.

use chrono::NaiveDate;
use elbowroom_model::{HOUR, Network, Pattern, PatternIx, ServiceDay, Timetable, TripIx};

use crate::Seconds;

/// Trips that start outside the service day are left out: nobody is about then.
pub(crate) const SERVICE_DAY: std::ops::Range<Seconds> = 3 * HOUR + 300..27 * HOUR;

/// What riders expect of a pattern whose headway is yet to be generated.
const ASSUMED_TRIPS_A_DAY: f64 = 60.0;

#[derive(Clone)]
pub(crate) struct PlannedTrip<'a> {
    /// `None` if the network has no timetable.
    pub trip: Option<TripIx>,
    pub pattern: PatternIx,
    /// The departure from each stop.
    pub times: Vec<Seconds>,
    /// The trips of one block are worked by one vehicle.
    pub block: Option<&'a str>,
}

pub(crate) fn from_timetable(timetable: &Timetable, date: NaiveDate) -> Vec<PlannedTrip<'_>> {
    let running = timetable.trips_on(date, ServiceDay::of_24_hours(date));
    running
        .map(|dated| (dated.trip, &timetable.trips[dated.trip]))
        .filter(|(_, trip)| SERVICE_DAY.contains(&trip.start))
        .map(|(index, trip)| PlannedTrip {
            trip: Some(index),
            pattern: trip.pattern,
            times: timetable.timings[trip.timing]
                .iter()
                .map(|t| trip.start + t.departure)
                .collect(),
            block: (!trip.from_frequency && !trip.block.is_empty()).then_some(&trip.block),
        })
        .collect()
}

/// The usual time from a pattern's first stop to each of its stops.
pub(crate) fn usual_times(pattern: &Pattern) -> Vec<Seconds> {
    let times = pattern.stops.iter().scan(0.0, |minutes, call| {
        let reached = *minutes;
        *minutes += call.minutes;
        Some((reached * 60.0_f64) as Seconds)
    });
    times.collect()
}

/// Each pattern's mean number of trips on these dates.
pub(crate) fn trips_a_day(
    network: &Network,
    timetable: Option<&Timetable>,
    dates: &[NaiveDate],
) -> Vec<f64> {
    let Some(timetable) = timetable else {
        return vec![ASSUMED_TRIPS_A_DAY; network.patterns.len()];
    };
    let share_of_days = timetable.services.iter().map(|service| {
        dates.iter().filter(|&&date| service.runs_on(date)).count() as f64 / dates.len() as f64
    });
    let share_of_days: Vec<_> = share_of_days.collect();
    let mut trips = vec![0.0; network.patterns.len()];
    for trip in timetable.trips.iter().filter(|trip| SERVICE_DAY.contains(&trip.start)) {
        trips[trip.pattern.index()] += share_of_days[trip.service.index()];
    }
    trips
}
