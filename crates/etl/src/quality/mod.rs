//! The account of the data, and what looks wrong in it.
//!
//! `inspector`, `faults` and `unusable` give findings from the state alone, `finding` words them,
//! and `verdict` decides whether the night goes on.

mod faults;
mod finding;
mod inspector;
mod unusable;
mod verdict;

pub(crate) use verdict::{Verdict, judge};
