//! The stage by station, for the riders of gated lines.
//!
//! Such a rider taps at a station's gate, and may change trains unseen. So the ride can end at any
//! station that can be reached, and the tap tells neither a line nor a train.
//!
//! 1. [`paths`]: the few sensible ways from the station to each other, as lines and changes.
//! 2. [`choice`]: a probability for each of those stations, by an exit, clues or [`similar`] riders.
//! 3. [`itineraries`]: on each way, the rider takes the first [`trains`] that come.
//!    Faster ways are likelier.
//!
//! [`station`] takes one station's parties through these. The leg names the likeliest station and
//! its likeliest first train, and the trains' loads take all the stations, by their probabilities.

mod choice;
mod itineraries;
mod paths;
mod similar;
mod station;
mod trains;

pub(crate) use itineraries::RailDay;
pub(crate) use paths::Railway;
pub(crate) use similar::GateCounts;
pub(crate) use station::infer_station;
pub(crate) use trains::Trains;
