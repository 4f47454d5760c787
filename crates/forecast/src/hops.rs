//! The hops of today's network, and the loads that runs had on them.

use std::ops::Range;

use elbowroom_model::{Network, PatternIx};

/// One run on one hop. Times are seconds on the local clock from the service date's midnight.
#[derive(Debug, Clone, Copy)]
pub struct HopLoad {
    pub pattern: PatternIx,
    /// Of the stop that the hop leaves.
    pub position: u32,
    pub departure: i32,
    /// `None` for a run that was matched to no trip.
    pub scheduled: Option<i32>,
    pub occupancy: f64,
    /// Load over capacity, which unlike `occupancy` may pass 1.
    pub load_factor: f64,
}

/// One number for each hop, pattern by pattern.
pub(crate) struct Hops {
    firsts: Vec<usize>,
}

impl Hops {
    pub(crate) fn new(network: &Network) -> Self {
        let ends = network.patterns.iter().scan(0, |end, pattern| {
            *end += pattern.hops();
            Some(*end)
        });
        Self { firsts: std::iter::once(0).chain(ends).collect() }
    }

    pub(crate) fn count(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    pub(crate) fn of(&self, pattern: PatternIx) -> Range<usize> {
        self.firsts[pattern.index()]..self.firsts[pattern.index() + 1]
    }

    pub(crate) fn number(&self, load: &HopLoad) -> usize {
        self.firsts[load.pattern.index()] + load.position as usize
    }
}
