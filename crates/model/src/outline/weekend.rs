//! The weekend that a timetable keeps. It is Saturday and Sunday, unless most weeks clearly show one
//! of the others that countries have.

use std::collections::BTreeMap;
use std::ops::Range;

use chrono::{Datelike, Weekday};

use super::daily::DailyTrips;
use crate::Week;

/// A day is off if it runs less than this share of a working day's trips.
const LEAST_SHARE_KEPT: f64 = 0.8;
/// Saturday's riders differ even where its timetable hardly does. So a weekend has only one day if
/// its neighbour is at least this like a working day.
const SAME_TIMETABLE: f64 = 0.95;

pub(super) fn week_of(daily: &DailyTrips, serving: &[Range<usize>]) -> Week {
    let starts =
        serving.iter().flat_map(|days| (days.start..days.end.saturating_sub(6)).step_by(7));
    let mut shown = BTreeMap::new();
    let mut votes: BTreeMap<Week, usize> = BTreeMap::new();
    for start in starts {
        let offset = daily.date(start).weekday().num_days_from_monday() as usize;
        let days: [usize; 7] = std::array::from_fn(|weekday| start + (weekday + 7 - offset) % 7);
        let sets = days.map(|day| daily.days[day].set);
        let week = *shown.entry(sets).or_insert_with(|| shown_by(daily, days).unwrap_or_default());
        *votes.entry(week).or_default() += 1;
    }
    let weeks: usize = votes.values().sum();
    // In a single week, one day off may be a holiday.
    let is_shown = |&(week, votes): &(Week, usize)| {
        2 * votes > weeks && (votes > 1 || week.weekend().len() > 1)
    };
    votes.into_iter().find(is_shown).map_or_else(Week::default, |(week, _)| week)
}

/// `days` are from Monday to Sunday.
fn shown_by(daily: &DailyTrips, days: [usize; 7]) -> Option<Week> {
    use Weekday::{Fri, Sat, Sun, Thu};
    // Monday to Wednesday are working days everywhere.
    let working = daily.usual(&days[..3])?;
    let day = |weekday: Weekday| days[weekday.num_days_from_monday() as usize];
    let is_off = |weekday| {
        let kept = f64::from(daily.shared(day(weekday), working));
        kept < LEAST_SHARE_KEPT * f64::from(daily.trips(working))
    };
    let is_same = |weekday| daily.likeness(day(weekday), working) >= SAME_TIMETABLE;
    let mut weekend = match [Thu, Fri, Sat, Sun].map(is_off) {
        [_, true, true, false] => vec![Fri, Sat],
        [true, true, false, false] => vec![Thu, Fri],
        [false, true, false, false] if is_same(Sat) && is_same(Sun) => vec![Fri],
        [false, false, true, false] if is_same(Sun) => vec![Sat],
        [false, false, false, true] if is_same(Sat) => vec![Sun],
        _ => return None,
    };
    // The day with fewer trips is the day of rest.
    weekend.sort_by_key(|&weekday| std::cmp::Reverse(daily.trips(day(weekday))));
    Some(Week::with_weekend(&weekend))
}
