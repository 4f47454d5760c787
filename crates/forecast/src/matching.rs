//! Finds the trips of today's timetable that a past run is evidence for.
//!
//! A run finds its trip by its scheduled time, never by the trip's id, so the evidence survives a
//! feed that renames the trips or moves them by a few minutes.

use chrono::NaiveDate;
use elbowroom_model::{Clock, DayType, ServiceDay, Timetable, TripIx};

use crate::forecaster::Forecaster;
use crate::hops::HopLoad;

/// A trip that is due near a run.
#[derive(Clone, Copy)]
struct Candidate {
    trip: TripIx,
    /// That of the date that the trip is written under.
    day_type: DayType,
    has_run: bool,
    /// The seconds between the two, and whether the trip is written under another date.
    distance: (i32, bool),
}

/// The trips for which a load of some date is evidence, each with the day type of its forecast. The
/// trip that ran comes first.
///
/// Another trip at about that time shares the run only if it takes the first one's place for good,
/// as when a feed gives each period its own ids. A school day's trip and a holiday's take turns, and
/// so keep their riders apart.
pub(crate) fn match_trips(
    forecaster: &Forecaster,
    date: NaiveDate,
    load: &HopLoad,
) -> Vec<(DayType, TripIx)> {
    let Some(timetable) = forecaster.timetable else { return Vec::new() };
    let trips = &timetable.trips;
    let near = candidates(forecaster, timetable, date, load);
    let mut found = nearest(&near, |candidate| candidate.has_run);
    let ran = found.first().map(|candidate| &trips[candidate.trip]);
    found.extend(nearest(&near, |&Candidate { trip, day_type, has_run, .. }| {
        !has_run
            && forecaster.is_meant_for(&trips[trip], day_type)
            && ran.is_none_or(|ran| forecaster.comes_after(&trips[trip], ran))
    }));
    let with_day_type = found.into_iter().filter_map(|Candidate { trip, day_type, .. }| {
        let mut day_types = day_type.or_others().into_iter();
        Some((day_types.find(|&own| forecaster.is_meant_for(&trips[trip], own))?, trip))
    });
    with_day_type.collect()
}

/// The nearest that pass a test. Several may be as near.
fn nearest(near: &[Candidate], passes: impl Fn(&Candidate) -> bool) -> Vec<Candidate> {
    let passing = || near.iter().copied().filter(&passes);
    let least = passing().map(|candidate| candidate.distance).min();
    passing().filter(|candidate| Some(candidate.distance) == least).collect()
}

fn candidates(
    forecaster: &Forecaster,
    timetable: &Timetable,
    date: NaiveDate,
    load: &HopLoad,
) -> Vec<Candidate> {
    let Some(scheduled) = load.scheduled else { return Vec::new() };
    let trips = &timetable.trips;
    let position = load.position as usize;
    let same_trip = forecaster.parameters.same_trip;
    let calls_before = &forecaster.network.patterns[load.pattern].stops[..position];
    let usual = calls_before.iter().map(|call| call.minutes * 60.0).sum::<f64>() as f32 as i32;
    let day = ServiceDay::of_24_hours(date);
    let mut near = Vec::new();
    for own in day.dates_around() {
        let due = scheduled - day.origin_of(own);
        let first_from = |start: i32| {
            trips.partition_point(|trip| (trip.pattern, trip.start) < (load.pattern, start))
        };
        // The slowest trip is taken to need twice the usual time to get here.
        for trip in first_from(due - 2 * (usual + same_trip))..first_from(due + same_trip + 1) {
            let trip = TripIx::new(trip);
            let apart = (forecaster.due(&trips[trip], position) - due).abs();
            if apart <= same_trip {
                near.push(Candidate {
                    trip,
                    day_type: forecaster.calendar.day_type(own),
                    has_run: timetable.runs_on(trip, own),
                    distance: (apart, own != date),
                });
            }
        }
    }
    near
}
