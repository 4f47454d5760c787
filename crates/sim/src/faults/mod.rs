//! What faulty devices make of a day. The day itself, and so the truth, is never changed.
//!
//! A vehicle has a *validator* that records taps, a *receiver* that reports its position, and
//! perhaps a *counter* at its doors. [`Devices`] holds the state of each on every run, and the
//! writers of the exports look at the day through it. Each fault draws from streams of its own, so
//! it strikes the same runs whichever other faults are asked for.

mod counters;
mod draws;
mod episodes;
mod kinds;
mod missed;
mod numbers;
mod receivers;
mod validators;

pub(crate) use episodes::Episode;
pub(crate) use kinds::Fault;
pub use kinds::Faults;

use crate::Seconds;
use crate::day::Day;
use crate::fleet::Vehicle;
use counters::CountedRun;
use draws::Draws;
use episodes::Episodes;
use missed::MissedTaps;
use receivers::Receiver;
use validators::Validator;

/// The faults of a whole export, rather than of some vehicles.
const OF_ALL_VEHICLES: [Fault; 6] = [
    Fault::FareStages,
    Fault::Evasion,
    Fault::NoLine,
    Fault::NoVehicle,
    Fault::NoStop,
    Fault::NoCard,
];

pub(crate) struct Devices {
    pub faults: Faults,
    /// By run: the vehicle whose number its devices report.
    pub numbers: Vec<Vehicle>,
    /// By run.
    pub validators: Vec<Validator>,
    /// By run.
    pub receivers: Vec<Receiver>,
    pub counted_runs: Vec<CountedRun>,
    pub missed: MissedTaps,
    pub episodes: Vec<Episode>,
}

impl Devices {
    pub(crate) fn on(day: &Day, faults: Faults, seed: u64) -> Self {
        let draws = Draws { faults, seed, date: day.date };
        let mut episodes = Episodes::new(&day.runs);
        for fault in OF_ALL_VEHICLES.into_iter().filter(|&fault| faults.has(fault)) {
            episodes.on_all_vehicles(fault);
        }
        let numbers = numbers::draw(day, draws, &mut episodes);
        Self {
            faults,
            validators: validators::draw(day, draws, &mut episodes),
            receivers: receivers::draw(day, draws, &mut episodes),
            counted_runs: counters::draw(day, draws, &mut episodes),
            missed: MissedTaps::draw(day, draws, &mut episodes),
            episodes: episodes.finish(),
            numbers,
        }
    }

    /// How far past the day's end a tap may seem to be.
    pub(crate) fn fastest_clock(&self) -> Seconds {
        self.validators.iter().map(|validator| validator.clock_error).fold(0, Seconds::max)
    }
}
