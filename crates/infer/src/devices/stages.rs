//! Finds the lines whose taps name a fare stage in place of a stop.
//!
//! A fare stage is some stops in a row, and goes by the first of them. So taps keep naming one stop
//! long after a vehicle must have left it, and the stops in between are never named.

use elbowroom_model::{LineIx, PatternIx};
use rustc_hash::FxHashMap;

use super::doubts::{Doubt, LineDoubt, StopDoubt};
use super::log::Log;
use crate::calls::SeenRun;
use crate::day::Day;
use crate::records::Place;

/// The pauses between two bursts that are long enough to drive on, by line.
#[derive(Default)]
pub(super) struct Pauses(FxHashMap<LineIx, PauseCounts>);

#[derive(Clone, Copy, Default)]
struct PauseCounts {
    all: u32,
    at_same_stop: u32,
}

impl Pauses {
    pub(super) fn add(&mut self, day: &Day, log: &Log, doubts: &[Doubt]) {
        let (shortest, longest) = day.parameters.doubts.stage_pauses;
        for ([one, next], doubt) in log.bursts.array_windows().zip(doubts) {
            // No fare stage takes as long as a stuck validator does.
            if doubt.line == LineDoubt::Any
                || doubt.stop == (StopDoubt::Stuck { is_overlong: true })
            {
                continue;
            }
            let place = log.place(one);
            if !(shortest + day.clock.seconds()..=longest).contains(&(next.first - one.last)) {
                continue;
            }
            let Some((line, stop)) = line_of(day, place).zip(place.stop.known()) else { continue };
            // Vehicles do stand at a line's first stop.
            let mut calls = day.city.calls_at(stop).iter();
            if !calls.any(|&(pattern, position)| position == 0 && day.city.line_of(pattern) == line)
            {
                let counts = self.0.entry(line).or_default();
                counts.all += 1;
                counts.at_same_stop += u32::from(log.place(next).stop == place.stop);
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (&line, more) in &other.0 {
            let counts = self.0.entry(line).or_default();
            counts.all += more.all;
            counts.at_same_stop += more.at_same_stop;
        }
    }
}

fn line_of(day: &Day, place: &Place) -> Option<LineIx> {
    let pattern = match place.line.known() {
        Some(lines) => *day.city.patterns_of(lines).first()?,
        None => day.city.calls_at(place.stop.known()?).first()?.0,
    };
    Some(day.city.line_of(pattern))
}

pub(super) struct Stages {
    /// By line.
    is_staged: Vec<bool>,
    /// By pattern of such a line, then position: the cost of reading a tap as past that stop.
    borders: FxHashMap<PatternIx, Vec<f32>>,
}

impl Stages {
    pub(super) fn new(day: &Day, pauses: &Pauses, runs: &[SeenRun]) -> Self {
        let limits = &day.parameters.doubts;
        let sum =
            |figure: fn(&PauseCounts) -> u32| pauses.0.values().map(figure).sum::<u32>() as f32;
        let in_fleet =
            sum(|counts| counts.at_same_stop) / (sum(|counts| counts.all) + limits.stage_prior);
        let is_staged = (0..day.city.network.lines.len()).map(|line| {
            let counts = pauses.0.get(&LineIx::new(line)).copied().unwrap_or_default();
            let same = counts.at_same_stop as f32 + limits.stage_prior * in_fleet;
            same >= limits.staged_from * (counts.all as f32 + limits.stage_prior)
        });
        let mut stages = Self { is_staged: is_staged.collect(), borders: FxHashMap::default() };
        let mut seen: FxHashMap<PatternIx, f32> = FxHashMap::default();
        for run in runs.iter().filter(|run| stages.is_staged[day.city.line_of(run.pattern).index()])
        {
            *seen.entry(run.pattern).or_default() += 1.0;
            let stops = day.city.sequence(run.pattern).stops();
            let named = stages.borders.entry(run.pattern).or_insert_with(|| vec![0.0; stops]);
            run.passings.iter().for_each(|passing| named[passing.position] += 1.0);
        }
        for (pattern, named) in &mut stages.borders {
            named.iter_mut().for_each(|runs| *runs *= limits.stage_border / (seen[pattern] + 1.0));
        }
        stages
    }

    pub(super) fn exist(&self) -> bool {
        !self.borders.is_empty()
    }

    pub(super) fn has_stages(&self, day: &Day, pattern: PatternIx) -> bool {
        self.is_staged[day.city.line_of(pattern).index()]
    }

    pub(super) fn covers(&self, day: &Day, place: &Place) -> bool {
        place.stop.known().is_some()
            && line_of(day, place).is_some_and(|line| self.is_staged[line.index()])
    }

    /// The positions at which a tap that names this one may have been made, each with its cost.
    pub(super) fn stage(
        &self,
        day: &Day,
        pattern: PatternIx,
        named: usize,
    ) -> impl Iterator<Item = (usize, f32)> {
        let limits = &day.parameters.doubts;
        let borders = self.borders.get(&pattern);
        let end = day.city.sequence(pattern).stops();
        let later = (named + 1..end).scan(0.0, move |cost, position| {
            *cost += borders.map_or(0.0, |borders| borders[position]);
            (*cost < limits.stage_end).then_some((position, *cost))
        });
        std::iter::once((named, 0.0)).chain(later)
    }
}
