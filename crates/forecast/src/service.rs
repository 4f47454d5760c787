//! Which patterns run in which periods.

use chrono::{NaiveDate, TimeDelta, Timelike};
use elbowroom_model::{
    Calendar, DAY, DayType, Period, Profile, SERVICE_DAY_START, Service, Timetable,
};

use crate::parameters::Parameters;

/// A calendar that runs for ever shows all its regular day types within this many dates.
const MOST_DATES: usize = 3000;
/// A trip's service day can be the date before its own, or up to this many after.
const LATEST_SHIFT: i64 = 3;

/// The day types for which a service's trips are meant. There is one at least, if it ever runs.
pub fn own_day_types(service: &Service, calendar: &Calendar, parameters: &Parameters) -> [bool; 3] {
    let regular = day_types(&Service { added: Vec::new(), ..service.clone() }, calendar, 0);
    let Some((&first, &last)) = service.added.first().zip(service.added.last()) else {
        return regular;
    };
    let (first, last) = match service.weekdays {
        0 => (first, last),
        _ => (first.min(service.first), last.max(service.last)),
    };
    let shares = DayType::ALL.map(|day_type| {
        let is_of_type = |date: &NaiveDate| calendar.day_type(*date) == day_type;
        let span = first.iter_days().take_while(|&date| date <= last).take(MOST_DATES);
        let added = service.added.iter().copied().filter(is_of_type).count();
        added as f64 / span.filter(is_of_type).count().max(1) as f64
    });
    let least = match regular.contains(&true) {
        true => parameters.least_share_of_dates,
        false => shares.into_iter().fold(0.0, f64::max).min(parameters.least_share_of_dates),
    };
    std::array::from_fn(|day_type| regular[day_type] || shares[day_type] >= least)
}

/// Whether the service has a date on which, `shift` days later, it is each day type.
fn day_types(service: &Service, calendar: &Calendar, shift: i64) -> [bool; 3] {
    let mut found = [false; 3];
    let shift = TimeDelta::days(shift);
    let holidays =
        calendar.special_days().into_keys().filter_map(|holiday| holiday.checked_sub_signed(shift));
    let exceptions =
        holidays.filter(|&date| service.runs_on(date)).chain(service.added.iter().copied());
    let dates = service.dates().take(MOST_DATES).chain(exceptions);
    for date in dates.filter_map(|date| date.checked_add_signed(shift)) {
        found[calendar.day_type(date) as usize] = true;
    }
    found
}

/// Empties each pattern in the periods that none of its trips overlaps. A pattern with no timed
/// trip stays in all, as nothing says when it runs.
pub(crate) fn only_running(
    mut profiles: Vec<Profile>,
    timetable: &Timetable,
    calendar: &Calendar,
) -> Vec<Profile> {
    let shifted = |service| {
        Vec::from_iter((-1..=LATEST_SHIFT).map(|shift| day_types(service, calendar, shift)))
    };
    let day_types: Vec<_> = timetable.services.iter().map(shifted).collect();
    let boundaries: Vec<i64> = calendar
        .bands
        .iter()
        .map(|start| start.num_seconds_from_midnight().into())
        .chain([SERVICE_DAY_START])
        .collect();
    let day = i64::from(DAY);
    for trips in timetable.trips.chunk_by(|one, other| one.pattern == other.pattern) {
        let mut runs = vec![false; profiles.len()];
        for trip in trips {
            let mut time = i64::from(trip.start);
            let end = i64::from(timetable.end(trip).max(trip.start + 1));
            while time < end {
                let shift = (time - SERVICE_DAY_START).div_euclid(day).clamp(-1, LATEST_SHIFT);
                for day_type in DayType::ALL.into_iter().filter(|&day_type| {
                    day_types[trip.service.index()][(shift + 1) as usize][day_type as usize]
                }) {
                    runs[calendar.index(Period { day_type, band: calendar.band(time) })] = true;
                }
                time += boundaries
                    .iter()
                    .map(|boundary| (boundary - time - 1).rem_euclid(day) + 1)
                    .min()
                    .unwrap_or(day);
            }
        }
        profiles
            .iter_mut()
            .zip(runs)
            .filter(|(_, runs)| !runs)
            .for_each(|(profile, _)| profile.patterns[trips[0].pattern.index()].clear());
    }
    profiles
}
