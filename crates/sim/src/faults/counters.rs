//! What the passenger counters report. They see the riders who never tap, and miscount a little.

use std::collections::BTreeMap;

use rand_distr::Poisson;

use super::draws::Draws;
use super::episodes::Episodes;
use super::kinds::Fault;
use crate::day::Day;
use crate::random::{Random, Stream};

const VEHICLES_A_COUNTER: usize = 7;
/// As many riders again are counted who were not there, so the totals have no bias.
const RIDERS_OVERLOOKED: f64 = 0.05;
const RUNS_WITH_OVERFLOW: f64 = 0.1;
/// A count that is corrected to below 0 wraps around, as it has 16 bits.
const COUNTER_RANGE: u32 = 1 << 16;
const DAYS_WITH_DEAD_COUNTER: f64 = 0.2;

pub(crate) struct CountedRun {
    pub run: usize,
    /// By position.
    pub counts: Vec<Count>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Count {
    pub boardings: u32,
    pub alightings: u32,
}

pub(super) fn draw(day: &Day, draws: Draws, episodes: &mut Episodes) -> Vec<CountedRun> {
    if !draws.faults.need_counts() {
        return Vec::new();
    }
    let counted = true_boardings(day).into_iter().map(|(index, boardings)| {
        let run = &day.runs[index];
        if draws.strikes_today(Fault::DeadCounter, run.vehicle, DAYS_WITH_DEAD_COUNTER).is_some() {
            episodes.all_day(Fault::DeadCounter, run);
            return CountedRun { run: index, counts: vec![Count::default(); boardings.len()] };
        }
        let noise = Random::new(draws.seed, Stream::Miscounts(day.date), index);
        let mut counts = noisy_counts(&boardings, &day.loads[index], noise);
        if let Some(mut random) =
            draws.strikes_run(Fault::CounterOverflow, index, RUNS_WITH_OVERFLOW)
        {
            let position = random.below(counts.len());
            let Count { boardings, alightings } = &mut counts[position];
            let wrapped = if random.chance(0.5) { boardings } else { alightings };
            *wrapped = COUNTER_RANGE - 1 - random.below(3) as u32;
            let time = run.times[position];
            episodes.on_part_of_run(Fault::CounterOverflow, run, time, time);
        }
        CountedRun { run: index, counts }
    });
    counted.collect()
}

/// By run with a counter, then position. The first vehicle has one, so no fleet is without.
fn true_boardings(day: &Day) -> BTreeMap<usize, Vec<u32>> {
    let runs = day.runs.iter().enumerate();
    let mut boardings: BTreeMap<usize, Vec<u32>> = runs
        .filter(|(_, run)| run.vehicle.is_one_in(VEHICLES_A_COUNTER))
        .map(|(index, run)| (index, vec![0; run.times.len()]))
        .collect();
    for tap in &day.taps {
        let run = tap.run as usize;
        let Some(boardings) = boardings.get_mut(&run) else { continue };
        // A late tap is recorded past its boarding.
        let passed = &day.network.patterns[day.runs[run].pattern].stops[..=tap.recorded as usize];
        if let Some(position) = passed.iter().rposition(|call| call.stop == tap.board) {
            boardings[position] += 1;
        }
    }
    boardings
}

fn noisy_counts(boardings: &[u32], loads: &[u32], mut noise: Random) -> Vec<Count> {
    let mut arriving = 0;
    let counts = boardings.iter().zip(loads).map(|(&boardings, &departing)| {
        let alightings = (arriving + boardings).saturating_sub(departing);
        arriving = departing;
        Count {
            boardings: miscounted(boardings, &mut noise),
            alightings: miscounted(alightings, &mut noise),
        }
    });
    counts.collect()
}

fn miscounted(riders: u32, noise: &mut Random) -> u32 {
    let seen = (0..riders).filter(|_| !noise.chance(RIDERS_OVERLOOKED)).count() as u32;
    // With no riders the doors stay shut, and there is no such distribution.
    let imagined = Poisson::new(RIDERS_OVERLOOKED * f64::from(riders));
    seen + imagined.map_or(0, |imagined| noise.pick(imagined) as u32)
}
