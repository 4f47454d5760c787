//! Which hops of today's network an earlier network's hops have become.

use elbowroom_model::lineage::Lineage;
use elbowroom_model::{Network, Pattern, PatternIx, StopIx};
use rustc_hash::{FxHashMap, FxHashSet};

/// For each hop of one of a day's patterns, the hops of today's network that it is.
pub type SuccessorHops = Vec<Vec<(PatternIx, u32)>>;

/// By the ids of the earlier network's patterns. Stops and lines are known by their [`Lineage`].
///
/// A pattern that still has the same stops keeps its evidence. That of any other goes to the same
/// two stops on the same line, and there to the new patterns if there are any.
pub fn successors<'a>(then: &'a Network, now: &Network) -> FxHashMap<&'a str, SuccessorHops> {
    let lineage = Lineage::between(then, now);
    let survivors = then
        .patterns
        .iter()
        .zip(&lineage.patterns)
        .map(|(old, new)| new.filter(|&new| lineage.has_same_stops(old, &now.patterns[new])));
    let survivors = Vec::from_iter(survivors);
    let with_own_evidence: FxHashSet<PatternIx> = survivors.iter().flatten().copied().collect();
    let mut by_stops: FxHashMap<[StopIx; 2], Vec<(PatternIx, u32)>> = FxHashMap::default();
    if survivors.contains(&None) {
        for pattern in now.pattern_indexes() {
            for (hop, at) in now.patterns[pattern].stops.windows(2).zip(0..) {
                by_stops.entry([hop[0].stop, hop[1].stop]).or_default().push((pattern, at));
            }
        }
    }
    let same_hops = |pattern: PatternIx| {
        (0..now.patterns[pattern].hops() as u32).map(|at| vec![(pattern, at)]).collect()
    };
    let carried = |old: &Pattern| {
        let line = &then.lines[old.line];
        // A line's branches may have become lines of their own, under the same name.
        let is_on_line = |&(pattern, _): &(PatternIx, u32)| {
            let new = now.patterns[pattern].line;
            lineage.lines[old.line.index()] == Some(new)
                || (&now.lines[new].name, now.lines[new].mode()) == (&line.name, line.mode())
        };
        let hops = old.stops.windows(2).map(|hop| {
            let [from, to] = [0, 1].map(|end| lineage.stops[hop[end].stop.index()]);
            let found = from.zip(to).and_then(|(from, to)| by_stops.get(&[from, to]));
            let mut found = Vec::from_iter(found.into_iter().flatten().copied().filter(is_on_line));
            let is_new = |(pattern, _): &(PatternIx, u32)| !with_own_evidence.contains(pattern);
            if found.iter().any(is_new) {
                found.retain(is_new);
            }
            found
        });
        hops.collect()
    };
    then.patterns
        .iter()
        .zip(&survivors)
        .map(|(old, survivor)| (old.id.as_str(), survivor.map_or_else(|| carried(old), same_hops)))
        .collect()
}
