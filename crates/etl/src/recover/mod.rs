//! The first stage: opens the last snapshot, and carries over all that is sound in it.
//!
//! What damage has cost is marked in the state, and later stages make it again: results from the
//! stored rows, and stored rows from their raw file. A day for which neither works is `held`.

pub(crate) mod held;
mod losses;
mod previous;
mod restore;
mod salvage;
mod stage;

pub use restore::{Restored, restore};
pub(crate) use stage::{Recovered, recover};
