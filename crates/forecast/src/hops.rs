//! The hops of today's network, and the loads that runs had on them.

use std::ops::Range;

use elbowroom_model::{Network, PatternIx, ServiceTime};

/// One run on one hop. Times are on the local clock, which takes every day to have 24 hours.
#[derive(Debug, Clone, Copy)]
pub struct HopLoad {
    /// Tells the runs of one day apart.
    pub run: u32,
    pub pattern: PatternIx,
    /// Of the stop that the hop leaves.
    pub position: u32,
    pub departure: ServiceTime,
    /// `None` for a run that was matched to no trip.
    pub scheduled: Option<ServiceTime>,
    pub load: f32,
    pub capacity: f32,
    /// `None` if the vehicle's are not known.
    pub seats: Option<f32>,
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
}
