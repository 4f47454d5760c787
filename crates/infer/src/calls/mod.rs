//! At which call of which pattern was a row made? Two searches that later stages share.
//!
//! A row alone cannot tell: the stop across the road is as near, and a loop passes it twice. But a
//! vehicle's rows in order of time can, as they move along one pattern, and then along the next.
//!
//! Where rows name their place:
//!
//! 1. [`candidates`]: the calls that fit a row's line and place.
//! 2. [`visits`]: rows at one stop in quick succession are one visit.
//! 3. [`viterbi`]: the likeliest call of each visit, by the costs of the [`steps`] between them.
//!
//! Where they do not, or cannot be believed, only their times are left. Taps come in bursts, one
//! for each stop, and the pauses between bursts are the driving times between stops. [`alignment`]
//! matches the one rhythm to the other, by what [`running`] has learned from the line's other runs.

mod alignment;
mod candidates;
mod punctuality;
mod running;
mod steps;
mod visits;
mod viterbi;

pub(crate) use alignment::{Aligned, Burst, Reading, align};
pub(crate) use candidates::{
    Candidate, add_candidates, boarding_candidates, cheapest, heading_cost,
};
pub(crate) use punctuality::{delay_cost, likeliest_trip, off_schedule_cost};
pub(crate) use running::{Lateness, Passing, Running, SeenRun, median};
pub(crate) use visits::{Visit, Visits};
pub(crate) use viterbi::{Step, likeliest_steps};
