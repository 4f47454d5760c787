//! The search. It only ever runs forward: for a search back in time it is given the mirrored
//! schedule, in which every time is negated.
//!
//! For one start time it takes four steps, each confined by the one before:
//!
//! 1. [`reach`]: the earliest arrival for each number of rides, ignoring crowding.
//! 2. [`reach`], mirrored: the latest time at each node from which the destination is still
//!    reached within the wait. Steps 1 and 2 leave a narrow corridor.
//! 3. [`labels`]: the Pareto front of arrival, rides and degree, inside the corridor.
//! 4. [`labels`], mirrored, for each point of the front: the journey that leaves latest and
//!    walks least.

mod bags;
mod front;
mod labels;
mod reach;
mod window;

use elbowroom_model::Degree;

use super::timetable::{Footpath, Node, RunIx, Schedule};

pub use front::Search;

/// Later than any time, and small enough to be added to one.
const NEVER: i32 = i32::MAX / 4;

/// A node at which a journey can start or end, with the walk between it and the place.
#[derive(Debug, Clone, Copy)]
pub struct End {
    pub node: Node,
    pub path: Footpath,
}

/// A query, seen in one direction of time.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub schedule: &'a Schedule,
    pub starts: &'a [End],
    pub ends: &'a [End],
    pub change_seconds: i32,
    /// In place of `change_seconds` where the second vehicle waits for the first.
    pub timed_change_seconds: i32,
}

impl View<'_> {
    /// Visits the changes from a node, with the time that each takes.
    #[inline]
    fn for_each_change(&self, node: Node, mut visit: impl FnMut(Node, Footpath)) {
        self.schedule.changes().for_each(node, |change| {
            let least = if change.timed { self.timed_change_seconds } else { self.change_seconds };
            visit(change.to, Footpath { seconds: change.path.seconds.max(least), ..change.path });
        });
    }
}

/// What a search may use.
#[derive(Debug, Clone, Copy)]
pub struct Limits {
    pub start: i32,
    pub deadline: i32,
    pub rides: usize,
}

/// A ride on one run, between two positions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stage {
    pub run: RunIx,
    pub from: usize,
    pub to: usize,
}

impl Stage {
    /// A stage of this schedule as a stage of the one that is not mirrored.
    fn unmirrored(self, schedule: &Schedule) -> Self {
        if !schedule.is_mirrored() {
            return self;
        }
        let last = schedule.calls(schedule.run(self.run).route).len() - 1;
        Self { run: schedule.mirror_of(self.run), from: last - self.to, to: last - self.from }
    }
}

/// A journey that was found. Its times are in the query's direction.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Itinerary {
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
    pub fn times(&self, is_mirrored: bool) -> (i32, i32) {
        if is_mirrored { (-self.end, -self.start) } else { (self.start, self.end) }
    }
}
