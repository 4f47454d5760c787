//! The timetable in the form that a search reads, forward in time and mirrored.

mod changes;
mod in_seat;
mod layout;
mod loads;
mod nodes;
mod rules;
mod run;
mod schedule;
mod walk_cost;

pub use layout::{Call, Transit};
pub use loads::{Loads, LoadsByDay, RideDegrees};
pub use nodes::Node;
pub use run::{GroupIx, RunIx};
pub use schedule::{Schedule, Span};
pub use walk_cost::WalkCost;
