//! The stage by card again: each tap hears its party's outcome, and legs join into journeys.
//!
//! A *leg* is one boarding and its ride. A *journey* is the legs from an origin to a destination,
//! with only transfers between them. The hard part is to tell a transfer from a short errand, which
//! [`transfers`] does. [`link`] applies it to a bucket of cards.

mod link;
mod transfers;

pub(crate) use link::link;
pub use link::{JourneyId, Leg, Legs};
