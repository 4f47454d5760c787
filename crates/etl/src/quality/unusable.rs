//! The new nights and files of which not one row could be used.

use chrono::NaiveDate;
use elbowroom_model::RejectReason;
use elbowroom_store::RowCounts;

use super::finding::Finding;
use crate::state::{FileRecord, Input, State};

pub(super) fn is_alarming(reason: &str) -> bool {
    !RejectReason::from_name(reason).is_some_and(RejectReason::is_routine)
}

/// Among these days, and the files that were read last.
pub(super) fn unusable(state: &State, dates: &[NaiveDate], newest_files: usize) -> Vec<Finding> {
    let is_of_riders = |file: &&FileRecord| file.input != Input::Positions;
    let is_exported = |date| {
        state.files_in_use().filter(is_of_riders).any(|file| file.busiest_day() == Some(date))
    };
    let days = state.real_days().filter(|(date, day)| {
        dates.contains(date) && !day.has_accepted_rows() && is_exported(*date)
    });
    let days = days.map(|(date, day)| Finding::UnusableDay {
        date,
        rows: day.report.taps.rows + day.other_rejects,
        reason: main_reason(&day.report.taps),
    });
    let new_files = &state.files[state.files.len().saturating_sub(newest_files)..];
    let new_files = new_files.iter().filter(is_of_riders);
    let gave_rows = new_files.clone().any(|file| !file.days.is_empty());
    let files = new_files.filter_map(|file| {
        let (name, rejects) = (file.name.clone(), &file.rejects);
        match file.busiest_day() {
            Some(date) => state
                .days
                .get(&date)?
                .is_wrong_clock
                .then_some(Finding::MisdatedFile { name, date }),
            None if rejects.rows == 0 => Some(Finding::EmptyFile { name }),
            None => Some(Finding::UnusableFile {
                name,
                rows: rejects.rows,
                reason: main_reason(rejects),
                // A filter may leave out a whole file, beside others that are used.
                may_be_meant: gave_rows
                    && !rejects.rejects_by_reason.keys().any(|reason| is_alarming(reason)),
            }),
        }
    });
    days.chain(files).collect()
}

fn main_reason(rows: &RowCounts) -> Option<RejectReason> {
    let (reason, _) = rows.rejects_by_reason.iter().max_by_key(|(_, rows)| **rows)?;
    RejectReason::from_name(reason)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::DayRecord;
    use crate::state::example::{file, history, march};

    #[test]
    fn a_day_with_a_file_of_its_own_and_no_leg_is_unusable_and_a_stray_row_is_not() {
        let mut state = State::default();
        state.store(file("4.csv", "4:100 5:1"));
        for (day, rows) in [(4, 100), (5, 1)] {
            let mut record = DayRecord::default();
            record.report.taps.reject(RejectReason::BadTime.name(), rows);
            state.days.insert(march(day), record);
        }
        let reason = Some(RejectReason::BadTime);
        let expected = Finding::UnusableDay { date: march(4), rows: 100, reason };
        assert_eq!(unusable(&state, &[march(4), march(5)], 1), [expected]);
    }

    #[test]
    fn a_file_of_routine_rejects_stops_a_night_only_if_no_other_gave_rows() {
        let mut state = history("4:100");
        let mut filtered = file("filtered.csv", "");
        filtered.rejects.reject(RejectReason::Filtered.name(), 9);
        state.store(filtered);
        state.store(file("empty.csv", ""));
        let stops = |newest_files| {
            let found = unusable(&state, &[], newest_files);
            Vec::from_iter(found.iter().map(|found| found.limit().is_some()))
        };
        assert_eq!((stops(3), stops(2)), (vec![false, false], vec![true, false]));
    }
}
