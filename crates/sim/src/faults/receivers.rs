//! The positions that a vehicle's receiver gets wrong.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use elbowroom_model::LatLon;

use super::draws::Draws;
use super::episodes::Episodes;
use super::kinds::Fault;
use crate::day::Day;
use crate::fleet::Run;
use crate::random::Random;
use crate::town::moved;
use crate::{MINUTE, POSITION_EVERY, Seconds};

const RUNS_WITH_WILD_POSITION: f64 = 0.3;
const LEAST_JUMP_METRES: f64 = 2_000.0;
const MOST_JUMP_METRES: f64 = 40_000.0;
const RUNS_WITH_STALE_POSITIONS: f64 = 0.15;

/// On one run.
pub(crate) struct Receiver {
    jump: Option<Jump>,
    stale: Option<RangeInclusive<Seconds>>,
}

struct Jump {
    /// Just long enough to hold one position.
    during: RangeInclusive<Seconds>,
    metres_north: f64,
    metres_east: f64,
}

impl Receiver {
    /// Whether it repeats its last position at this time.
    pub(crate) fn is_stale(&self, time: Seconds) -> bool {
        self.stale.as_ref().is_some_and(|stale| stale.contains(&time))
    }

    pub(crate) fn reported(&self, time: Seconds, position: LatLon) -> LatLon {
        let jump = self.jump.as_ref().filter(|jump| jump.during.contains(&time));
        jump.map_or(position, |jump| moved(position, jump.metres_north, jump.metres_east))
    }
}

/// By run.
pub(super) fn draw(day: &Day, draws: Draws, episodes: &mut Episodes) -> Vec<Receiver> {
    let receivers = day.runs.iter().enumerate().map(|(index, run)| {
        let jump = draws
            .strikes_run(Fault::WildPositions, index, RUNS_WITH_WILD_POSITION)
            .and_then(|random| jump(run, random));
        let stale = draws
            .strikes_run(Fault::StalePositions, index, RUNS_WITH_STALE_POSITIONS)
            .map(|random| stale_spell(run, random));
        if let Some(Jump { during, .. }) = &jump {
            episodes.on_part_of_run(Fault::WildPositions, run, *during.start(), *during.end());
        }
        if let Some(during) = &stale {
            episodes.on_part_of_run(Fault::StalePositions, run, *during.start(), *during.end());
        }
        Receiver { jump, stale }
    });
    receivers.collect()
}

fn jump(run: &Run, mut random: Random) -> Option<Jump> {
    let latest = run.end() - POSITION_EVERY;
    let from = (run.start() <= latest).then(|| random.between(run.start(), latest))?;
    let metres = LEAST_JUMP_METRES + random.share() * (MOST_JUMP_METRES - LEAST_JUMP_METRES);
    let bearing = random.share() * TAU;
    Some(Jump {
        during: from..=from + POSITION_EVERY - 1,
        metres_north: metres * bearing.cos(),
        metres_east: metres * bearing.sin(),
    })
}

/// It starts after the run's first position, so that there is one to repeat.
fn stale_spell(run: &Run, mut random: Random) -> RangeInclusive<Seconds> {
    let from = random.between(run.start() + 1, run.start().midpoint(run.end()));
    from..=run.end().min(from + random.between(3 * MINUTE, 15 * MINUTE))
}
