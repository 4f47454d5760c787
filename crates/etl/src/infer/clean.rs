//! Puts each card's taps in order, and sets the duplicates aside.

use std::cmp::Ordering;

use elbowroom_model::RejectReason;
use rustc_hash::{FxHashMap, FxHashSet};

use super::records::{Count, NO_CARD, Origin, Reject, Tap};
use super::{Clock, TapId, TapTexts};
use crate::spool::sort_by_small_key;

/// Leaves the taps in order of card and time; the tap id, then the row, breaks ties.
pub fn clean(taps: &mut Vec<Tap>, texts: &TapTexts, clock: Clock, rejects: &mut Vec<Reject>) {
    let in_time = |one: &Tap, other: &Tap| {
        (one.card, one.time)
            .cmp(&(other.card, other.time))
            .then_with(|| texts.compare(one.id, other.id))
    };
    let in_content = |one: &Tap, other: &Tap| {
        in_time(one, other).then_with(|| content(one).cmp(&content(other)))
    };
    sort_by_small_key(taps, |tap| tap.card);
    let mut kept = Vec::with_capacity(taps.len());
    for card in taps.chunk_by_mut(|one, other| one.card == other.card) {
        card.sort_unstable_by(|one, other| {
            in_content(one, other).then(one.origin.cmp(&other.origin))
        });
        let start = kept.len();
        for equal in card.chunk_by(|one, other| in_content(one, other) == Ordering::Equal) {
            keep_riders(equal, clock, &mut kept, rejects);
        }
        kept[start..].sort_by(|one, other| in_time(one, other).then(one.origin.cmp(&other.origin)));
    }
    drop_altered_copies(&mut kept, texts, rejects);
    *taps = kept;
}

/// A tap that another file has with the same id, card and minute is a copy, even if a spreadsheet
/// has dropped its seconds or a cell was lost. Cash has no card, so its vehicle and stop must agree.
fn drop_altered_copies(taps: &mut Vec<Tap>, texts: &TapTexts, rejects: &mut Vec<Reject>) {
    let mut copies: FxHashSet<Origin> = FxHashSet::default();
    for minute in
        taps.chunk_by(|one, other| (one.card, one.time / 60) == (other.card, other.time / 60))
    {
        if minute.iter().all(|tap| tap.origin.file == minute[0].origin.file) {
            continue;
        }
        let mut files = FxHashMap::default();
        for (tap, id) in minute.iter().rev().filter_map(|tap| Some((tap, texts.stand_in(tap.id)?)))
        {
            let place = (tap.card == NO_CARD).then_some((tap.vehicle, tap.at.stop));
            if *files.entry((id, tap.is_exit, place)).or_insert(tap.origin.file) != tap.origin.file
            {
                copies.insert(tap.origin);
            }
        }
    }
    if !copies.is_empty() {
        taps.retain(|tap| !copies.contains(&tap.origin));
        rejects.extend(
            copies.into_iter().map(|origin| Reject { origin, reason: RejectReason::Duplicate }),
        );
    }
}

fn content(tap: &Tap) -> impl Ord {
    let at = tap.at;
    (
        tap.vehicle,
        at.line,
        at.stop,
        at.point.x.to_bits(),
        at.point.y.to_bits(),
        at.direction,
        tap.alight_stop,
        tap.riders,
        tap.is_exit,
    )
}

/// Of rows that say the same, keeps as many as the file that shows the most different riders.
fn keep_riders(equal: &[Tap], clock: Clock, kept: &mut Vec<Tap>, rejects: &mut Vec<Reject>) {
    if let [only] = equal {
        return kept.push(*only);
    }
    let mut riders = 0;
    for file in equal.chunk_by(|one, other| one.origin.file == other.origin.file) {
        let mut seen = FxHashSet::default();
        let mut in_file = 0;
        for (index, tap) in file.iter().enumerate() {
            // A card cannot tap twice in one second, but it can in one minute: then any other
            // cell that differs tells two rows apart.
            let is_another = index == 0
                || tap.id == TapId::NONE
                    && (tap.card == NO_CARD
                        || clock != Clock::Seconds && !seen.contains(&tap.other_cells));
            seen.insert(tap.other_cells);
            in_file += usize::from(is_another);
            if in_file > riders {
                riders = in_file;
                kept.push(*tap);
            } else {
                rejects.push(Reject { origin: tap.origin, reason: RejectReason::Duplicate });
            }
        }
    }
}

/// Leaves the counts in order of vehicle, time and row, each once.
pub fn clean_counts(counts: &mut Vec<Count>, rejects: &mut Vec<Reject>) {
    counts.sort_unstable_by_key(|count| (count.vehicle, count.time, count.origin));
    let mut kept: Vec<Count> = Vec::with_capacity(counts.len());
    for count in counts.iter() {
        let mut at_once = kept
            .iter()
            .rev()
            .take_while(|other| (other.vehicle, other.time) == (count.vehicle, count.time));
        if at_once.any(|other| Count { origin: count.origin, ..*other } == *count) {
            rejects.push(Reject { origin: count.origin, reason: RejectReason::Duplicate });
        } else {
            kept.push(*count);
        }
    }
    *counts = kept;
}
