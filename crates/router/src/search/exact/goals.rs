//! What a sweep is after: each goal says which partial routes can still matter.

use elbowroom_model::Degree;

use super::bounds::{Boardings, Bounds, Weighted};
use crate::RouteOptions;
use crate::search::Scene;
use crate::search::graph::{Footpath, ticks, ticks_per};
use crate::search::path::cost;

/// Ticks of length, with the metres walked in its low bits: of equal routes, the one that walks
/// least wins.
pub(super) type Key = u64;

const WALK_BITS: u32 = 20;

#[inline]
pub(super) fn key_of(length: impl Into<u64>) -> Key {
    length.into() << WALK_BITS
}

#[inline]
pub(super) fn key_of_walk(scene: &Scene, walk: &Footpath) -> Key {
    key_of(scene.walk_length(walk)) + Key::from(walk.millimetres / 1000).min(1 << (WALK_BITS - 8))
}

#[inline]
fn length_of(key: Key) -> u64 {
    key >> WALK_BITS
}

pub(super) trait Goal {
    /// From now on no route has a higher degree. False if no such route can matter.
    fn descend(&mut self, level: Degree) -> bool;
    /// False only if no route that passes the node like this can matter.
    fn is_promising(&self, node: u32, rides: u32, key: Key) -> bool;
    /// A promising route has reached the target.
    fn record(&mut self, rides: u32, key: Key);
}

/// The least cost.
pub(super) struct Cheapest {
    options: RouteOptions,
    /// The cost of a transfer in ticks, rounded down.
    boarding: u32,
    bounds: Bounds,
    /// The cost of the best route so far.
    limit: Option<f64>,
    level: Degree,
    /// The most that length and boardings may weigh together at this level.
    allowance: u64,
}

impl Cheapest {
    /// Until it has a limit, it accepts only routes that meet the lower bound.
    pub fn new(scene: &Scene) -> Self {
        let options = scene.options;
        let boarding = (options.transfer_cost * ticks_per(options.length)).min(1e9) as u32;
        let bounds = Bounds::until_start(scene, Weighted(boarding));
        let allowance = bounds.start.unwrap_or(0).into();
        Self { options, boarding, bounds, limit: None, level: Degree::ONE, allowance }
    }

    pub fn limit_to(&mut self, cost: f64) {
        self.limit = Some(cost);
    }
}

impl Goal for Cheapest {
    fn descend(&mut self, level: Degree) -> bool {
        self.level = level;
        if let Some(limit) = self.limit {
            let spare = limit - cost(&self.options, 0, 0, level);
            // The first boarding is no transfer; one tick more is for rounding.
            let spare = (spare * ticks_per(self.options.length)).max(0.0) as u64;
            self.allowance = spare + u64::from(self.boarding) + 1;
        }
        self.bounds.start.is_some_and(|least| u64::from(least) <= self.allowance)
    }

    #[inline]
    fn is_promising(&self, node: u32, rides: u32, key: Key) -> bool {
        let so_far = length_of(key) + u64::from(rides) * u64::from(self.boarding);
        so_far + u64::from(self.bounds.at(node)) <= self.allowance
    }

    fn record(&mut self, rides: u32, key: Key) {
        let cost = cost(&self.options, length_of(key), rides.saturating_sub(1), self.level);
        self.limit = self.limit.map(|limit| limit.min(cost));
        self.descend(self.level);
    }
}

/// Every Pareto-optimal triple.
pub(super) struct Front {
    rides_left: Bounds,
    length_left: Bounds,
    /// Length and boardings together: it shows that few rides and a short way exclude each other.
    both_left: Bounds,
    boarding: u32,
    max_rides: u32,
    /// By number of rides: the best route so far with no more. The last also stands for more.
    shortest: Vec<Key>,
}

impl Front {
    pub fn new(scene: &Scene) -> Self {
        let _ = ticks;
        let w: u32 = std::env::var("W").map_or(10, |w| w.parse().unwrap());
        let boarding = scene.graph.mean_hop[scene.options.length as usize].saturating_mul(w);
        Self {
            rides_left: Bounds::everywhere(scene, Boardings),
            length_left: Bounds::everywhere(scene, Weighted(0)),
            both_left: Bounds::everywhere(scene, Weighted(boarding)),
            boarding,
            max_rides: scene.max_rides.min(u32::MAX - 1),
            shortest: vec![Key::MAX],
        }
    }
}

impl Goal for Front {
    fn descend(&mut self, _: Degree) -> bool {
        // Less walking does not make up for a lower degree.
        for key in &mut self.shortest {
            *key = key_of(length_of(*key));
        }
        true
    }

    #[inline]
    fn is_promising(&self, node: u32, rides: u32, key: Key) -> bool {
        let (length, both) = (self.length_left.at(node), self.both_left.at(node));
        let mut more = self.rides_left.at(node);
        while rides.saturating_add(more) <= self.max_rides {
            let total = (rides + more) as usize;
            let last = self.shortest.len() - 1;
            let with_these = both.saturating_sub(more.saturating_mul(self.boarding));
            let left = if total >= last { length } else { length.max(with_these) };
            if key + key_of(left) < self.shortest[total.min(last)] {
                return true;
            } else if left == length {
                break;
            }
            more += 1;
        }
        false
    }

    fn record(&mut self, rides: u32, key: Key) {
        // No ride and one ride are both no transfer.
        let rides = if rides == 1 { 0 } else { rides as usize };
        let last = self.shortest[self.shortest.len() - 1];
        self.shortest.resize(self.shortest.len().max(rides + 1), last);
        for shortest in &mut self.shortest[rides..] {
            *shortest = key.min(*shortest);
        }
    }
}
