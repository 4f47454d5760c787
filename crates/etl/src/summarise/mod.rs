//! Turns the latest days' loads into what the router and planners read.

pub(crate) mod occupancy;
mod older_days;
mod trip_loads;
mod window;

pub(crate) use older_days::catch_up;
pub(crate) use trip_loads::trip_loads;
pub(crate) use window::write_window;
