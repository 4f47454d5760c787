//! Which stored days may be taken together. The night's summaries, the planner's answers and the
//! exports all choose their days here, and so agree.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_model::Calendar;

use crate::report::DayReport;

/// Fewer days than this do not tell what is usual.
pub const FEWEST_DAYS: usize = 3;

/// A large city has a million pairs of stops a day, so a night adds up only the latest week's.
pub const DAYS_OF_PAIRS: i64 = 7;

/// A run that was counted at a smaller share of the stops than its trip's longest is a fragment,
/// and says nothing of the trip's peak.
pub const LEAST_SHARE_OF_STOPS: f64 = 0.8;

/// A snapshot of an earlier release does not know how whole its days are until its next run. Until
/// then, one with a smaller share of the busiest day's rows is taken for a scrap.
const LEAST_SHARE_OF_BUSIEST: f64 = 0.2;

/// Among days of one type, those whose runs have all their riders, but for single lines'.
pub fn sound_days(days: Vec<&DayReport>) -> Vec<&DayReport> {
    best(days, |day| day.gaps.iter().all(|gap| gap.lines.is_some() || gap.has_sound_runs))
}

/// Among days of one type, those whose totals are whole, but for single lines'.
pub fn whole_days(days: Vec<&DayReport>) -> Vec<&DayReport> {
    best(sound_days(days), |day| day.gaps.iter().all(|gap| gap.lines.is_some()))
}

/// Among days of one type, those whose totals over all lines are whole.
pub fn complete_days(days: Vec<&DayReport>) -> Vec<&DayReport> {
    best(whole_days(days), |day| day.is_complete != Some(false))
}

/// Where no day is good, the others are all that there is to tell from, but for mere edges.
fn best(mut days: Vec<&DayReport>, is_good: fn(&DayReport) -> bool) -> Vec<&DayReport> {
    let size = |day: &DayReport| (day.taps.legs + day.counts) as f64;
    let busiest = days.iter().map(|day| size(day)).fold(1.0, f64::max);
    days.retain(|day| match day.is_complete {
        Some(_) => !day.is_edge() && day.taps.legs + day.runs > 0,
        None => size(day) >= LEAST_SHARE_OF_BUSIEST * busiest,
    });
    if days.iter().any(|day| is_good(day)) {
        days.retain(|day| is_good(day));
    }
    days
}

/// The season that stands for some days: the ordinary one, `None`, if it has enough of them to tell
/// what is usual, and else the one that has most.
pub fn main_season<'a>(days: &[&DayReport], calendar: &'a Calendar) -> Option<&'a str> {
    let mut counts: BTreeMap<Option<&str>, usize> = BTreeMap::new();
    days.iter().for_each(|day| *counts.entry(calendar.season(day.date)).or_default() += 1);
    let rank = |&(season, days): &(Option<&str>, usize)| {
        (season.is_none() && days >= FEWEST_DAYS, days, season.is_none())
    };
    counts.into_iter().max_by_key(rank).and_then(|(season, _)| season)
}

/// Whether a date is of another type than its day of the week.
pub fn is_holiday(date: NaiveDate, calendar: &Calendar) -> bool {
    calendar.day_type(date) != calendar.week.day_type(date)
}
