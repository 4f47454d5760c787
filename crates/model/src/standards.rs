//! What the agency holds its service to.

use serde::{Deserialize, Serialize};

use crate::CrowdingLevels;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Standards {
    /// Over this, a run is overloaded.
    pub max_load_factor: f64,
    /// Stored only where the pipeline sets others than the default.
    #[serde(default, skip_serializing_if = "CrowdingLevels::is_default")]
    pub crowding_levels: CrowdingLevels,
}

impl Default for Standards {
    fn default() -> Self {
        Self { max_load_factor: 1.0, crowding_levels: CrowdingLevels::DEFAULT }
    }
}

/// A flow between two places is shown only if this many different riders made it.
pub const FEWEST_RIDERS_SHOWN: usize = 5;

/// The runs of a line with no timetable are compared from day to day in slots of this many seconds.
pub const SLOT_SECONDS: i32 = 1800;
