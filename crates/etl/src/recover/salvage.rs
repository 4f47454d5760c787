//! Carries the history from the last snapshot into the draft, and marks what damage has cost.
//!
//! A damaged file is taken from another snapshot if one has it whole. If not, results are worked
//! out again from the stored rows, and stored rows are read again from their raw file. What is still
//! missing then is `held`'s concern.

use std::collections::BTreeSet;

use chrono::Utc;
use elbowroom_model::{DAY, Result};
use elbowroom_store::{Draft, Output, Snapshot, StoredFiles, tables};
use rayon::prelude::*;

use crate::ingest::networks;
use crate::state::{State, flows_name, result_names, rows_folder, traces_name};

/// Each night reads this much of the history, another part than the night before. The sizes of
/// all files are checked, and so are the contents of any that the night uses.
const BYTES_CHECKED_A_NIGHT: u64 = 128 << 20;

/// What routing reads is always made anew, and so is not carried. Returns a warning if anything
/// was damaged.
pub(crate) fn carry_over(
    output: &Output,
    draft: &Draft,
    previous: &Snapshot,
    state: &mut State,
    checks_all: bool,
) -> Result<Option<String>> {
    let mut names = previous.names("");
    names.retain(|name| !tables::is_for_routing(name));
    let share = if checks_all { &names[..] } else { tonights_share(previous, &names) };
    let is_sound = |name: &String| {
        Ok(previous.has_whole(name)?
            && (share.binary_search(name).is_err() || previous.has_sound(name)?))
    };
    let are_sound: Vec<bool> = names.par_iter().map(is_sound).collect::<Result<_>>()?;
    let mut damaged = Vec::from_iter((!previous.has_sound_manifest()).then_some("manifest.json"));
    let mut lost = BTreeSet::new();
    for (name, is_sound) in names.iter().zip(are_sound) {
        if is_sound {
            draft.carry(previous, name)?;
            continue;
        }
        damaged.push(name);
        match snapshot_with_copy(output, previous, name) {
            Some(other) => draft.carry(&other, name)?,
            None => drop(lost.insert(name.as_str())),
        }
    }
    note_scrubbed(previous, state);
    if !lost.is_empty() {
        note_lost(draft, state, &lost)?;
    }
    Ok(damaged.first().map(|first| {
        let others = match damaged.len() {
            1 => "was".to_owned(),
            count => format!("and {} more stored files were", count - 1),
        };
        format!("{first} {others} damaged or missing. What can be is made again; check the disk")
    }))
}

fn tonights_share<'a>(previous: &Snapshot, names: &'a [String]) -> &'a [String] {
    let bytes: u64 = names.iter().map(|name| previous.manifest().files[name].bytes).sum();
    let nights = bytes.div_ceil(BYTES_CHECKED_A_NIGHT).max(1) as usize;
    let tonight = (Utc::now().timestamp() / i64::from(DAY)) as usize % nights;
    &names[names.len() * tonight / nights..names.len() * (tonight + 1) / nights]
}

/// Snapshots share a file through hard links, but in a copied output each has its own.
fn snapshot_with_copy(output: &Output, previous: &Snapshot, name: &str) -> Option<Snapshot> {
    let folders = Snapshot::folders(output.folder());
    let mut others = folders.iter().filter_map(|folder| Snapshot::open_for_history(folder).ok());
    others.find(|other| {
        other.manifest().files.get(name) == previous.manifest().files.get(name)
            && other.verify(name).is_ok()
    })
}

/// Marks the days whose rows an older snapshot lost to retention, before it was restored.
fn note_scrubbed(previous: &Snapshot, state: &mut State) {
    let lost: BTreeSet<_> =
        state.files.iter().flat_map(|file| file.lost_days.iter().copied()).collect();
    for (date, day) in &mut state.days {
        day.report.expired |=
            previous.names(&rows_folder(*date)).is_empty() && !lost.contains(date);
    }
}

fn note_lost(draft: &Draft, state: &mut State, lost: &BTreeSet<&str>) -> Result<()> {
    let any_lost =
        |prefix: &str| lost.range(prefix..).next().is_some_and(|name| name.starts_with(prefix));
    for file in &mut state.files {
        let dates = Vec::from_iter(
            file.days.keys().copied().filter(|&date| any_lost(&file.rows_prefix(date))),
        );
        file.is_stale |= !dates.is_empty() || any_lost(&file.rejects_name());
        file.lost_days.extend(dates);
    }
    for (&date, day) in &mut state.days {
        if result_names(date).iter().any(|name| any_lost(name)) {
            day.fingerprint.clear();
        }
        // Later days read both of these, or neither.
        for group in [vec![traces_name(date), flows_name(date)], vec![networks::root(&day.network)]]
        {
            if group.iter().any(|prefix| any_lost(prefix)) {
                group.iter().try_for_each(|prefix| draft.remove(prefix))?;
            }
        }
    }
    Ok(())
}
