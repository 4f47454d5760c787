//! The rides that leave no tap: the validator was dead, or the rider never went to it.

use elbowroom_model::HOUR;

use super::draws::Draws;
use super::episodes::Episodes;
use super::kinds::Fault;
use crate::Seconds;
use crate::day::Day;
use crate::random::{Random, Stream};

const RUNS_WITH_DEAD_VALIDATOR: f64 = 0.15;
/// One of two validators is dead.
const TAPS_AT_DEAD_VALIDATOR: f64 = 0.5;
const LEAST_EVASION_ON_LINE: f64 = 0.05;
const MOST_EVASION_ON_LINE: f64 = 0.35;
const MORE_EVASION_AT_NIGHT: f64 = 0.1;
const NIGHTFALL: Seconds = 19 * HOUR;

/// Indexes into the day's taps, ascending.
pub(crate) struct MissedTaps(Vec<usize>);

impl MissedTaps {
    pub(super) fn draw(day: &Day, draws: Draws, episodes: &mut Episodes) -> Self {
        let mut missed = Vec::new();
        if draws.faults.has(Fault::DeadValidator) {
            missed.extend(at_dead_validators(day, draws, episodes));
        }
        if draws.faults.has(Fault::Evasion) {
            missed.extend(evaded(day, draws.seed));
        }
        missed.sort_unstable();
        missed.dedup();
        Self(missed)
    }

    pub(crate) fn has(&self, tap: usize) -> bool {
        self.0.binary_search(&tap).is_ok()
    }
}

fn at_dead_validators(day: &Day, draws: Draws, episodes: &mut Episodes) -> Vec<usize> {
    let struck = day.runs.iter().enumerate().map(|(index, run)| {
        let random = draws.strikes_run(Fault::DeadValidator, index, RUNS_WITH_DEAD_VALIDATOR)?;
        episodes.on_run(Fault::DeadValidator, run);
        Some(random)
    });
    let mut struck: Vec<Option<Random>> = struck.collect();
    let missed = (0..day.taps.len()).filter(|&tap| {
        let random = struck[day.taps[tap].run as usize].as_mut();
        random.is_some_and(|random| random.chance(TAPS_AT_DEAD_VALIDATOR))
    });
    missed.collect()
}

/// A card's holder is as honest on every day, and evades wherever more than that share of riders do.
fn evaded(day: &Day, seed: u64) -> Vec<usize> {
    let on_line = (0..day.network.lines.len()).map(|line| {
        let draw = Random::new(seed, Stream::EvasionOnLine, line).share();
        LEAST_EVASION_ON_LINE + draw * (MOST_EVASION_ON_LINE - LEAST_EVASION_ON_LINE)
    });
    let on_line: Vec<f64> = on_line.collect();
    let mut cash = Random::new(seed, Stream::CashHonesty(day.date), 0);
    let evaded = (0..day.taps.len()).filter(|&index| {
        let tap = day.taps[index];
        let line = day.network.patterns[day.runs[tap.run as usize].pattern].line;
        let at_night = if tap.time >= NIGHTFALL { MORE_EVASION_AT_NIGHT } else { 0.0 };
        let honesty = match tap.rider {
            Some(rider) => Random::new(seed, Stream::Honesty, rider as usize).share(),
            None => cash.share(),
        };
        honesty < on_line[line.index()] + at_night
    });
    evaded.collect()
}
