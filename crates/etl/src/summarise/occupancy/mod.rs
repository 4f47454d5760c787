//! From the latest days' loads to what a rider should expect.
//!
//! A *hop* is a pattern's way from one stop to the next. Its *profile* is its usual occupancy in
//! each band of the day, and a *forecast* is the same for one scheduled trip. M holds the rides that
//! follow from the profiles, and D the walks.

mod cells;
mod digest;
mod evidence;
mod forecast;
mod hop_loads;
mod hops;
mod matrices;
mod profile;
mod service;
mod successors;
mod tally;

pub(crate) use evidence::{Evidence, window};
pub(crate) use hop_loads::{HopLoad, LoadReader};
pub(crate) use hops::Hops;
pub(crate) use matrices::write_matrices;
pub(crate) use service::own_day_types;
