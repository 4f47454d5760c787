//! The exact search: lower bounds from the target, then a sweep down through the degrees.

mod bounds;
mod cheapest;
mod front;
mod goal;
mod limits;
mod measures;
mod slices;
mod sweep;

pub(super) use cheapest::cheapest;
pub(super) use front::front;
pub(super) use limits::{fewest_transfers, highest_degree};
