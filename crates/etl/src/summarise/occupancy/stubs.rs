//! Finds the *stubs*: stored days that hold only a part of their day's riders.
//!
//! An export that is cut at another hour than 03:00 brings the edge of a neighbouring day with it,
//! and an upload may stop halfway. Such a day tells of the export, and not of the riders.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use elbowroom_model::Calendar;

use crate::state::{State, dates_of};

/// A day is set beside this many others, the nearest in time, as ridership drifts over the months.
const DAYS_COMPARED: usize = 5;
/// Of the usual size of a day of its type.
const LEAST_SHARE_OF_LIKE_DAYS: f64 = 0.5;
/// Where no other day is of its type. A real Sunday may have a tenth of a weekday's riders.
const LEAST_SHARE_OF_OTHER_DAYS: f64 = 0.05;
/// For a day with no rows in daytime. The days of a night network are all such, and alike.
const LEAST_SHARE_OF_NEIGHBOUR: f64 = 0.5;

#[derive(Clone, Copy)]
struct DaySize {
    date: NaiveDate,
    rows: u64,
    has_daytime: bool,
}

pub(super) fn find(state: &State, calendar: &Calendar) -> BTreeSet<NaiveDate> {
    let dates = dates_of(state);
    // Counters come and go between days, so counts tell a day's size only where there are no taps.
    let has_taps = state.real_days().any(|(_, day)| day.report.taps.legs > 0);
    let days = state.real_days().map(|(date, day)| DaySize {
        date,
        rows: if has_taps { day.report.taps.legs } else { day.report.counts },
        has_daytime: dates.get(&date).is_some_and(|dated| dated.rows.in_daytime > 0),
    });
    among(&Vec::from_iter(days), calendar)
}

fn among(days: &[DaySize], calendar: &Calendar) -> BTreeSet<NaiveDate> {
    // Spill-overs go first, or a weekly one would be the usual size of its day type.
    let rest: Vec<DaySize> = days.iter().copied().filter(|day| !is_spill_over(day, days)).collect();
    let mut stubs: BTreeSet<NaiveDate> = days.iter().map(|day| day.date).collect();
    for whole in rest.iter().filter(|day| !is_far_smaller(day, &rest, calendar)) {
        stubs.remove(&whole.date);
    }
    stubs
}

fn is_spill_over(day: &DaySize, days: &[DaySize]) -> bool {
    let mut neighbours = days.iter().filter(|other| day.days_from(other) == 1);
    !day.has_daytime && neighbours.any(|other| day.is_below(LEAST_SHARE_OF_NEIGHBOUR, other.rows))
}

fn is_far_smaller(day: &DaySize, days: &[DaySize], calendar: &Calendar) -> bool {
    let day_type = calendar.day_type(day.date);
    let others = days.iter().filter(|other| other.date != day.date);
    let alike = others.clone().filter(|other| calendar.day_type(other.date) == day_type);
    match usual_rows(day, alike.collect()) {
        Some(usual) => day.is_below(LEAST_SHARE_OF_LIKE_DAYS, usual),
        None => usual_rows(day, others.collect())
            .is_some_and(|usual| day.is_below(LEAST_SHARE_OF_OTHER_DAYS, usual)),
    }
}

/// The median of the nearest others. Of two middle ones it is the larger, as the other may be a stub.
fn usual_rows(day: &DaySize, mut others: Vec<&DaySize>) -> Option<u64> {
    others.sort_by_key(|other| day.days_from(other));
    others.truncate(DAYS_COMPARED);
    others.sort_by_key(|other| other.rows);
    others.get(others.len() / 2).map(|median| median.rows)
}

impl DaySize {
    fn days_from(&self, other: &Self) -> i64 {
        (self.date - other.date).num_days().abs()
    }

    fn is_below(&self, share: f64, rows: u64) -> bool {
        (self.rows as f64) < share * rows as f64
    }
}

#[cfg(test)]
mod tests {
    use chrono::Datelike;

    use super::*;

    /// Days of March 2024, whose 4th is a Monday, as `DAY:ROWS`. An `n` marks one with no daytime.
    fn stubs(days: &str) -> Vec<u32> {
        let days = days.split(' ').map(|day| {
            let (of_month, rows) = day.split_once(':').unwrap();
            DaySize {
                date: NaiveDate::from_ymd_opt(2024, 3, of_month.parse().unwrap()).unwrap(),
                rows: rows.trim_end_matches('n').parse().unwrap(),
                has_daytime: !rows.ends_with('n'),
            }
        });
        among(&Vec::from_iter(days), &Calendar::default()).iter().map(Datelike::day).collect()
    }

    #[test]
    fn the_edges_of_an_export_are_stubs_even_if_they_recur() {
        assert_eq!(stubs("3:90n 4:1000 8:1000 9:80n 10:90n 11:1000"), [3, 9, 10]);
    }

    #[test]
    fn a_day_far_smaller_than_its_like_is_a_stub() {
        assert_eq!(stubs("4:1000 5:499 6:1000 7:500"), [5]);
        assert_eq!(stubs("4:1000 5:10 6:10"), [5, 6]);
        assert_eq!(stubs("8:1000 9:20"), [9]);
    }

    #[test]
    fn quiet_sundays_night_networks_and_lone_days_are_whole() {
        for days in ["8:1000 10:100", "3:20 8:1000 10:20", "4:90n 5:100n 6:80n", "4:1n"] {
            assert!(stubs(days).is_empty(), "{days}");
        }
    }

    #[test]
    fn one_busy_day_makes_no_stubs_of_the_others() {
        assert!(stubs("4:100 5:900 6:100 7:100").is_empty());
    }
}
