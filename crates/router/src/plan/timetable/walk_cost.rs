//! What a walk adds to a journey.

use elbowroom_model::{DAY, Degree};

use crate::shared::walks::Footpath;

/// Longer than any journey, and short enough that sums of times cannot overflow.
const LONGEST_SECONDS: i32 = 7 * DAY;

/// In whole numbers, so that equal journeys compare as equal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WalkCost {
    pub seconds: i32,
    pub decimetres: u32,
    pub degree: Degree,
}

impl WalkCost {
    /// No walk at all.
    pub(crate) const NONE: Self = Self { seconds: 0, decimetres: 0, degree: Degree::ONE };

    pub(crate) fn path(self) -> Footpath {
        Footpath {
            metres: f64::from(self.decimetres) / 10.0,
            seconds: self.seconds.into(),
            degree: self.degree,
        }
    }

    /// The time is rounded up, so that no vehicle is caught by a fraction of a second.
    pub(crate) fn new(path: Footpath) -> Self {
        Self {
            seconds: (path.seconds.ceil() as i32).min(LONGEST_SECONDS),
            decimetres: (path.metres * 10.0).round() as u32,
            degree: path.degree,
        }
    }
}
