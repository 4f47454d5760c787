//! The tables that answer a planner's questions without a join.
//!
//! `runs` and `activity` sum up a day's rows of `loads`, and so agree with them. They work on those
//! rows as they are written, or for `older_days` as they were stored. `trip_loads` sums up the runs
//! of many days. `pairs` counts journeys between stops and `districts`, and publishes only the
//! flows that many riders made.

mod activity;
mod districts;
mod loaded_runs;
mod older_days;
mod pairs;
mod runs;
mod trip_loads;
mod window;

pub(crate) use activity::Activity;
pub(crate) use districts::Districts;
pub(crate) use loaded_runs::LoadedRuns;
pub(crate) use older_days::catch_up;
pub(crate) use pairs::{DayPairs, Traveller, od_pairs};
pub(crate) use runs::RunsTable;
pub(crate) use trip_loads::trip_loads;
pub(crate) use window::write_window;
