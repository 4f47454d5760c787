//! The new nights and files of which not one row could be used.

use chrono::NaiveDate;
use elbowroom_model::RejectReason;
use elbowroom_store::RowCounts;

use crate::state::{FileRecord, Input, State};

pub(crate) struct Unusable {
    pub text: String,
    /// An empty file, and one that a filter leaves out beside others that are used, may be meant.
    pub is_alarming: bool,
}

pub(crate) fn is_alarming(reason: &str) -> bool {
    !RejectReason::from_name(reason).is_some_and(RejectReason::is_routine)
}

/// Among these days, and the files that were read last.
pub(crate) fn find(state: &State, dates: &[NaiveDate], newest_files: usize) -> Vec<Unusable> {
    let is_of_riders = |file: &&FileRecord| file.input != Input::Positions;
    let mut found = Vec::new();
    for (date, day) in state.real_days().filter(|(date, _)| dates.contains(date)) {
        let mut files = state.files_in_use().filter(is_of_riders);
        let rows = day.report.taps.rows + day.other_rejects;
        if day.report.taps.legs + day.report.runs == 0
            && files.any(|file| file.busiest_day() == Some(date))
        {
            let text = format!(
                "{date}: none of its {rows} rows could be used{}",
                main_reason(&day.report.taps)
            );
            found.push(Unusable { text, is_alarming: true });
        }
    }
    let new_files =
        Vec::from_iter(state.files.iter().rev().take(newest_files).filter(is_of_riders));
    let gave_nothing = new_files.iter().all(|file| file.days.is_empty());
    for file in new_files.iter().rev() {
        let FileRecord { name, rejects, .. } = file;
        let (cause, is_alarming) = match file.busiest_day() {
            Some(date) if state.days.get(&date).is_some_and(|day| day.is_wrong_clock) => (
                format!(
                    "its rows are dated {date}, far from the rest of the data, and are rejects"
                ),
                true,
            ),
            Some(_) => continue,
            None if rejects.rows == 0 => ("it has no rows".to_owned(), false),
            None => (
                format!("none of its {} rows could be used{}", rejects.rows, main_reason(rejects)),
                gave_nothing || rejects.rejects_by_reason.keys().any(|reason| is_alarming(reason)),
            ),
        };
        found.push(Unusable { text: format!("{name}: {cause}"), is_alarming });
    }
    found
}

fn main_reason(rows: &RowCounts) -> String {
    let reason = rows.rejects_by_reason.iter().max_by_key(|(_, rows)| **rows);
    match reason.and_then(|(reason, _)| RejectReason::from_name(reason)) {
        Some(reason) => format!("; most are {} ({})", reason.name(), reason.meaning()),
        None => "; the `rejects` table says why".to_owned(),
    }
}
