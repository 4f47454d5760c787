//! The stage by card: from taps to parties, each with the clues to where it was going.
//!
//! All of a card's taps are put side by side, in order of time.
//!
//! 1. [`duplicates`]: a row that was exported twice is set aside. So is a fare that one of the
//!    day's [`cancellations`] takes back.
//! 2. [`parties`]: a card that is tapped again at once has paid for a companion. Those who got on
//!    together are one *party*. A tap-out is paired with the boarding that it ends.
//! 3. [`clues`]: the card's next boarding hints at where the party got off, and so does the day's
//!    first boarding for its last ride. So do its [`habits`], from the [`CardTrace`]s of earlier days.
//!
//! [`chain`] takes a bucket of cards through all of them. No line or stop is chosen yet.

mod cancellations;
mod chain;
mod clues;
mod duplicates;
mod habits;
mod parties;
mod trace;

pub use cancellations::{Cancellation, Fare, cancelled_fares};
pub(crate) use chain::chain;
pub use trace::CardTrace;
