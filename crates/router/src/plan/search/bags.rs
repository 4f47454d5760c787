//! Labels, and the Pareto sets that hold them.

use elbowroom_model::Degree;

use super::itinerary::Stage;
use crate::plan::timetable::{Node, RunIx};
use crate::shared::pareto::{Bag, Criteria, ParetoSets, Slot};

pub(crate) type LabelIx = Slot;

/// How good a part of a journey is, apart from its time and its rides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Comfort {
    pub degree: Degree,
    pub decimetres: u32,
}

impl Comfort {
    #[inline]
    pub(crate) fn is_at_least(self, other: Self) -> bool {
        self.degree >= other.degree && self.decimetres <= other.decimetres
    }
}

/// The last thing that a label's rider did.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Step {
    Start,
    Walk { after: LabelIx },
    Ride { after: LabelIx, run: RunIx, from: u32, to: u32 },
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Label {
    pub node: Node,
    pub time: i32,
    pub comfort: Comfort,
    pub step: Step,
}

impl Criteria for Label {
    /// The steps of later labels lead back through it.
    const OUTLIVES_ITS_BAG: bool = true;

    #[inline]
    fn covers(&self, other: &Self) -> bool {
        self.time <= other.time && self.comfort.is_at_least(other.comfort)
    }
}

/// Every label of one search, in the order in which they were made.
pub(crate) type Labels = ParetoSets<Label>;

impl Labels {
    /// Whether a bag holds a label that is no later and no less comfortable.
    #[inline]
    pub(crate) fn beats(&self, bag: Bag, time: i32, comfort: Comfort) -> bool {
        self.in_bag(bag).any(|(_, held)| held.time <= time && held.comfort.is_at_least(comfort))
    }

    /// The stages that led to a label, by vehicle, from the last to the first.
    pub(crate) fn stages_back_from(&self, mut label: LabelIx) -> Vec<Vec<Stage>> {
        let mut vehicles = Vec::new();
        let mut stages = Vec::new();
        loop {
            let step = self.get(label).step;
            if let Step::Ride { run, from, to, .. } = step {
                stages.push(Stage { run, from: from as usize, to: to as usize });
            } else if !stages.is_empty() {
                vehicles.push(std::mem::take(&mut stages));
            }
            match step {
                Step::Start => return vehicles,
                Step::Walk { after } | Step::Ride { after, .. } => label = after,
            }
        }
    }
}
