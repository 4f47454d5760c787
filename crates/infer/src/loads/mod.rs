//! The stage by run: the riders on board as each run leaves each stop.
//!
//! Taps give boardings, and the stages before gave their alightings. But some riders never tap, so
//! these are scaled up. A passenger counter (APC) sees every rider, but miscounts a few, and most
//! fleets have one on only some vehicles. So a run that was counted takes its counts, made
//! consistent ([`counted`]), and the runs with both teach the others their [`scales`], on that day
//! and the next ones. [`combine`] chooses between the two.
//!
//! Counts that cannot be true are [`implausible`], and a counter's [`drift`] is taken out of its loads.
//!
//! Either way, nobody gets off who is not on board, and all get off at the end ([`settle`]), but
//! for those who stay on [`through`] to the vehicle's next run.

mod combine;
mod counted;
mod drift;
mod implausible;
mod scales;
mod settle;
mod through;

pub use combine::{LoadSource, run_loads};
pub(crate) use drift::mend_impossible_loads;
pub(crate) use implausible::drop_implausible_counts;
pub use scales::{CountedRiders, Scales, counted_riders};
pub use settle::StopLoad;
pub(crate) use through::carry_through;
