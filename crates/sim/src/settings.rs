//! What a simulation is asked for.

use chrono::NaiveDate;

use crate::faults::Faults;

#[derive(Debug, Clone, Copy)]
pub enum Demand {
    Riders(usize),
    /// On the first weekday with service, or the first day with service if there is none.
    Taps(usize),
    /// In proportion to the service, so that vehicles are neither empty nor swamped.
    ToSuitNetwork,
}

#[derive(Debug, Clone, Copy)]
pub struct Settings {
    pub demand: Demand,
    pub start: Option<NaiveDate>,
    pub days: Option<usize>,
    pub seed: u64,
    /// The riders that a standard bus holds.
    pub bus_capacity: u32,
    pub faults: Faults,
}
