//! Which patterns run in a band of one date.

use std::ops::Range;

use chrono::{Days, NaiveDateTime, TimeDelta};
use elbowroom_model::{Calendar, Timetable, Timezone, gtfs_origin, instant_of};

use crate::shared::allowed::Allowed;
use crate::shared::data::Data;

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
    data: &Data,
    timetable: &Timetable,
    band: Option<&Range<NaiveDateTime>>,
    allowed: &Allowed,
) -> Vec<bool> {
    let dates = band.map(|band| dates_of(timetable, band, data.rules().timezone));
    let mut runs: Vec<bool> =
        data.network().patterns.iter().map(|pattern| allowed.line(pattern.line)).collect();
    for trips in timetable.trips.chunk_by(|one, other| one.pattern == other.pattern) {
        runs[trips[0].pattern.index()] &=
            trips.iter().filter(|trip| allowed.trip(trip)).any(|trip| {
                let (start, end) =
                    (i64::from(trip.start), i64::from(timetable.end(trip).max(trip.start + 1)));
                let is_in_band = |(services, band): &DateOfBand| {
                    services[trip.service.index()] && start < band.end && end > band.start
                };
                dates.as_ref().is_none_or(|dates| dates.iter().any(is_in_band))
            });
    }
    runs
}

/// Which services run on a date, and the band in seconds from that date's origin.
type DateOfBand = (Vec<bool>, Range<i64>);

fn dates_of(
    timetable: &Timetable,
    band: &Range<NaiveDateTime>,
    timezone: Timezone,
) -> Vec<DateOfBand> {
    let (start, end) = (instant_of(band.start, timezone), instant_of(band.end, timezone));
    let first = band.start.date() - Days::new(timetable.days_past_date() + 1);
    let dates = first.iter_days().take_while(|&date| date <= band.end.date()).map(|date| {
        let origin = gtfs_origin(date, timezone);
        (
            timetable.services.iter().map(|service| service.runs_on(date)).collect(),
            start - origin..end - origin,
        )
    });
    dates.collect()
}
