//! The account of the data, and what looks wrong in it.

mod faults;
pub(crate) mod inspector;
pub(crate) mod unusable;
