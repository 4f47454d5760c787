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
mod devices;
mod history;
mod loads;
mod rail;
mod runs;
mod settings;

pub use alighting::{Exits, Flows, Trust, Weighing};
pub use cards::{Clues, Habits, Parties};
pub use devices::{Alignment, Clocks, Counters, Doubts, Receivers};
pub use history::{Dates, Overnight, Profiles};
pub use loads::{Journeys, Loads};
pub use rail::{Paths, StationChoice};
pub use runs::{Locating, Onward, Positions, Sequencing, Timing, Unordered};
pub use settings::Settings;

/// What `chosen(FIRST_CITIES)` stands for.
pub const FIRST_CITIES: &str = "the first six simulated days of Cairns, the real taps of Buenos \
    Aires, and Elbowroom's own simulated riders in Porto Alegre";

/// What `chosen(SPOILED_CAIRNS)` stands for.
pub const SPOILED_CAIRNS: &str = "the ten simulated days of Cairns, with simulated faults";

/// What `chosen(SINGAPORE)` stands for.
pub const SINGAPORE: &str = "the real exits of 500 cards in Singapore";

/// What `chosen(SAN_FRANCISCO)` stands for.
pub const SAN_FRANCISCO: &str = "the real counts of San Francisco's buses on 1 and 2 October 2012";

/// What `chosen(COMMON_SENSE)` stands for.
pub const COMMON_SENSE: &str = "no data: it is what vehicles and riders can plausibly do";

/// In the order of the stages that use them.
#[derive(Debug, Clone, Default)]
pub struct Parameters {
    pub settings: Settings,
    pub dates: Dates,
    pub overnight: Overnight,
    pub receivers: Receivers,
    pub doubts: Doubts,
    pub clocks: Clocks,
    pub counters: Counters,
    pub alignment: Alignment,
    pub parties: Parties,
    pub clues: Clues,
    pub habits: Habits,
    pub locating: Locating,
    pub sequencing: Sequencing,
    pub positions: Positions,
    pub unordered: Unordered,
    pub timing: Timing,
    pub onward: Onward,
    pub trust: Trust,
    pub weighing: Weighing,
    pub exits: Exits,
    pub flows: Flows,
    pub station_choice: StationChoice,
    pub paths: Paths,
    pub loads: Loads,
    pub journeys: Journeys,
    pub profiles: Profiles,
}
