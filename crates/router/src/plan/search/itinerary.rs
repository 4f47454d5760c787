//! What a search finds: rides as indexes, with times in seconds.

use elbowroom_model::Degree;

use crate::plan::timetable::{RunIx, Schedule};

/// A ride on one run, between two positions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stage {
    pub run: RunIx,
    pub from: usize,
    pub to: usize,
}

impl Stage {
    /// A stage of this schedule as a stage of the one that is not mirrored.
    pub(super) fn unmirrored(self, schedule: &Schedule) -> Self {
        if !schedule.is_mirrored() {
            return self;
        }
        let last = schedule.calls(schedule.run(self.run).group).len() - 1;
        Self { run: schedule.mirror_of(self.run), from: last - self.to, to: last - self.from }
    }
}

/// A journey that was found. Its times are in the query's direction.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Itinerary {
    pub start: i32,
    pub end: i32,
    /// 0 where crowding is no criterion.
    pub degree: Degree,
    pub decimetres: u32,
    /// For each vehicle, the stages that the rider stays seated through. They are those of the
    /// schedule that is not mirrored, in the order of travel.
    pub vehicles: Vec<Vec<Stage>>,
}

impl Itinerary {
    /// Its departure and arrival, with time running forward.
    pub(crate) fn times(&self, is_mirrored: bool) -> (i32, i32) {
        if is_mirrored { (-self.end, -self.start) } else { (self.start, self.end) }
    }
}
