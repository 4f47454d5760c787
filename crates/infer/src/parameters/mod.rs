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
//! Nor are units, and the constants of a formula. `tests/numbers.rs` lists all of those.

mod alighting;
mod cards;
mod city;
mod dates;
mod define;
mod devices;
mod loads;
mod rail;
mod runs;
mod settings;
#[cfg(test)]
mod tests;

pub use alighting::{Exits, Flows, Trust, Weighing};
pub(crate) use cards::CLUES;
pub use cards::{Clues, Habits, Parties};
pub use city::{Places, Trips};
pub use dates::Dates;
pub use devices::{Alignment, Clocks, Counters, Doubts, Receivers};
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

/// What `chosen(RIGA)` stands for.
pub const RIGA: &str = "the real taps and positions of one trolleybus in Riga on 23 November 2018";

/// What `chosen(COMMON_SENSE)` stands for.
pub const COMMON_SENSE: &str = "no data: it is what vehicles and riders can plausibly do";

define::groups! {
    settings: Settings,
    places: Places,
    trips: Trips,
    dates: Dates,
    receivers: Receivers,
    doubts: Doubts,
    clocks: Clocks,
    counters: Counters,
    alignment: Alignment,
    parties: Parties,
    clues: Clues,
    habits: Habits,
    locating: Locating,
    sequencing: Sequencing,
    positions: Positions,
    unordered: Unordered,
    timing: Timing,
    onward: Onward,
    trust: Trust,
    weighing: Weighing,
    exits: Exits,
    flows: Flows,
    station_choice: StationChoice,
    paths: Paths,
    loads: Loads,
    journeys: Journeys,
}

impl Parameters {
    /// A text that differs if any parameter does, for the fingerprint of a stored day.
    ///
    /// It leaves out [`Settings::bands`], which shape only the days that have flows by band.
    pub fn fingerprint(&self) -> String {
        let settings = Settings { bands: Vec::new(), ..self.settings.clone() };
        format!("{:?}", (CLUES, Self { settings, ..self.clone() }))
    }
}
