//! Days that cannot be worked out again, because something that they were made from is lost.
//!
//! Such a day is held as it is, with a warning that names the way out, until the user puts the
//! lost file back or gives it up.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use elbowroom_store::tables::day_part;
use elbowroom_store::{Draft, StoredFiles};

use crate::ingest::Networks;
use crate::ingest::RawFile;
use crate::outcome::{Notes, date_ranges};
use crate::state::State;

/// The expired days that have lost their loads, which were all that was left of them.
fn without_loads(draft: &Draft, state: &State) -> Vec<NaiveDate> {
    let days = state.real_days().filter(|(_, day)| day.report.expired && day.report.runs > 0);
    days.map(|(date, _)| date)
        .filter(|&date| draft.stored(&day_part("loads", date)).is_none())
        .collect()
}

fn without_network(networks: &Networks<Draft>, state: &State) -> Vec<NaiveDate> {
    let days = state.real_days().filter(|(_, day)| !networks.has(&day.network));
    days.map(|(date, _)| date).collect()
}

/// Has such an expired day read again, if all its files are back.
pub(crate) fn revive(draft: &Draft, state: &mut State, raw: &[RawFile]) {
    for date in without_loads(draft, state) {
        let files = state.files_on(date);
        if files.is_empty() || !files.iter().all(|file| raw.iter().any(|raw| raw.holds(file))) {
            continue;
        }
        for file in state.files.iter_mut().filter(|file| file.days.contains_key(&date)) {
            file.is_stale = true;
            file.lost_days.insert(date);
        }
        state.days.entry(date).and_modify(|day| {
            day.report.expired = false;
            day.fingerprint.clear();
        });
    }
}

pub(crate) fn warnings(draft: &Draft, networks: &Networks<Draft>, state: &State) -> Vec<String> {
    let mut warnings = Vec::new();
    for file in state.files_in_use().filter(|file| !file.lost_days.is_empty()) {
        let has_lost_tables = file.lost_days.iter().any(|&date| {
            state.days.get(&date).is_some_and(|day| day.report.runs > 0)
                && ["legs", "loads"]
                    .iter()
                    .any(|table| draft.stored(&day_part(table, date)).is_none())
        });
        warnings.push(format!(
            "the stored rows of {} are damaged, so {} cannot be worked out again and {}. \
             Put the file back and run, or give its rows up with `elbowroom run --drop-missing`",
            file.name,
            date_ranges(&Vec::from_iter(file.lost_days.iter().copied())),
            if has_lost_tables {
                "is missing from tables that were damaged too"
            } else {
                "stays as it is"
            }
        ));
    }
    for date in without_loads(draft, state) {
        let files = Vec::from_iter(state.files_on(date).iter().map(|file| file.name.as_str()));
        warnings.push(format!(
            "the loads of {date} are damaged, and its rows are past the retention period. Put back {} \
             and run, or give the day up with `elbowroom run --drop-missing`",
            files.join(", ")
        ));
    }
    let dates = without_network(networks, state);
    warnings.extend((!dates.is_empty()).then(|| format!(
        "the stored network of {} is damaged, so those days stay as they are. Run once with the feed \
         of those days, or move them to today's with `elbowroom run --drop-missing`",
        date_ranges(&dates)
    )));
    warnings
}

/// For `--drop-missing`: the held days go on with what is left of them.
pub(crate) fn give_up(
    draft: &Draft,
    networks: &Networks<Draft>,
    state: &mut State,
    notes: &mut Notes,
) {
    let mut to_redo: BTreeMap<NaiveDate, Option<&String>> = BTreeMap::new();
    for file in state.files.iter_mut().filter(|file| !file.lost_days.is_empty()) {
        let dates = Vec::from_iter(std::mem::take(&mut file.lost_days));
        notes.deleted.push(format!(
            "the damaged rows of {} on {}, by --drop-missing",
            file.name,
            date_ranges(&dates)
        ));
        for date in dates {
            to_redo.insert(date, None);
            if draft.names(&file.rows_prefix(date)).is_empty() {
                file.days.remove(&date);
            }
        }
    }
    to_redo.extend(
        without_network(networks, state)
            .into_iter()
            .map(|date| (date, Some(&networks.current_digest))),
    );
    for (date, network) in to_redo {
        state.days.entry(date).and_modify(|day| {
            day.fingerprint.clear();
            day.network = network.unwrap_or(&day.network).clone();
        });
    }
    for date in without_loads(draft, state) {
        state.forget(date);
    }
}
