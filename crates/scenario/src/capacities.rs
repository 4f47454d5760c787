//! How many riders a trip's vehicle holds.

use std::collections::BTreeMap;

use elbowroom_model::{Line, LineIx};
use rustc_hash::FxHashMap;

use crate::schedule::DayTripIx;

/// The capacities to assume for a line on which no vehicle was seen.
#[derive(Debug, Clone)]
pub struct Fleet {
    /// By the line's id or name.
    pub line_capacity: BTreeMap<String, f64>,
    pub default_capacity: f64,
}

pub(crate) struct Capacities {
    /// By observed trip: the sum over the vehicles that were seen to run it.
    of_trips: FxHashMap<DayTripIx, f64>,
    /// By observed line: the sum over its runs, and their number.
    of_lines: FxHashMap<LineIx, (f64, f64)>,
    fleet: Fleet,
}

impl Capacities {
    pub(crate) fn new(fleet: Fleet) -> Self {
        Self { of_trips: FxHashMap::default(), of_lines: FxHashMap::default(), fleet }
    }

    pub(crate) fn add_run(&mut self, line: Option<LineIx>, trip: Option<DayTripIx>, capacity: f64) {
        if let Some(line) = line {
            let (sum, runs) = self.of_lines.entry(line).or_default();
            *sum += capacity;
            *runs += 1.0;
        }
        if let Some(trip) = trip {
            *self.of_trips.entry(trip).or_default() += capacity;
        }
    }

    pub(crate) fn has_run(&self, observed: DayTripIx) -> bool {
        self.of_trips.contains_key(&observed)
    }

    /// Of the vehicles that ran an observed trip. Any other trip gets its line's usual vehicle.
    /// `observed_line` is what `line` was on the day.
    pub(crate) fn of(
        &self,
        observed: Option<DayTripIx>,
        observed_line: Option<LineIx>,
        line: &Line,
    ) -> f64 {
        let mean = |(sum, runs): &(f64, f64)| (sum / runs).round().max(1.0);
        observed
            .and_then(|trip| self.of_trips.get(&trip).copied())
            .or_else(|| self.of_lines.get(&observed_line?).map(mean))
            .or_else(|| line.look_up(&self.fleet.line_capacity))
            .unwrap_or(self.fleet.default_capacity)
    }
}
