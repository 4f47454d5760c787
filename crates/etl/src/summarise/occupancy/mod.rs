//! Reads the latest days' loads for `elbowroom-forecast`, and writes what it makes of them: the
//! profiles, the forecasts and M, and D beside them.

mod evidence;
mod hop_loads;
mod matrices;

pub(crate) use evidence::{forecaster, gather, own_day_types, window};
pub(crate) use hop_loads::LoadReader;
pub(crate) use matrices::{Matrices, write_matrices};
