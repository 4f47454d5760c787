//! Opens the last snapshot, and carries over all that is sound in it.

pub(crate) mod previous;
pub(crate) mod restore;
pub(crate) mod salvage;
