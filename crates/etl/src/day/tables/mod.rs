//! A day's rows of the tables that inference fills.

mod common;
mod faults;
mod legs;
mod loads;
mod run_notes;

pub(super) use common::DayTables;
