//! Which hops of today's network an earlier network's hops have become.

use elbowroom_model::{Network, Pattern, PatternIx, bare_id};
use rustc_hash::FxHashMap;

/// For each hop of one of a day's patterns, the hops of today's network that it is.
pub type SuccessorHops = Vec<Vec<(PatternIx, u32)>>;

/// By the ids of the earlier network's patterns.
///
/// A pattern that still exists keeps its evidence. That of any other goes to the same two stops
/// on the same line, and there to the new patterns if there are any.
pub fn successors<'a>(then: &'a Network, now: &Network) -> FxHashMap<&'a str, SuccessorHops> {
    // Ids are compared bare where the feeds have got other names since.
    let feeds_now = now.feeds();
    let is_renamed = if then.feeds().is_empty() {
        !feeds_now.is_empty()
    } else {
        then.feeds().iter().any(|feed| !feeds_now.contains(feed))
    };
    let ids = Ids { is_renamed };
    let same_hops = |pattern: PatternIx| {
        (0..now.patterns[pattern].hops() as u32).map(|at| vec![(pattern, at)]).collect()
    };
    let by_id: FxHashMap<&str, PatternIx> = now
        .patterns
        .iter()
        .map(|pattern| ids.of_pattern(now, pattern))
        .zip(now.pattern_indexes())
        .collect();
    let survivor = |old: &Pattern| {
        by_id.get(ids.of_pattern(then, old)).copied().filter(|&new| {
            std::ptr::eq(then, now)
                || ids.of_stops(then, old).eq(ids.of_stops(now, &now.patterns[new]))
        })
    };
    let survivors: Vec<Option<PatternIx>> = then.patterns.iter().map(survivor).collect();
    let mut by_stops: FxHashMap<(&str, &str), Vec<(PatternIx, u32)>> = FxHashMap::default();
    for pattern in now.pattern_indexes().filter(|_| survivors.contains(&None)) {
        let stops = || ids.of_stops(now, &now.patterns[pattern]);
        stops()
            .zip(stops().skip(1))
            .zip(0..)
            .for_each(|(hop, at)| by_stops.entry(hop).or_default().push((pattern, at)));
    }
    let carried = |old: &Pattern| {
        let line = &then.lines[old.line];
        let hops = ids.of_stops(then, old).zip(ids.of_stops(then, old).skip(1)).map(|hop| {
            let mut found = by_stops.get(&hop).cloned().unwrap_or_default();
            found.retain(|(pattern, _)| {
                let new = &now.lines[now.patterns[*pattern].line];
                new.bare_id() == line.bare_id() || new.name == line.name
            });
            let is_new = |successor: &(PatternIx, u32)| !survivors.contains(&Some(successor.0));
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

#[derive(Clone, Copy)]
struct Ids {
    is_renamed: bool,
}

impl Ids {
    fn of<'a>(self, feed: &str, id: &'a str) -> &'a str {
        if self.is_renamed { bare_id(feed, id) } else { id }
    }

    fn of_pattern<'a>(self, network: &Network, pattern: &'a Pattern) -> &'a str {
        self.of(&network.lines[pattern.line].feed, &pattern.id)
    }

    fn of_stops<'a>(
        self,
        network: &'a Network,
        pattern: &'a Pattern,
    ) -> impl Iterator<Item = &'a str> {
        pattern
            .stops
            .iter()
            .map(|call| &network.stops[call.stop])
            .map(move |stop| self.of(&stop.feed, &stop.id))
    }
}
