//! Simulated riders on any network, with their truth, and a generated city to put them in.
//!
//! A *home* is a position with the few *sites* that its riders go to. A *journey* is the way
//! between two of them, as *links* from stop to stop. Each day a rider's *agenda* is played out on
//! that day's *runs*. Nothing here is shared with the inference that the result is meant to test.
//!
//! This crate is internal to Elbowroom.

mod agenda;
mod choices;
mod city;
mod dates;
mod day;
mod files;
mod fleet;
mod folder;
mod headways;
mod paths;
mod random;
mod schedule;
mod simulation;
mod town;
mod truth;

pub use city::{CITY_NAME, CITY_TIMEZONE, landmarks, write_city};
pub use folder::Folder;
pub use simulation::{DaySummary, Demand, Settings, Simulation, World};

/// Seconds on a service date's GTFS clock.
type Seconds = i32;

const MINUTE: Seconds = 60;
