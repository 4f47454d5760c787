//! Finds the trips of today's timetable that a past run is evidence for.
//!
//! A run finds its trip by its scheduled time, never by the trip's id, so the evidence survives a
//! feed that renames the trips or moves them by a few minutes.

use chrono::{NaiveDate, TimeDelta};
use elbowroom_model::{DAY, DayType, Timetable, Trip, TripIx};

use crate::forecaster::Forecaster;
use crate::hops::HopLoad;

/// A stretch of a run on one pattern.
pub(crate) struct MatchedRun<'a> {
    pub loads: &'a [HopLoad],
    /// Each with the day type of its forecast. The trip that ran comes first.
    pub trips: Vec<(DayType, TripIx)>,
}

/// `loads` are those of one date, run by run.
pub(crate) fn match_runs<'a>(
    forecaster: &Forecaster,
    timetable: &Timetable,
    date: NaiveDate,
    loads: &'a [HopLoad],
) -> impl Iterator<Item = MatchedRun<'a>> {
    let longest_hop = forecaster.parameters.longest_hop;
    let is_one_run = move |one: &HopLoad, next: &HopLoad| {
        let is_on_schedule = match (one.scheduled, next.scheduled) {
            (Some(one), Some(next)) => (0..longest_hop).contains(&(next - one)),
            (one, next) => one == next,
        };
        one.pattern == next.pattern && one.position < next.position && is_on_schedule
    };
    loads.chunk_by(is_one_run).map(move |loads| {
        // A trip's time counts from its own date, which may be the one before or after.
        let trips = [0, -1, 1].into_iter().filter_map(|shift| {
            let own_date = date.checked_add_signed(TimeDelta::days(shift.into()))?;
            let time = loads[0].scheduled? - shift * DAY;
            Some(trips_due_at(forecaster, timetable, own_date, time, &loads[0]))
        });
        MatchedRun { loads, trips: trips.flatten().collect() }
    })
}

/// The nearest of the trips that ran on the date, and the nearest of each other season's.
fn trips_due_at(
    forecaster: &Forecaster,
    timetable: &Timetable,
    date: NaiveDate,
    time: i32,
    load: &HopLoad,
) -> Vec<(DayType, TripIx)> {
    let trips = &timetable.trips;
    let position = load.position as usize;
    let day_type = forecaster.calendar.day_type(date);
    let same_trip = forecaster.parameters.same_trip;
    let calls_before = &forecaster.network.patterns[load.pattern].stops[..position];
    let usual = calls_before.iter().map(|call| call.minutes * 60.0).sum::<f64>() as f32 as i32;
    let first_from =
        |start| trips.partition_point(|trip| (trip.pattern, trip.start) < (load.pattern, start));
    // The slowest trip is taken to need twice the usual time to get here.
    let candidates = first_from(time - 2 * usual - 2 * same_trip)..first_from(time + same_trip + 1);
    let near = candidates.filter_map(|index| {
        let trip = &trips[index];
        let apart = (departure(timetable, trip, position) - time).abs();
        let has_run = timetable.services[trip.service].runs_on(date);
        (apart <= same_trip && (has_run || forecaster.is_meant_for(trip, day_type)))
            .then_some((!has_run, apart, index))
    });
    let mut near = Vec::from_iter(near);
    near.sort_unstable();
    let mut seasons = Vec::new();
    let mut found = Vec::new();
    for (is_other_season, _, index) in near {
        let trip = &trips[index];
        let season = is_other_season.then_some(trip.service);
        if !seasons.contains(&season) {
            seasons.push(season);
            let mut day_types = day_type.or_others().into_iter();
            let own = day_types.find(|&other| forecaster.is_meant_for(trip, other));
            found.extend(own.map(|own| (own, TripIx::new(index))));
        }
    }
    found
}

/// In seconds from the start of the trip's own date.
pub(crate) fn departure(timetable: &Timetable, trip: &Trip, position: usize) -> i32 {
    trip.start + timetable.timings[trip.timing][position].departure
}
