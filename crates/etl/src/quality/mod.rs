//! The account of the data, and what looks wrong in it.
//!
//! `wholeness` finds what each day lacks. `inspector`, `faults` and `unusable` give findings from the state alone, `finding` words them,
//! and `verdict` decides whether the night goes on.

mod faults;
mod finding;
mod inspector;
mod unusable;
mod verdict;
mod wholeness;

pub(crate) use verdict::{Verdict, judge, warnings_between};
pub(crate) use wholeness::find_gaps;
