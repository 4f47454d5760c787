//! Removes the card-level rows of old days, for `[privacy] retention_days`.
//!
//! That cannot be undone, and dates can be wrong. So a day's age is counted along the stored days,
//! and a hole in them passes as one day.

use std::collections::BTreeSet;

use chrono::{Days, NaiveDate};
use elbowroom_infer::parameters::Dates;
use elbowroom_model::Result;
use elbowroom_store::Draft;
use elbowroom_store::tables::day_part;

use crate::clocks;
use crate::outcome::{Notes, date_ranges};
use crate::state::{State, flows_name, pairs_name, rows_folder, traces_name};

/// A step of more days than this, from one stored day to the next, is a hole. A long weekend is not.
const LONGEST_STEP: u64 = 4;

/// How the names of a day's card-level files start.
fn card_level(date: NaiveDate) -> [String; 7] {
    [
        day_part("legs", date),
        day_part("rides", date),
        day_part("journeys", date),
        pairs_name(date),
        rows_folder(date),
        traces_name(date),
        flows_name(date),
    ]
}

/// The newest date that is `days` old, by these stored days in order.
fn last_to_expire(stored: &[NaiveDate], days: u64) -> Option<NaiveDate> {
    let mut days_left = days;
    for (steps_back, pair) in stored.windows(2).rev().enumerate() {
        let step = (pair[1] - pair[0]).num_days() as u64;
        if step <= LONGEST_STEP.min(days) {
            if step >= days_left {
                return pair[1].checked_sub_days(Days::new(days_left));
            }
            days_left -= step;
        } else if steps_back > 0 {
            // A day that stands alone at the end ages nothing, until another follows it.
            days_left -= 1;
            if days_left == 0 {
                return Some(pair[0]);
            }
        }
    }
    stored.first()?.checked_sub_days(Days::new(days_left))
}

/// The loads of the expired days stay.
pub(crate) fn expire(
    draft: &Draft,
    state: &mut State,
    days: u32,
    limits: &Dates,
    notes: &mut Notes,
) -> Result<()> {
    let solid = clocks::judge(&clocks::dates(state), limits).solid;
    let Some(last) = last_to_expire(&solid, days.into()) else { return Ok(()) };
    for file in &mut state.files {
        file.lost_days.retain(|&date| date > last);
        if file.is_left_out {
            for (date, _) in file.days.extract_if(..=last, |_, _| true) {
                draft.remove(&rows_folder(date))?;
            }
        }
    }
    // Rows from a clock that ran ahead are as old as their file.
    let old_files =
        state.files.iter().filter(|file| file.busiest_day().is_some_and(|date| date <= last));
    let in_old_file: BTreeSet<NaiveDate> =
        old_files.flat_map(|file| file.days.keys().copied()).collect();
    let mut expired = Vec::new();
    for (&date, day) in &mut state.days {
        let is_old = if day.is_wrong_clock { in_old_file.contains(&date) } else { date <= last };
        expired.extend((is_old && !day.report.expired).then_some(date));
        day.report.expired |= is_old;
        if day.report.expired {
            card_level(date).iter().try_for_each(|prefix| draft.remove(prefix))?;
        }
        // They derive from cards, and only the next day needs them.
        if date < last && day.report.expired {
            day.overnight_rows.clear();
        }
    }
    if !expired.is_empty() {
        notes.deleted.push(format!(
            "the card-level rows of {}, by `retention_days`; the loads stay",
            date_ranges(&expired)
        ));
    }
    notes.warnings.extend(spared_days(state, &solid, days));
    Ok(())
}

/// Tells of the days that the calendar would expire, and only a hole has kept.
fn spared_days(state: &State, solid: &[NaiveDate], days: u32) -> Option<String> {
    let newest = solid.last()?;
    let kept = state.real_days().filter(|(_, day)| !day.report.expired).map(|(date, _)| date);
    let spared = Vec::from_iter(kept.filter(|&date| (*newest - date).num_days() >= days.into()));
    (!spared.is_empty()).then(|| format!(
        "the card-level rows of {} are kept for now: {newest} is {days} or more days later, but \
         `retention_days` counts a hole in the data as one day. If a file has a wrong date, withdraw it",
        date_ranges(&spared)
    ))
}

/// Tells the files that retention has removed from the newest snapshot, and so must from all.
pub(crate) fn is_expired_file(state: &State) -> impl Fn(&str) -> bool {
    let expired = state.days.iter().filter(|(_, day)| day.report.expired);
    let prefixes: Vec<String> = expired.flat_map(|(&date, _)| card_level(date)).collect();
    move |name| prefixes.iter().any(|prefix| name.starts_with(prefix))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By the days of a year.
    fn last(stored: &[u32], days: u64) -> u32 {
        let date = |&day: &u32| NaiveDate::from_yo_opt(2024, day).unwrap();
        chrono::Datelike::ordinal(
            &last_to_expire(&Vec::from_iter(stored.iter().map(date)), days).unwrap(),
        )
    }

    #[test]
    fn weekends_count_and_holes_do_not() {
        assert_eq!(last(&[50, 51, 52, 53], 2), 51);
        assert_eq!(last(&[50, 51, 54, 55], 3), 52);
        assert_eq!(last(&[50, 51, 52, 300], 3), 49);
        assert_eq!(last(&[50, 51, 52, 300, 301], 3), 51);
        assert_eq!(last(&[50, 57, 64, 71], 2), 50);
    }
}
