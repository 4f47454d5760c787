//! The stage that doubts every device, by vehicle. It mends the rows before anything builds on them.
//!
//! Validators are signed in on the wrong line, stay on one stop, lose their place or keep the wrong
//! time. Receivers jump, and counters overflow. Each shows as a clash with other evidence: the
//! network, the timetable, the vehicle's other rows, or the rest of the fleet.
//!
//! 1. [`exports`]: is a whole export in another time zone or map datum?
//! 2. [`survey`] takes each vehicle. It cleans its [`tracks`] and [`counters`], tells apart vehicles
//!    with [`shared_ids`], and finds the [`doubts`] about its taps. The taps that are in no doubt
//!    show some of its runs.
//! 3. Those runs tell whose [`clocks`] are off, which lines have fare [`stages`], and what is usual.
//! 4. With that, each burst of taps that is in doubt gets its [`readings`], and [`mend`] takes the
//!    likeliest.
//!
//! [`inspect`] runs these steps, and each finding is a [`crate::Fault`]. The stage sees no earlier
//! day, and counts a row that was exported twice as one.

mod clocks;
mod counters;
mod doubts;
mod exports;
mod inspect;
mod locate;
mod log;
mod mend;
mod offset;
mod readings;
mod shared_ids;
mod stages;
mod survey;
mod totals;
mod track_fit;
mod tracks;

pub(crate) use inspect::{Findings, inspect};
pub(crate) use offset::VehicleClock;
pub(crate) use totals::join_lost_stops;
