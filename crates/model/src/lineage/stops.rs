//! Which stop of a later version is an earlier one's.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::pairing::{Candidate, pair_off, unless};
use crate::{Network, StopIndex, StopIx, StopKind, stop_name_key};

/// How far a stop may have moved if it kept both its id and its name, one of them, or neither.
const MOVED_WITH_BOTH: f64 = 500.0;
const MOVED_WITH_ONE: f64 = 150.0;
const MOVED_WITH_NEITHER: f64 = 30.0;

/// What each difference costs, in metres. Other neighbours outweigh the width of a street, so the
/// stops on its two sides are not confused.
const OTHER_NEIGHBOURS: f64 = 100.0;
const OTHER_NAME: f64 = 40.0;
const OTHER_ID: f64 = 15.0;
const OTHER_FEED: f64 = 10.0;

/// A name that more stops than this have, such as "Bus stop", tells nothing by itself.
const MOST_NAMESAKES: usize = 50;

/// What a version's stops are known by, besides their ids and places.
struct Features<'a> {
    network: &'a Network,
    names: Vec<String>,
    /// The names of the stops just before, with `false`, and just after, with `true`.
    neighbours: Vec<BTreeSet<(bool, String)>>,
}

impl<'a> Features<'a> {
    fn of(network: &'a Network) -> Self {
        let names = Vec::from_iter(network.stops.iter().map(|stop| stop_name_key(&stop.name)));
        let hops = network.patterns.iter().flat_map(|pattern| pattern.stops.windows(2));
        let hops = BTreeSet::from_iter(hops.map(|hop| (hop[0].stop.index(), hop[1].stop.index())));
        let mut neighbours = vec![BTreeSet::new(); names.len()];
        for (from, to) in hops {
            neighbours[from].insert((true, names[to].clone()));
            neighbours[to].insert((false, names[from].clone()));
        }
        Self { network, names, neighbours }
    }
}

pub(super) fn same_stops(then: &Network, now: &Network) -> Vec<Option<StopIx>> {
    let (old, new) = (Features::of(then), Features::of(now));
    let index = StopIndex::new(&now.stops);
    let mut by_id: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (at, stop) in now.stops.iter().enumerate() {
        by_id.entry(stop.bare_id()).or_default().push(at);
        by_name.entry(&new.names[at]).or_default().push(at);
    }
    let mut candidates = Vec::new();
    for (at, stop) in then.stops.iter().enumerate() {
        let place = stop.position.filter(|_| stop.kind == StopKind::Stop);
        let near = place.into_iter().flat_map(|place| index.within(place, MOVED_WITH_ONE));
        let mut others = BTreeSet::from_iter(near.map(|(other, _)| other.index()));
        let namesakes = by_name.get(old.names[at].as_str());
        others.extend(namesakes.filter(|all| all.len() <= MOST_NAMESAKES).into_iter().flatten());
        others.extend(by_id.get(stop.bare_id()).into_iter().flatten());
        candidates.extend(others.into_iter().filter_map(|other| compare(&old, at, &new, other)));
    }
    let pairs = pair_off((then.stops.len(), now.stops.len()), candidates);
    pairs.into_iter().map(|stop| stop.map(StopIx::new)).collect()
}

fn compare(old: &Features, then: usize, new: &Features, now: usize) -> Option<Candidate> {
    let (before, after) = (&old.network.stops[then], &new.network.stops[now]);
    let has_id =
        before.bare_id() == after.bare_id() || !before.code.is_empty() && before.code == after.code;
    let has_name = old.names[then] == new.names[now] && (has_id || !before.name.is_empty());
    let (earlier, later) = (&old.neighbours[then], &new.neighbours[now]);
    let shared = earlier.intersection(later).count();
    let likeness = shared as f64 / (earlier.len() + later.len() - shared).max(1) as f64;
    let metres = before.position.zip(after.position).map(|(here, there)| here.metres_to(there));
    let may_be_same = match (has_id, has_name, metres) {
        (true, true, None) => true,
        // Between the same neighbours, a far jump only mends a wrong position.
        (true, true, Some(metres)) => metres <= MOVED_WITH_BOTH || shared > 0,
        (false, false, _) => metres.is_some_and(|metres| metres <= MOVED_WITH_NEITHER),
        (_, _, Some(metres)) => {
            metres <= MOVED_WITH_ONE || has_name && shared > 0 && metres <= MOVED_WITH_BOTH
        }
        (_, _, None) => shared > 0,
    };
    let cost = metres.unwrap_or(MOVED_WITH_NEITHER)
        + OTHER_NEIGHBOURS * (1.0 - likeness)
        + unless(has_name, OTHER_NAME)
        + unless(has_id, OTHER_ID)
        + unless(before.feed == after.feed, OTHER_FEED);
    let may_merge = has_name && shared > 0;
    (may_be_same && before.kind == after.kind).then_some(Candidate { then, now, cost, may_merge })
}
