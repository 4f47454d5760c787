//! The exact search: lower bounds from the target, then a sweep down through the degrees.
//!
//! A route's degree is that of its worst leg, so the cheaper way to a stop can be the dearer way
//! through it, and Dijkstra's one label for each stop is not enough. Instead:
//!
//! 1. [`bounds`] scans back from the target for the least that is left from each node, in one of the
//!    [`measures`]. [`slices`] does so for several degrees at once.
//! 2. [`sweep`] searches forward, admitting legs by falling degree, and keeps a Pareto set of rides
//!    and length for each node.
//! 3. Its [`goal`] uses the bounds to drop what cannot matter: to the one [`mod@cheapest`] route, or
//!    to the whole [`mod@front`].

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
