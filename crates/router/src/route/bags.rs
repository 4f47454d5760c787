//! For each node, the Pareto set of the (rides, length) pairs that have reached it.

use crate::shared::pareto::{Bag, Criteria, ParetoSets, Slot};

/// Packed, so that it and its link to the next fill 16 bytes and not 24.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Effort {
    length: u64,
    rides: u32,
}

impl Criteria for Effort {
    const OUTLIVES_ITS_BAG: bool = false;

    #[inline]
    fn covers(&self, other: &Self) -> bool {
        self.rides <= other.rides && self.length <= other.length
    }
}

pub(super) struct Bags {
    by_node: Vec<Bag>,
    sets: ParetoSets<Effort>,
}

impl Bags {
    pub(crate) fn new(nodes: usize) -> Self {
        Self { by_node: vec![Bag::EMPTY; nodes], sets: ParetoSets::new() }
    }

    /// The slot of an entry that is at least as good.
    #[inline]
    pub(crate) fn covering(&self, node: u32, rides: u32, length: u64) -> Option<Slot> {
        let mut held = self.sets.in_bag(self.by_node[node as usize]);
        held.find(|(_, held)| held.covers(&Effort { length, rides })).map(|(slot, _)| slot)
    }

    /// Whether a pair that was admitted has not been beaten since.
    #[inline]
    pub(crate) fn holds(&self, node: u32, rides: u32, length: u64) -> bool {
        let mut held = self.sets.in_bag(self.by_node[node as usize]);
        held.any(|(_, held)| held.rides == rides && held.length == length)
    }

    /// As [`ParetoSets::insert`].
    #[inline]
    pub(crate) fn admit(&mut self, node: u32, rides: u32, length: u64) -> Result<Slot, Slot> {
        self.sets.insert(&mut self.by_node[node as usize], Effort { length, rides })
    }
}
