//! A few routes of the front that really differ, and what each is best at.

use std::cmp::Reverse;

use elbowroom_model::LineIx;

use super::path::{Path, PathLeg};
use super::request::Request;
use crate::Label;

/// A route that is best at nothing must ride at least this share of its hops on other vehicles.
const NEW_HOPS: f64 = 0.3;

/// For each label, the index of its route. `paths` are cheapest first, and the first wins a tie.
pub(super) fn labels(paths: &[Path]) -> impl Iterator<Item = (Label, usize)> {
    let all = || 0..paths.len();
    [
        (Label::Best, all().next()),
        (Label::Roomiest, all().min_by_key(|&index| Reverse(paths[index].degree))),
        (Label::FewestTransfers, all().min_by_key(|&index| paths[index].transfers)),
        (Label::Shortest, all().min_by_key(|&index| paths[index].length)),
    ]
    .into_iter()
    .filter_map(|(label, index)| Some((label, index?)))
}

/// The routes that are best at something, then the cheapest others. No two take the same lines.
pub(super) fn pick(request: &Request, front: Vec<Path>, count: usize) -> Vec<Path> {
    let lines: Vec<_> = front.iter().map(|path| lines(request, path)).collect();
    let extremes = labels(&front).map(|(_, index)| (index, 0.0));
    let mut picked: Vec<usize> = Vec::new();
    for (index, needed) in extremes.chain((0..front.len()).map(|index| (index, NEW_HOPS))) {
        let differs = |&other: &usize| {
            lines[index] != lines[other] && new_share(&front[index], &front[other]) >= needed
        };
        if picked.len() < count && picked.iter().all(differs) {
            picked.push(index);
        }
    }
    picked.sort_unstable();
    picked.into_iter().map(|index| front[index].clone()).collect()
}

/// The calls from which each of a path's rides makes a hop.
fn rides(path: &Path) -> impl Iterator<Item = std::ops::Range<u32>> {
    path.legs.iter().filter_map(|leg| match *leg {
        PathLeg::Ride { board, alight } => Some(board..alight),
        PathLeg::Walk(_) => None,
    })
}

fn lines(request: &Request, path: &Path) -> Vec<LineIx> {
    let patterns = rides(path).map(|ride| request.graph.pattern_and_position(ride.start).0);
    patterns.map(|pattern| request.places.network.patterns[pattern].line).collect()
}

/// The share of a path's hops that another does not ride; 1 for a walk.
fn new_share(path: &Path, other: &Path) -> f64 {
    let hops = || rides(path).flatten();
    let shared = hops().filter(|hop| rides(other).any(|ride| ride.contains(hop))).count();
    1.0 - shared as f64 / hops().count().max(1) as f64
}
