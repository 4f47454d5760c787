//! Marks in the state what the loss of some stored files has cost.

use std::collections::BTreeSet;

use crate::state::{
    Listing, State, digest_of_file, flows_name, network_folder, result_names, rows_folder,
    traces_name,
};

/// Marks the days whose rows an older snapshot lost to retention, before it was restored.
pub(super) fn note_scrubbed(state: &mut State, stored: &Listing) {
    let lost: BTreeSet<_> =
        state.files.iter().flat_map(|file| file.lost_days.iter().copied()).collect();
    for (date, day) in &mut state.days {
        day.report.expired |= !stored.has(&rows_folder(*date)) && !lost.contains(date);
    }
}

/// Has the files that lost rows read again, and the days that lost results redone. Returns how the
/// names start of the files that are of no use without the lost ones.
pub(super) fn note_lost(state: &mut State, lost: &Listing) -> BTreeSet<String> {
    for file in &mut state.files {
        let dates = file.days.keys().copied().filter(|&date| lost.has(&file.rows_prefix(date)));
        let dates = Vec::from_iter(dates);
        file.is_stale |= !dates.is_empty() || lost.has(&file.rejects_name());
        file.lost_days.extend(dates);
    }
    let mut useless = BTreeSet::new();
    for (&date, day) in &mut state.days {
        if result_names(date).iter().any(|name| lost.has(name)) {
            day.fingerprint.clear();
        }
        let pair = [traces_name(date), flows_name(date)];
        if pair.iter().any(|prefix| lost.has(prefix)) {
            useless.extend(pair);
        }
    }
    // A network is read whole, or not at all.
    useless.extend(lost.0.iter().filter_map(|name| digest_of_file(name)).map(network_folder));
    useless
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::example::{NETWORK, days_of_month, history, march};

    #[test]
    fn lost_rows_are_read_again_and_leave_the_days_results() {
        let mut state = history("4:100 5:100");
        let lost = Listing([state.files[1].rows_prefix(march(5)) + "0.parquet"].into());
        assert!(note_lost(&mut state, &lost).is_empty());
        assert_eq!([state.files[0].is_stale, state.files[1].is_stale], [false, true]);
        assert_eq!(days_of_month(&state.files[1].lost_days), [5]);
        assert!(!state.day(5).fingerprint.is_empty());
    }

    #[test]
    fn a_lost_result_has_its_day_redone_and_takes_its_group_with_it() {
        let mut state = history("4:100 5:100");
        let lost = Listing([flows_name(march(4)), network_folder(NETWORK) + "stops"].into());
        let useless = [flows_name(march(4)), traces_name(march(4)), network_folder(NETWORK)];
        assert_eq!(note_lost(&mut state, &lost), useless.into());
        assert_eq!([4, 5].map(|day| state.day(day).fingerprint.is_empty()), [true, false]);
    }

    #[test]
    fn a_day_with_no_rows_has_expired_unless_they_were_damaged() {
        let mut state = history("4:100 5:100 6:100");
        state.files[1].lost_days.insert(march(5));
        let stored = state.listing_without(&[&rows_folder(march(4)), &rows_folder(march(5))]);
        note_scrubbed(&mut state, &stored);
        assert_eq!([4, 5, 6].map(|day| state.is_expired(march(day))), [true, false, false]);
    }
}
