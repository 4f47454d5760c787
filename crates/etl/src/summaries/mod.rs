//! The tables that answer a planner's questions without a join.
//!
//! `runs` and `activity` sum up a day's rows of `loads`, and so agree with them. They work on those
//! rows as they are written, or for `older_days` as they were stored. `trip_loads` sums up the runs
//! of many days. `pairs` counts journeys between stops and `districts`, and publishes only the
//! flows that many riders made.

mod activity;
mod districts;
mod loaded_runs;
mod pairs;
mod runs;

pub(crate) use activity::Activity;
pub(crate) use districts::Districts;
pub(crate) use loaded_runs::LoadedRuns;
pub(crate) use pairs::{DayPairs, Traveller, od_pairs};
pub(crate) use runs::RunsTable;
