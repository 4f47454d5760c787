//! Stops at which it depends on the lines whether a rider may change.
//!
//! The searches let a rider who gets off at a stop get on any line there. So each call at such a
//! *junction* gets two stops of its own in the graph, one to get off at and one to get on at, and only
//! the changes that the feed allows join them. The junction's own stop is where a route starts or ends.

use std::ops::Range;

use elbowroom_model::{Network, PatternIx, StopIx};

use super::links::stop_count;
use crate::shared::changes::{ChangeRules, Class};
use crate::shared::places::Places;

pub(super) struct Junctions {
    /// The number of the network's stops, after which the added ones come in pairs.
    first_added: u32,
    /// The calls at junctions, sorted.
    calls: Vec<(StopIx, PatternIx, usize)>,
}

/// A call at a junction.
#[derive(Clone, Copy)]
pub(super) struct JunctionCall<'a> {
    pub class: Class<'a>,
    /// Stops of the graph.
    pub exit: u32,
    pub entry: u32,
}

impl Junctions {
    pub(crate) fn new(places: &Places, rules: &ChangeRules) -> Self {
        let network = &places.network;
        let classes = |stop: StopIx| {
            let mut lines: Vec<_> = places
                .calls(stop)
                .iter()
                .map(|&(pattern, _)| network.patterns[pattern].line)
                .collect();
            lines.dedup();
            lines.into_iter().map(move |line| Class { stop, line: Some(line), trip: None })
        };
        let mut calls = Vec::new();
        for from in (0..network.stops.len()).map(StopIx::new) {
            for to in rules.neighbours(from).into_iter().filter(|&to| rules.has_rules(from, to)) {
                let can_walk = rules.walkway(from, to).is_some();
                if classes(from)
                    .any(|off| classes(to).any(|on| rules.change(off, on).is_some() != can_walk))
                {
                    let at = |stop: StopIx| {
                        places
                            .calls(stop)
                            .iter()
                            .map(move |&(pattern, position)| (stop, pattern, position))
                    };
                    calls.extend(at(from).chain(at(to)));
                }
            }
        }
        calls.sort_unstable();
        calls.dedup();
        Self { first_added: network.stops.len() as u32, calls }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.calls.is_empty()
    }

    /// The number of the graph's stops.
    pub(crate) fn stops(&self) -> usize {
        stop_count(self.first_added as usize + 2 * self.calls.len())
    }

    /// The graph's stops at which a call is left and boarded.
    pub(crate) fn exit_and_entry(
        &self,
        stop: StopIx,
        pattern: PatternIx,
        position: usize,
    ) -> (u32, u32) {
        self.calls
            .binary_search(&(stop, pattern, position))
            .map_or((stop.0, stop.0), |index| self.added(index))
    }

    fn added(&self, index: usize) -> (u32, u32) {
        let exit = self.first_added + 2 * index as u32;
        (exit, exit + 1)
    }

    fn indexes_at(&self, stop: StopIx) -> Range<usize> {
        self.calls.partition_point(|call| call.0 < stop)
            ..self.calls.partition_point(|call| call.0 <= stop)
    }

    /// None unless the stop is a junction.
    pub(crate) fn calls_at<'a>(
        &self,
        network: &Network,
        stop: StopIx,
    ) -> impl Iterator<Item = JunctionCall<'a>> {
        self.indexes_at(stop).map(move |index| {
            let (exit, entry) = self.added(index);
            let line = Some(network.patterns[self.calls[index].1].line);
            JunctionCall { class: Class { stop, line, trip: None }, exit, entry }
        })
    }

    /// The graph's stops at which a rider who is at a stop may have got off, and its own.
    pub(crate) fn exits(&self, stop: StopIx) -> impl Iterator<Item = u32> {
        [stop.0].into_iter().chain(self.indexes_at(stop).map(|index| self.added(index).0))
    }

    /// Those at which such a rider may get on, and its own.
    pub(crate) fn entries(&self, stop: StopIx) -> impl Iterator<Item = u32> {
        [stop.0].into_iter().chain(self.indexes_at(stop).map(|index| self.added(index).1))
    }

    /// The network's stop that one of the graph's is at.
    pub(crate) fn stop_of(&self, stop: u32) -> StopIx {
        stop.checked_sub(self.first_added)
            .map_or(StopIx(stop), |added| self.calls[added as usize / 2].0)
    }
}
