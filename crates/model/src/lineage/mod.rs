//! Which lines, stops and trips of one version of a network are which of another's.
//!
//! Ids do not tell: a new feed may change them all, or give an old id to something else. So a stop
//! is known by its place, its name and its neighbours, a line by its stops and its name, a pattern
//! by its order of stops, and a trip by its pattern and its time. An id only settles a doubt.
//!
//! A [`Lineage`] compares two versions. A [`Register`] follows many into today's, and gives the
//! [`Aliases`] that a snapshot publishes. [`heirs`] follows trips. [`line_labels`] and
//! [`stop_labels`] tell apart the lines and stops of one version that share a name.

mod aliases;
mod labels;
mod lines;
mod pairing;
mod patterns;
mod register;
mod stops;
#[cfg(test)]
mod tests;
mod trips;
mod versions;

pub use aliases::{Alias, Aliases, Subject};
pub use labels::{line_labels, stop_labels};
pub use lines::superseded_lines;
pub use register::Register;
pub use trips::{ScheduledTrip, heirs};
pub use versions::Lineage;
