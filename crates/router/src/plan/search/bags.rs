//! Labels, and the Pareto sets that hold them.

use elbowroom_model::Degree;

use super::Stage;
use crate::plan::timetable::{Node, RunIx};

pub type LabelIx = u32;

const NONE: LabelIx = LabelIx::MAX;

/// How good a part of a journey is, apart from its time and its rides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Comfort {
    pub degree: Degree,
    pub decimetres: u32,
}

impl Comfort {
    #[inline]
    pub fn is_at_least(self, other: Self) -> bool {
        self.degree >= other.degree && self.decimetres <= other.decimetres
    }
}

/// The last thing that a label's rider did.
#[derive(Debug, Clone, Copy)]
pub enum Step {
    Start,
    Walk { after: LabelIx },
    Ride { after: LabelIx, run: RunIx, from: u32, to: u32 },
}

#[derive(Debug, Clone, Copy)]
pub struct Label {
    pub node: Node,
    pub time: i32,
    pub comfort: Comfort,
    pub step: Step,
}

/// A Pareto set of labels: the head of a list that runs through [`Labels`].
#[derive(Debug, Clone, Copy)]
pub struct Bag(LabelIx);

impl Bag {
    pub const EMPTY: Self = Self(NONE);
}

struct Slot {
    label: Label,
    next: LabelIx,
    beaten: bool,
}

/// Every label of one search, in the order in which they were made.
#[derive(Default)]
pub struct Labels(Vec<Slot>);

impl Labels {
    pub fn count(&self) -> LabelIx {
        self.0.len() as LabelIx
    }

    #[inline]
    pub fn get(&self, label: LabelIx) -> Label {
        self.0[label as usize].label
    }

    /// A label, unless a later one has pushed it out of its bag.
    #[inline]
    pub fn unbeaten(&self, label: LabelIx) -> Option<Label> {
        Some(&self.0[label as usize]).filter(|slot| !slot.beaten).map(|slot| slot.label)
    }

    #[inline]
    pub fn in_bag(&self, bag: Bag) -> impl Iterator<Item = (LabelIx, &Label)> {
        let mut next = bag.0;
        std::iter::from_fn(move || {
            let slot = self.0.get(next as usize)?;
            Some((std::mem::replace(&mut next, slot.next), &slot.label))
        })
    }

    /// Whether a bag holds a label that is no later and no less comfortable.
    #[inline]
    pub fn beats(&self, bag: Bag, time: i32, comfort: Comfort) -> bool {
        self.in_bag(bag).any(|(_, held)| held.time <= time && held.comfort.is_at_least(comfort))
    }

    /// Adds a label to a bag unless the bag beats it, and drops those that it beats.
    #[inline]
    pub fn offer(&mut self, bag: &mut Bag, label: Label) -> Option<LabelIx> {
        if self.beats(*bag, label.time, label.comfort) {
            return None;
        }
        let added = self.count();
        self.0.push(Slot { label, next: bag.0, beaten: false });
        let mut kept = added;
        let mut next = std::mem::replace(&mut bag.0, added);
        while let Some(slot) = self.0.get_mut(next as usize) {
            slot.beaten =
                label.time <= slot.label.time && label.comfort.is_at_least(slot.label.comfort);
            let held = std::mem::replace(&mut next, slot.next);
            let beaten = slot.beaten;
            if beaten {
                self.0[kept as usize].next = next;
            } else {
                kept = held;
            }
        }
        Some(added)
    }

    /// The stages that led to a label, by vehicle, from the last to the first.
    pub fn stages_back_from(&self, mut label: LabelIx) -> Vec<Vec<Stage>> {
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
