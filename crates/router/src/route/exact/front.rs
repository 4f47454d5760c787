//! One route for each Pareto-optimal triple (Eqs. 17 to 19).

use elbowroom_model::Degree;

use super::goal::{Goal, Key, key_of, length_of};
use super::limits::highest_degree;
use super::slices::Slices;
use super::sweep::sweep;
use crate::Result;
use crate::route::path::Path;
use crate::route::request::Request;

/// Cheapest first.
pub(in crate::route) fn front(request: &Request) -> Result<Vec<Path>> {
    let highest = highest_degree(request)?;
    if highest < request.floor {
        return Ok(Vec::new());
    }
    let bounds = Slices::new(request, highest)?;
    // Nothing can be ruled out before some routes are known, so look first just above the bounds.
    let mut found = sweep(
        request,
        &mut Front { bounds: &bounds, lane: 0, shortest: bounds.guesses() },
        [highest; 2],
    )?;
    let mut goal = Front { bounds: &bounds, lane: 0, shortest: vec![Key::MAX] };
    found.iter().for_each(|path| goal.record(path.transfers + 1, key_of(path.length)));
    let mut top = highest;
    for (lane, bottom) in bounds.bottoms.into_iter().enumerate() {
        if bottom <= top {
            goal.lane = lane;
            found.extend(sweep(request, &mut goal, [bottom, top])?);
            top = Degree(bottom.0 - 1);
        }
    }
    found.sort_by(Path::rank);
    // No route ranks before one that dominates it.
    let mut front: Vec<Path> = Vec::new();
    for path in found {
        if !front.iter().any(|kept| kept.covers(&path)) {
            front.push(path);
        }
    }
    Ok(front)
}

struct Front<'a> {
    bounds: &'a Slices<'a>,
    lane: usize,
    /// By number of rides: the best route so far with no more. The last also stands for more.
    shortest: Vec<Key>,
}

impl Goal for Front<'_> {
    fn descend(&mut self, _: Degree) -> bool {
        // Less walking does not make up for a lower degree.
        for key in &mut self.shortest {
            *key = key_of(length_of(*key));
        }
        true
    }

    #[inline]
    fn is_promising(&self, node: u32, rides: u32, key: Key) -> bool {
        let bounds = self.bounds;
        let request = self.bounds.request;
        let Some(least) = bounds.left(self.lane, node) else { return false };
        if key + least >= self.shortest_with(rides) {
            return false;
        }
        // Staying on board is no better than boarding here without having used this ride.
        let (node, mut rides) = match request.graph.calls.get(node as usize) {
            Some(call) if call.can_board => (request.graph.ready(call.entry), rides - 1),
            Some(_) => return true,
            None => (node, rides),
        };
        let mut more = bounds.fewest_rides(self.lane, node);
        rides += more;
        while rides <= request.max_rides && key + least < self.shortest_with(rides) {
            match bounds.left_with(self.lane, node, more) {
                Some(left) if key + left >= self.shortest_with(rides) => {}
                _ => return true,
            }
            rides += 1;
            more += 1;
        }
        false
    }

    fn record(&mut self, rides: u32, key: Key) {
        // No ride and one ride are both no transfer.
        let rides = if rides == 1 { 0 } else { rides };
        let known = self.shortest.len();
        let longer = self.shortest_with(rides);
        self.shortest.resize(known.max(rides as usize + 1), longer);
        for shortest in &mut self.shortest[rides as usize..] {
            *shortest = key.min(*shortest);
        }
    }
}

impl Front<'_> {
    #[inline]
    fn shortest_with(&self, rides: u32) -> Key {
        self.shortest[(rides as usize).min(self.shortest.len() - 1)]
    }
}
