//! Every number that shapes a result, with its unit and where it comes from.
//!
//! A number has one of three origins:
//!
//! - `setting`: the user gives it in the pipeline file. The value here is its default.
//! - `fitted`: it is fitted to each day's own taps. The value here is where the fit starts.
//! - `chosen`: it is fixed, and was chosen on the data that it names. [`FIRST_CITIES`] is the usual.
//!
//! A *cost* is a negative log likelihood, so one more makes an explanation 2.7 times less likely.
//! A number that changes only speed or memory, or only keeps arithmetic finite, is not here.

mod alighting;
mod cards;
mod define;
mod history;
mod loads;
mod runs;
mod settings;

pub use alighting::{Exits, Flows, Trust, Weighing};
pub use cards::{Clues, Habits, Parties};
pub use history::{Dates, Profiles};
pub use loads::{Journeys, Loads};
pub use runs::{Locating, Positions, Sequencing, Timing, Unordered};
pub use settings::Settings;

/// What `chosen(FIRST_CITIES)` stands for.
pub const FIRST_CITIES: &str = "the first six simulated days of Cairns, the real taps of Buenos \
    Aires, and Elbowroom's own simulated riders in Porto Alegre";

/// In the order of the stages that use them.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    pub settings: Settings,
    pub dates: Dates,
    pub parties: Parties,
    pub clues: Clues,
    pub habits: Habits,
    pub locating: Locating,
    pub sequencing: Sequencing,
    pub positions: Positions,
    pub unordered: Unordered,
    pub timing: Timing,
    pub trust: Trust,
    pub weighing: Weighing,
    pub exits: Exits,
    pub flows: Flows,
    pub loads: Loads,
    pub journeys: Journeys,
    pub profiles: Profiles,
}
