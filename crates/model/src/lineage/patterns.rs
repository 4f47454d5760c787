//! Which pattern of a later version is an earlier one's, and which call is which.

use super::pairing::{Candidate, pair_off, unless};
use crate::{LineIx, Network, Pattern, PatternIx, StopIx};

/// The share of their calls that two patterns must have in common, in the same order.
const KEPT_CALLS: f64 = 0.6;
/// An id or a direction only decides between patterns with the same stops.
const OTHER_DETAIL: f64 = 1e-4;

/// `stops` and `lines` tell which later one each earlier one is.
pub(super) fn same_patterns(
    then: &Network,
    now: &Network,
    stops: &[Option<StopIx>],
    lines: &[Option<LineIx>],
) -> Vec<Option<PatternIx>> {
    let (earlier, later) = (by_line(then), by_line(now));
    let mut patterns = vec![None; then.patterns.len()];
    // Each line by itself, as two that were merged may have had the same pattern.
    for (own, line) in earlier.iter().zip(lines) {
        let Some(others) = line.map(|line| &later[line.index()]) else { continue };
        let mut candidates = Vec::new();
        for (at, &old) in own.iter().enumerate() {
            for (other, &new) in others.iter().enumerate() {
                let cost = cost(&then.patterns[old], &now.patterns[new], stops);
                candidates.extend(cost.map(|cost| Candidate {
                    then: at,
                    now: other,
                    cost,
                    may_merge: false,
                }));
            }
        }
        for (old, pair) in own.iter().zip(pair_off((own.len(), others.len()), candidates)) {
            patterns[old.index()] = pair.map(|other| others[other]);
        }
    }
    patterns
}

fn by_line(network: &Network) -> Vec<Vec<PatternIx>> {
    let mut patterns = vec![Vec::new(); network.lines.len()];
    for pattern in network.pattern_indexes() {
        patterns[network.patterns[pattern].line.index()].push(pattern);
    }
    patterns
}

fn cost(before: &Pattern, after: &Pattern, stops: &[Option<StopIx>]) -> Option<f64> {
    let kept = same_calls(before, after, stops).iter().flatten().count();
    let share = 2.0 * kept as f64 / (before.stops.len() + after.stops.len()) as f64;
    let rules = |pattern: &Pattern| {
        Vec::from_iter(pattern.stops.iter().map(|call| (call.can_board, call.can_alight)))
    };
    (share >= KEPT_CALLS).then(|| {
        1.0 - share
            + unless(before.id == after.id, OTHER_DETAIL)
            + unless(before.direction == after.direction, OTHER_DETAIL)
            + unless(rules(before) == rules(after), OTHER_DETAIL)
    })
}

pub(super) fn has_same_stops(before: &Pattern, after: &Pattern, stops: &[Option<StopIx>]) -> bool {
    let earlier = before.stops.iter().map(|call| stops[call.stop.index()]);
    earlier.eq(after.stops.iter().map(|call| Some(call.stop)))
}

/// For each earlier position, the later one, by the longest order of stops that the two share.
pub(super) fn same_calls(
    before: &Pattern,
    after: &Pattern,
    stops: &[Option<StopIx>],
) -> Vec<Option<usize>> {
    let (earlier, later) = (before.stops.len(), after.stops.len());
    if has_same_stops(before, after, stops) {
        return (0..earlier).map(Some).collect();
    }
    let is_same = |old: usize, new: usize| {
        stops[before.stops[old].stop.index()] == Some(after.stops[new].stop)
    };
    // How many calls the two share from each pair of positions on.
    let mut shared = vec![vec![0_u32; later + 1]; earlier + 1];
    for old in (0..earlier).rev() {
        for new in (0..later).rev() {
            shared[old][new] = match is_same(old, new) {
                true => shared[old + 1][new + 1] + 1,
                false => shared[old + 1][new].max(shared[old][new + 1]),
            };
        }
    }
    let mut calls = vec![None; earlier];
    let (mut old, mut new) = (0, 0);
    while old < earlier && new < later {
        if is_same(old, new) {
            calls[old] = Some(new);
            (old, new) = (old + 1, new + 1);
        } else if shared[old + 1][new] >= shared[old][new + 1] {
            old += 1;
        } else {
            new += 1;
        }
    }
    calls
}
