//! The planner's questions, on an open snapshot.

#[cfg(feature = "sql")]
pub(crate) mod answers;
mod choices;

pub use choices::PlannerChoices;
