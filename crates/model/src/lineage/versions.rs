//! Two versions of a network, side by side.

use super::lines::same_lines;
use super::patterns::{has_same_stops, same_calls, same_patterns};
use super::stops::same_stops;
use crate::{LineIx, Network, Pattern, PatternIx, StopIx};

/// For each stop, line and pattern of one version, what it is in another. `None` if it is gone.
#[derive(Debug, Clone, PartialEq)]
pub struct Lineage {
    pub stops: Vec<Option<StopIx>>,
    pub lines: Vec<Option<LineIx>>,
    /// A pattern may have gained or lost a few stops.
    pub patterns: Vec<Option<PatternIx>>,
}

impl Lineage {
    pub fn between(then: &Network, now: &Network) -> Self {
        if std::ptr::eq(then, now) || then == now {
            return Self {
                stops: (0..then.stops.len()).map(|at| Some(StopIx::new(at))).collect(),
                lines: (0..then.lines.len()).map(|at| Some(LineIx::new(at))).collect(),
                patterns: then.pattern_indexes().map(Some).collect(),
            };
        }
        let stops = same_stops(then, now);
        let lines = same_lines(then, now, &stops);
        Self { patterns: same_patterns(then, now, &stops, &lines), stops, lines }
    }

    /// Whether an earlier pattern and a later one call at the same stops in the same order.
    pub fn has_same_stops(&self, before: &Pattern, after: &Pattern) -> bool {
        has_same_stops(before, after, &self.stops)
    }

    /// For each position of an earlier pattern, that of a later one at which it makes the same call.
    pub(super) fn same_calls(&self, before: &Pattern, after: &Pattern) -> Vec<Option<usize>> {
        same_calls(before, after, &self.stops)
    }
}
