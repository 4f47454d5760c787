//! The streets and paths that can be walked on, both ways.

use crate::LatLon;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct StreetMap {
    pub nodes: Vec<LatLon>,
    pub segments: Vec<Segment>,
}

/// A straight piece of a street.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Segment {
    /// Indexes into the nodes.
    pub ends: [u32; 2],
    /// It has steps, or is otherwise closed to wheelchairs.
    pub has_steps: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Gait {
    #[default]
    OnFoot,
    StepFree,
}

impl Gait {
    pub(super) fn can_use(self, segment: &Segment) -> bool {
        self == Self::OnFoot || !segment.has_steps
    }
}
