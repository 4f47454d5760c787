//! The timetable's usual week.

use std::cmp::Reverse;

use chrono::{Datelike, NaiveDate};
use elbowroom_model::{HOUR, PatternIx, Timetable, Trip};

use crate::Seconds;
use crate::schedule::SERVICE_DAY;

const SEARCHED_WEEKS: usize = 520;

/// Days of the week. Bit 0 is Monday.
pub(super) type Weekdays = u8;

pub(super) fn weekday_of(date: NaiveDate) -> Weekdays {
    1 << date.weekday().num_days_from_monday()
}

/// A trip that runs every week.
#[derive(Clone)]
pub(super) struct WeeklyTrip {
    /// It stays the same when the trip moves or gets another id.
    pub identity: usize,
    /// Its service is set when a version is made.
    pub trip: Trip,
    pub days: Weekdays,
    pub is_school_trip: bool,
}

/// The trips of the commonest week with nearly full service, and so of one with no holiday. Each
/// departure of a frequency becomes a trip of its own.
pub(super) fn usual_trips(timetable: &Timetable) -> Vec<WeeklyTrip> {
    let trips = || timetable.trips.iter().filter(|trip| SERVICE_DAY.contains(&trip.start));
    let mut trips_of_service = vec![0; timetable.services.len()];
    trips().for_each(|trip| trips_of_service[trip.service.index()] += 1);
    let days_of_service = usual_week(timetable, &trips_of_service);
    let running = trips().map(|trip| (trip, days_of_service[trip.service.index()]));
    let running = running.filter(|&(_, days)| days != 0).enumerate();
    let weekly = running.map(|(identity, (trip, days))| {
        let mut trip = trip.clone();
        if trip.from_frequency {
            trip.id = format!("{}@{}", trip.id, trip.start);
            trip.block.clear();
            (trip.from_frequency, trip.is_headway_only) = (false, false);
        }
        WeeklyTrip { identity, trip, days, is_school_trip: false }
    });
    weekly.collect()
}

/// By service.
fn usual_week(timetable: &Timetable, trips_of_service: &[u32]) -> Vec<Weekdays> {
    let (first, last) = timetable.date_range().unwrap_or_default();
    let week_from = |start: NaiveDate| {
        let days_of_service = timetable.services.iter().map(|service| {
            let dates = start.iter_days().take(7);
            dates.filter(|&date| service.runs_on(date)).map(weekday_of).sum()
        });
        Vec::<Weekdays>::from_iter(days_of_service)
    };
    let trips = |week: &[Weekdays]| -> u32 {
        week.iter().zip(trips_of_service).map(|(days, trips)| days.count_ones() * trips).sum()
    };
    let starts = first.iter_weeks().take(SEARCHED_WEEKS).take_while(|&start| start <= last);
    let mut weeks = Vec::from_iter(starts.map(week_from));
    let most = weeks.iter().map(|week| trips(week)).max().unwrap_or(0);
    weeks.retain(|week| 5 * trips(week) >= 4 * most);
    weeks.sort();
    let alike = weeks.chunk_by(|one, other| one == other);
    let commonest = alike.min_by_key(|alike| Reverse((alike.len(), trips(&alike[0]))));
    commonest.map_or_else(|| vec![0; trips_of_service.len()], |alike| alike[0].clone())
}

/// The seconds from a time back to the previous start on a pattern, and on to the next. Only trips
/// that run on some of the days count, and neither gap is over an hour.
pub(super) fn gaps_around<'a>(
    trips: impl IntoIterator<Item = &'a WeeklyTrip>,
    (pattern, days): (PatternIx, Weekdays),
    time: Seconds,
) -> [Seconds; 2] {
    let alike = trips.into_iter().filter(|own| own.trip.pattern == pattern && own.days & days != 0);
    alike.fold([HOUR; 2], |[before, after], own| match own.trip.start - time {
        ahead @ 1.. => [before, after.min(ahead)],
        behind => [before.min(-behind), after],
    })
}
