//! Which patterns run in a band of one date.

use std::ops::Range;

use chrono::{NaiveDateTime, TimeDelta};
use elbowroom_model::{Calendar, Timetable, Trip, UnixTime, instant_of};

use crate::shared::allowed::Allowed;
use crate::shared::data::TransitData;

/// The start and the end of the band that a time lies in.
pub(super) fn band_around(calendar: &Calendar, local: NaiveDateTime) -> Range<NaiveDateTime> {
    let band = calendar.period(local).band;
    let start = local.date().and_time(calendar.bands[band]);
    let start = if start > local { start - TimeDelta::days(1) } else { start };
    let end = start.date().and_time(calendar.bands[(band + 1) % calendar.bands.len()]);
    start..if end <= start { end + TimeDelta::days(1) } else { end }
}

/// By pattern: whether the query may ride it. With a `band`, it needs a trip that is under way in
/// that. A pattern with no timed trip always runs, as nothing says when it does.
pub(super) fn patterns(
    data: &TransitData,
    timetable: &Timetable,
    band: Option<&Range<NaiveDateTime>>,
    allowed: &Allowed,
) -> Vec<bool> {
    let mut runs = vec![true; data.network().patterns.len()];
    for trip in &timetable.trips {
        runs[trip.pattern.index()] = false;
    }
    let mut note = |trip: &Trip| runs[trip.pattern.index()] |= allowed.trip(trip);
    match band {
        None => timetable.trips.iter().for_each(note),
        Some(band) => {
            let timezone = data.rules().timezone;
            let [start, end] = [band.start, band.end].map(|at| UnixTime(instant_of(at, timezone)));
            // A trip that only ends as the band starts gives no ride in it.
            timetable
                .trips_under_way(start..=end + -1, timezone)
                .filter(|dated| dated.start >= start || dated.end(timetable) > start)
                .for_each(|dated| note(&timetable.trips[dated.trip]));
        }
    }
    let patterns = data.network().patterns.iter().zip(runs);
    patterns.map(|(pattern, runs)| runs && allowed.line(pattern.line)).collect()
}
