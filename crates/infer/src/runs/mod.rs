//! The stage by vehicle: the runs that each vehicle drove, and the stop at which each party got on.
//!
//! A *run* is one vehicle driving one pattern once. A *trip* is a run as the timetable plans it.
//! An export seldom says which run a tap was made on, and a tap alone cannot tell: the stop across
//! the road is as near, and a loop passes it twice. But a vehicle's taps in order of time can, as
//! they move along one pattern, and then along the next.
//!
//! 1. [`candidates`]: the calls that fit a tap's line and place.
//! 2. [`visits`]: taps at one stop in quick succession are one visit.
//! 3. [`viterbi`]: the likeliest call of each visit, by the costs of the [`steps`] between them.
//! 4. [`vehicle`]: those calls become runs, and the parties board them.
//! 5. [`positions`]: position reports add times between the taps, and the runs that nobody rode.
//! 6. [`timing`]: each run finds its trip, and gets a time at every stop.
//!
//! Rows with no vehicle, or with times only to the hour, have no such order. Their parties choose a
//! pattern as they alight, and then get their runs from [`unordered`]; counts get theirs from
//! [`counted`].

mod assigned;
mod candidates;
mod counted;
mod fleet;
mod passages;
mod positions;
mod punctuality;
mod run;
mod steps;
mod timing;
mod unordered;
mod vehicle;
mod visits;
mod viterbi;

pub(crate) use assigned::Assigned;
pub(crate) use candidates::{Candidate, boarding_candidates};
pub(crate) use counted::{chain_counts, merge_counted};
pub(crate) use fleet::assign;
pub(crate) use punctuality::likeliest_trip;
pub use run::Run;
pub(crate) use timing::time_runs;
pub(crate) use unordered::{Unordered, find_runs};
