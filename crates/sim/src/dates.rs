//! Which days to simulate.

use chrono::{Datelike, NaiveDate, Weekday};
use elbowroom_model::{Error, Result, Timetable};

const DEFAULT_DAYS: usize = 7;

/// A Monday, for networks that have no dates of their own.
const DEFAULT_START: NaiveDate = NaiveDate::from_ymd_opt(2024, 3, 4).unwrap();

/// How far into a timetable to look for its first full week.
const SEARCHED_DAYS: usize = 3660;

pub(crate) fn choose(
    timetable: Option<&Timetable>,
    start: Option<NaiveDate>,
    days: Option<usize>,
) -> Result<Vec<NaiveDate>> {
    let from = |start: NaiveDate| start.iter_days().take(days.unwrap_or(DEFAULT_DAYS));
    let Some(timetable) = timetable else {
        return Ok(from(start.unwrap_or(DEFAULT_START)).collect());
    };
    let (first, last) = timetable
        .date_range()
        .ok_or_else(|| Error::new("the timetable runs on no date; check its calendar"))?;
    let start = start.unwrap_or_else(|| first_full_day(timetable, first, last));
    let dates: Vec<_> = from(start).filter(|&date| days.is_some() || date <= last).collect();
    match dates.last() {
        Some(&end) if first <= start && end <= last => Ok(dates),
        end => Err(Error::new(format!(
            "the timetable covers {first} to {last}, but the simulation would cover {start} to {}; \
             change --start or --days",
            end.unwrap_or(&start)
        ))),
    }
}

/// Feeds often open with a few stray days, so this is the first Monday with nearly full service,
/// or failing that the first such day.
fn first_full_day(timetable: &Timetable, first: NaiveDate, last: NaiveDate) -> NaiveDate {
    let mut trips = vec![0; timetable.services.len()];
    for trip in &timetable.trips {
        trips[trip.service.index()] += 1;
    }
    let trips_on = |date| -> usize {
        let services = timetable.services.iter().zip(&trips);
        services.filter(|(service, _)| service.runs_on(date)).map(|(_, trips)| trips).sum()
    };
    let dates = first.iter_days().take(SEARCHED_DAYS).take_while(|&date| date <= last);
    let counted: Vec<_> = dates.map(|date| (date, trips_on(date))).collect();
    let most = counted.iter().map(|&(_, trips)| trips).max().unwrap_or(0);
    let mut full = counted.iter().filter(|&&(_, trips)| 5 * trips >= 4 * most).map(|day| day.0);
    full.clone().find(|date| date.weekday() == Weekday::Mon).or(full.next()).unwrap_or(first)
}
