//! Pairs the items of two versions off, the likeliest pair first.

/// An item of the earlier version, and one of the later that it may have become.
pub(super) struct Candidate {
    pub then: usize,
    pub now: usize,
    pub cost: f64,
    /// Whether the earlier item, if it is left over, may join another that became the later one.
    pub may_merge: bool,
}

/// For each of `then` earlier items, which of `now` later ones it is.
pub(super) fn pair_off(
    (then, now): (usize, usize),
    mut candidates: Vec<Candidate>,
) -> Vec<Option<usize>> {
    candidates.sort_by(|one, other| {
        one.cost.total_cmp(&other.cost).then((one.then, one.now).cmp(&(other.then, other.now)))
    });
    let mut pairs = vec![None; then];
    let mut is_taken = vec![false; now];
    for candidate in &candidates {
        if pairs[candidate.then].is_none() && !is_taken[candidate.now] {
            pairs[candidate.then] = Some(candidate.now);
            is_taken[candidate.now] = true;
        }
    }
    for candidate in candidates.iter().filter(|candidate| candidate.may_merge) {
        pairs[candidate.then].get_or_insert(candidate.now);
    }
    pairs
}

/// A part of a cost that only applies where two items differ.
pub(super) fn unless(is_same: bool, cost: f64) -> f64 {
    if is_same { 0.0 } else { cost }
}
