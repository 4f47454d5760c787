//! Walks along streets.
//!
//! A [`StreetMap`] is what is kept of an OpenStreetMap extract, and [`Streets`] is the same, indexed
//! for searching. A walk goes straight to the nearest street, along the streets, and straight from
//! them to its end. If either end has no street near, the whole walk is a straight line.

mod graph;
mod map;
mod search;
mod stop_walks;

pub use graph::Streets;
pub use map::{Gait, Segment, StreetMap};
pub use stop_walks::StreetWalks;
