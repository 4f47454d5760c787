//! Finds the trips of today's timetable that a past run is evidence for.
//!
//! A run finds its trip by its scheduled time, never by the trip's id, so the evidence survives a
//! feed that renames the trips or moves them by a few minutes.

use chrono::NaiveDate;
use elbowroom_model::{Clock, DatedTrip, DayType, ServiceDay, Timetable, TripIx};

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
    let day = ServiceDay::of_24_hours(date);
    // A trip may be written under the date before or after, but the run's own date is likelier.
    let dates =
        Vec::from_iter([date].into_iter().chain(day.dates_around().filter(|&own| own != date)));
    loads.chunk_by(is_one_run).map(move |loads| {
        let trips =
            dates.iter().flat_map(|&own| trips_of(forecaster, timetable, day, own, &loads[0]));
        MatchedRun { loads, trips: trips.collect() }
    })
}

/// Among the trips of one date that are due when a load was: the nearest of those that ran, and the
/// nearest of each other season's. `day` is the load's clock.
fn trips_of(
    forecaster: &Forecaster,
    timetable: &Timetable,
    day: ServiceDay,
    date: NaiveDate,
    load: &HopLoad,
) -> Vec<(DayType, TripIx)> {
    let Some(scheduled) = load.scheduled else { return Vec::new() };
    let trips = &timetable.trips;
    let position = load.position as usize;
    let origin = day.origin_of(date);
    let day_type = forecaster.calendar.day_type(date);
    let same_trip = forecaster.parameters.same_trip;
    let calls_before = &forecaster.network.patterns[load.pattern].stops[..position];
    let usual = calls_before.iter().map(|call| call.minutes * 60.0).sum::<f64>() as f32 as i32;
    let first_from = |seconds: i32| {
        let start = scheduled + seconds - origin;
        trips.partition_point(|trip| (trip.pattern, trip.start) < (load.pattern, start))
    };
    // The slowest trip is taken to need twice the usual time to get here.
    let candidates = first_from(-2 * (usual + same_trip))..first_from(same_trip + 1);
    let near = candidates.map(TripIx::new).filter_map(|trip| {
        let dated = DatedTrip { start: origin + trips[trip].start, trip, date };
        let apart = (dated.departure(timetable, position) - scheduled).abs();
        let has_run = timetable.runs_on(trip, date);
        (apart <= same_trip && (has_run || forecaster.is_meant_for(&trips[trip], day_type)))
            .then_some((!has_run, apart, trip))
    });
    let mut near = Vec::from_iter(near);
    near.sort_unstable();
    let mut seasons = Vec::new();
    let mut found = Vec::new();
    for (is_other_season, _, trip) in near {
        let season = is_other_season.then_some(trips[trip].service);
        if !seasons.contains(&season) {
            seasons.push(season);
            let mut day_types = day_type.or_others().into_iter();
            let own = day_types.find(|&other| forecaster.is_meant_for(&trips[trip], other));
            found.extend(own.map(|own| (own, trip)));
        }
    }
    found
}
