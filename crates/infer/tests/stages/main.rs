//! Each stage of inference on a few taps, in memory. `town` and `rows` explain the notation.

mod alighting;
mod cards;
mod clocks;
mod counters;
mod devices;
mod evidence;
mod journeys;
mod loads;
mod outcome;
mod rail;
mod rows;
mod runs;
mod town;
