//! The record of which fault struck which vehicle, and when.

use std::collections::BTreeMap;

use super::kinds::Fault;
use crate::Seconds;
use crate::fleet::{Run, Vehicle};

/// Riders tap for this long before a run leaves its first stop, and its first position is as early.
const BEFORE_DEPARTURE: Seconds = 30;

/// One fault for a stretch of true time, with both ends included.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Episode {
    pub from: Seconds,
    pub to: Seconds,
    /// As the exports name it. `None` for a fault of all vehicles.
    pub vehicle: Option<Vehicle>,
    pub fault: Fault,
}

pub(super) struct Episodes<'a> {
    runs: &'a [Run],
    brief: Vec<Episode>,
    /// Each grows to span its vehicle's runs.
    all_day: BTreeMap<(Option<Vehicle>, Fault), Episode>,
    /// By true vehicle, where its devices report another's number.
    renumbered: BTreeMap<Vehicle, Vehicle>,
}

impl<'a> Episodes<'a> {
    pub(super) fn new(runs: &'a [Run]) -> Self {
        Self { runs, brief: Vec::new(), all_day: BTreeMap::new(), renumbered: BTreeMap::new() }
    }

    pub(super) fn on_part_of_run(&mut self, fault: Fault, run: &Run, from: Seconds, to: Seconds) {
        self.brief.push(Episode { from, to, vehicle: Some(run.vehicle), fault });
    }

    pub(super) fn on_run(&mut self, fault: Fault, run: &Run) {
        self.on_part_of_run(fault, run, run.start() - BEFORE_DEPARTURE, run.end());
    }

    /// To be told of each of the vehicle's runs.
    pub(super) fn all_day(&mut self, fault: Fault, run: &Run) {
        self.extend(fault, Some(run.vehicle), run);
    }

    pub(super) fn on_all_vehicles(&mut self, fault: Fault) {
        for run in self.runs {
            self.extend(fault, None, run);
        }
    }

    /// Inference sees only the exports, so it can name a vehicle only as they do.
    pub(super) fn renumber(&mut self, vehicle: Vehicle, number: Vehicle) {
        self.renumbered.insert(vehicle, number);
    }

    /// In order of time.
    pub(super) fn finish(self) -> Vec<Episode> {
        let mut episodes = self.brief;
        episodes.extend(self.all_day.into_values());
        for vehicle in episodes.iter_mut().filter_map(|episode| episode.vehicle.as_mut()) {
            *vehicle = self.renumbered.get(vehicle).copied().unwrap_or(*vehicle);
        }
        episodes.sort_unstable();
        episodes
    }

    fn extend(&mut self, fault: Fault, vehicle: Option<Vehicle>, run: &Run) {
        let of_run =
            Episode { from: run.start() - BEFORE_DEPARTURE, to: run.end(), vehicle, fault };
        let episode = self.all_day.entry((vehicle, fault)).or_insert(of_run);
        episode.from = episode.from.min(of_run.from);
        episode.to = episode.to.max(of_run.to);
    }
}
