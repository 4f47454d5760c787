//! Which dates come from a wrong clock. A date is judged against the rest of the data.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use elbowroom_infer::parameters::Dates;

use super::files::{DayRows, Input};
use super::history::State;

#[derive(Clone, Copy, Default)]
pub(crate) struct Dated {
    pub date: NaiveDate,
    pub rows: DayRows,
    /// Whether it is the busiest day of some file, and so what that file was exported for.
    pub is_exported: bool,
}

#[derive(Default)]
pub(crate) struct JudgedDates {
    pub wrong: BTreeSet<NaiveDate>,
    /// The dates that no single wrong clock could have made, in order.
    pub solid: Vec<NaiveDate>,
}

/// The dates with taps or counts. Positions alone make no day: every load would be unknown.
pub(crate) fn dates_of(state: &State) -> BTreeMap<NaiveDate, Dated> {
    let mut dates: BTreeMap<NaiveDate, Dated> = BTreeMap::new();
    for file in state.files_in_use().filter(|file| file.input != Input::Positions) {
        let busiest = file.busiest_day();
        for (&date, &rows) in &file.days {
            let dated = dates.entry(date).or_insert(Dated { date, ..Dated::default() });
            dated.rows.add(rows);
            dated.is_exported |= busiest == Some(date);
        }
    }
    dates
}

pub(crate) fn judge_dates(
    dates: &BTreeMap<NaiveDate, Dated>,
    limits: &Dates,
    today: NaiveDate,
) -> JudgedDates {
    let days: Vec<Dated> = dates.values().copied().collect();
    let eras: Vec<&[Dated]> =
        days.chunk_by(|one, next| (next.date - one.date).num_days() <= limits.era_gap).collect();
    // One busy validator must not outvote a fleet, nor the future the past.
    let weight = |era: &[Dated]| {
        let sum =
            |figure: fn(&DayRows) -> u64| era.iter().map(|day| figure(&day.rows)).sum::<u64>();
        (era[0].date <= today, sum(DayRows::validators), sum(|day| day.rows))
    };
    let Some(main) = (0..eras.len()).max_by_key(|&era| weight(eras[era])) else {
        return JudgedDates::default();
    };
    let usual = usual_day(eras[main]);
    let mut real: Vec<Dated> = eras[main].to_vec();
    for era in eras[..main].iter().rev().chain(&eras[main + 1..]) {
        let is_near = |day: &Dated| {
            era.iter().any(|other| (day.date - other.date).num_days().abs() <= limits.longest_hole)
        };
        if real.iter().any(is_near) && era.iter().any(|day| is_solid(day, &usual, limits)) {
            real.extend_from_slice(era);
        }
    }
    let solid = real.iter().filter(|day| is_solid(day, &usual, limits)).map(|day| day.date);
    let solid = BTreeSet::from_iter(solid);
    let newest_solid = solid.last().copied();
    real.retain(|day| {
        newest_solid.is_none_or(|newest| (day.date - newest).num_days() <= limits.days_ahead)
    });
    let real: BTreeSet<NaiveDate> = real.into_iter().map(|day| day.date).collect();
    JudgedDates {
        wrong: dates.keys().filter(|date| !real.contains(date)).copied().collect(),
        solid: solid.into_iter().collect(),
    }
}

/// The fewer a day's validators, the more rows it needs to be believed on its own.
fn is_solid(day: &Dated, usual: &DayRows, limits: &Dates) -> bool {
    let share = day.rows.rows as f64 / usual.rows as f64;
    match day.rows.validators() {
        2.. if day.is_exported => true,
        _ if day.is_exported => share >= limits.exported_day,
        validators if validators >= limits.fleet => share >= limits.fleet_day,
        ..=1 if usual.validators() >= limits.fleet => false,
        _ => share >= limits.lone_day,
    }
}

/// The day that the median row is on, which stray dates cannot drag down.
fn usual_day(days: &[Dated]) -> DayRows {
    let mut days: Vec<DayRows> = days.iter().map(|day| day.rows).collect();
    days.sort_by_key(|day| day.rows);
    let half = days.iter().map(|day| day.rows).sum::<u64>() / 2;
    let mut so_far = 0;
    let median = days.into_iter().find(|day| {
        so_far += day.rows;
        so_far >= half
    });
    median.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each day is its date, rows, validators, and whether it has a file of its own.
    fn wrong(days: &[(&str, u64, u32, bool)]) -> Vec<String> {
        let days = days.iter().map(|&(date, rows, validators, is_exported)| {
            let rows =
                DayRows { rows, validator_bits: (1 << validators) - 1, ..DayRows::default() };
            (date.parse().unwrap(), Dated { date: date.parse().unwrap(), rows, is_exported })
        });
        let today = "2025-01-01".parse().unwrap();
        let judged = judge_dates(&days.collect(), &Dates::default(), today);
        judged.wrong.iter().map(ToString::to_string).collect()
    }

    #[test]
    fn reset_and_fast_clocks_are_wrong() {
        let days = [
            ("1970-01-01", 3000, 1, true),
            ("2018-03-04", 200, 1, false),
            ("2019-03-04", 1000, 9, true),
            ("2019-03-05", 4, 1, false),
            ("2019-04-04", 110, 1, false),
        ];
        assert_eq!(wrong(&days), ["1970-01-01", "2018-03-04", "2019-04-04"]);
        assert_eq!(
            wrong(&[("2019-03-04", 2, 1, false), ("2999-01-01", 3, 2, true)]),
            ["2999-01-01"]
        );
    }

    #[test]
    fn no_year_is_wrong_in_itself_and_history_may_have_holes() {
        assert!(wrong(&[("1900-01-01", 3000, 9, true)]).is_empty());
        assert!(wrong(&[("2999-01-01", 3000, 9, true)]).is_empty());
        let days = [
            ("2018-03-04", 900, 9, false),
            ("2019-03-04", 1000, 9, true),
            ("2019-09-01", 40, 1, true),
        ];
        assert!(wrong(&days).is_empty());
    }
}
