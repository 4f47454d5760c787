//! The timetable in the form that a search reads, forward in time and mirrored.

mod changes;
mod jagged;
mod layout;
mod loads;
mod nodes;
mod rules;
mod schedule;
mod seats;

pub use changes::Footpath;
pub use layout::{Call, Times, Transit};
pub use loads::{Loads, LoadsByDay, RideDegrees};
pub use nodes::Node;
pub use schedule::{DAY, RouteIx, RunIx, Schedule, Span};
