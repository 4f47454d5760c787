//! The line, stop and time that a validator writes on a tap.

use std::collections::BTreeSet;

use elbowroom_model::{HOUR, LineIx};

use super::draws::Draws;
use super::episodes::Episodes;
use super::kinds::Fault;
use crate::day::Day;
use crate::fleet::{Run, Vehicle};
use crate::{MINUTE, Seconds};

const RUNS_ON_WRONG_LINE: f64 = 0.08;
const RUNS_WITH_STUCK_STOP: f64 = 0.15;
const RUNS_WITH_LOST_STOP: f64 = 0.15;
const STOPS_A_FARE_STAGE: usize = 4;
const VEHICLES_WITH_WRONG_CLOCK: f64 = 0.2;
/// Of the wrong clocks, those that missed a change to or from summer time.
const CLOCKS_AN_HOUR_OFF: f64 = 0.2;

/// On one run.
pub(crate) struct Validator {
    /// The line that the driver signed in on.
    pub line: LineIx,
    /// Above 0 if the clock is fast.
    pub clock_error: Seconds,
    stops: StopsKnown,
}

enum StopsKnown {
    Each,
    FirstOfStage,
    FirstOfRun,
    Nothing,
}

impl Validator {
    /// The position in the pattern that it names, where a sound one would name `position`.
    pub(crate) fn position_named(&self, position: usize) -> Option<usize> {
        match self.stops {
            StopsKnown::Each => Some(position),
            StopsKnown::FirstOfStage => Some(position - position % STOPS_A_FARE_STAGE),
            StopsKnown::FirstOfRun => Some(0),
            StopsKnown::Nothing => None,
        }
    }
}

/// By run.
pub(super) fn draw(day: &Day, draws: Draws, episodes: &mut Episodes) -> Vec<Validator> {
    let line_of = |run: &Run| day.network.patterns[run.pattern].line;
    let mut lines_in_service = BTreeSet::new();
    if draws.faults.has(Fault::WrongLine) {
        lines_in_service.extend(day.runs.iter().map(line_of));
    }
    let validators = day.runs.iter().enumerate().map(|(index, run)| {
        let wrong_line = wrong_line(draws, index, line_of(run), &lines_in_service);
        if wrong_line.is_some() {
            episodes.on_run(Fault::WrongLine, run);
        }
        let clock_error = clock_error(draws, run.vehicle);
        if clock_error.is_some() {
            episodes.all_day(Fault::Clocks, run);
        }
        Validator {
            line: wrong_line.unwrap_or(line_of(run)),
            clock_error: clock_error.unwrap_or(0),
            stops: stops_known(draws, index, run, episodes),
        }
    });
    validators.collect()
}

fn wrong_line(draws: Draws, run: usize, right: LineIx, lines: &BTreeSet<LineIx>) -> Option<LineIx> {
    let mut random = draws.strikes_run(Fault::WrongLine, run, RUNS_ON_WRONG_LINE)?;
    let place = (lines.len() > 1).then(|| random.below(lines.len() - 1))?;
    lines.iter().copied().filter(|&line| line != right).nth(place)
}

fn clock_error(draws: Draws, vehicle: Vehicle) -> Option<Seconds> {
    let mut random = draws.strikes_for_good(Fault::Clocks, vehicle, VEHICLES_WITH_WRONG_CLOCK)?;
    let error = match random.chance(CLOCKS_AN_HOUR_OFF) {
        true => HOUR,
        false => random.between(3 * MINUTE, 20 * MINUTE),
    };
    Some(if random.chance(0.5) { error } else { -error })
}

/// The worst fault hides the others, so only it is recorded.
fn stops_known(draws: Draws, index: usize, run: &Run, episodes: &mut Episodes) -> StopsKnown {
    if draws.strikes_run(Fault::LostStop, index, RUNS_WITH_LOST_STOP).is_some() {
        episodes.on_run(Fault::LostStop, run);
        StopsKnown::Nothing
    } else if draws.strikes_run(Fault::StuckStop, index, RUNS_WITH_STUCK_STOP).is_some() {
        episodes.on_run(Fault::StuckStop, run);
        StopsKnown::FirstOfRun
    } else if draws.faults.has(Fault::FareStages) {
        StopsKnown::FirstOfStage
    } else {
        StopsKnown::Each
    }
}
