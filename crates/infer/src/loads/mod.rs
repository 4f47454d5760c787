//! The stage by run: the riders on board as each run leaves each stop.
//!
//! Taps give boardings, and the stage before gave their alightings. But some riders never tap, so
//! these are scaled up. A passenger counter (APC) sees every rider, but miscounts a few, and most
//! fleets have one on only some vehicles. So a run that was counted takes its counts, made
//! consistent ([`counted`]), and the runs with both teach the others their scale ([`combine`]).
//! Either way, nobody gets off who is not on board, and all get off at the end ([`settle`]).

mod combine;
mod counted;
mod settle;

pub use combine::{LoadSource, counted_scales, run_loads};
pub use settle::StopLoad;
