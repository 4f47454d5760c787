//! Pareto sets: sets in which no item is as good as another on every criterion.
//!
//! A search keeps one such set, a *bag*, for each of many thousands of nodes, and most stay empty
//! or hold an item or two. So all the bags of a search are linked lists in one array, and the
//! search pays only for the nodes that it reaches.

/// An item with several criteria.
pub(crate) trait Criteria: Copy {
    /// Whether an item can still be read after it is beaten, as it must be if others point back
    /// to it. If not, the item that beats it takes its slot.
    const OUTLIVES_ITS_BAG: bool;

    /// Whether it is at least as good on every criterion. This must be transitive.
    fn covers(&self, other: &Self) -> bool;
}

/// Where an item lies in its [`ParetoSets`].
pub(crate) type Slot = u32;

/// Links that lead to no slot: that of a bag's last item, and that of an item which has left its bag.
const END: Slot = Slot::MAX;
const BEATEN: Slot = Slot::MAX - 1;

/// One Pareto set. Its items are in the [`ParetoSets`] that filled it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bag(Slot);

impl Bag {
    pub(crate) const EMPTY: Self = Self(END);
}

struct Entry<T> {
    item: T,
    next: Slot,
}

/// The items of any number of bags.
pub(crate) struct ParetoSets<T>(Vec<Entry<T>>);

impl<T: Criteria> ParetoSets<T> {
    pub(crate) fn new() -> Self {
        Self(Vec::new())
    }

    /// The slots in use. They are given out in rising order.
    #[inline]
    pub(crate) fn count(&self) -> Slot {
        self.0.len() as Slot
    }

    #[inline]
    pub(crate) fn get(&self, slot: Slot) -> T {
        self.0[slot as usize].item
    }

    /// An item, unless a later one has pushed it out of its bag.
    #[inline]
    pub(crate) fn unbeaten(&self, slot: Slot) -> Option<T> {
        Some(&self.0[slot as usize]).filter(|entry| entry.next != BEATEN).map(|entry| entry.item)
    }

    /// From the highest slot to the lowest.
    #[inline]
    pub(crate) fn in_bag(&self, bag: Bag) -> impl Iterator<Item = (Slot, &T)> {
        let mut next = bag.0;
        std::iter::from_fn(move || {
            let entry = self.0.get(next as usize)?;
            Some((std::mem::replace(&mut next, entry.next), &entry.item))
        })
    }

    /// Adds an item unless the bag covers it, and drops those that it beats. Gives its slot, or
    /// else that of an item which covers it.
    #[inline]
    pub(crate) fn insert(&mut self, bag: &mut Bag, item: T) -> Result<Slot, Slot> {
        let mut slot = bag.0;
        let mut last_kept = END;
        let mut taken = END;
        // One pass will do: if the item beats one of the bag, no other can cover it.
        while let Some(entry) = self.0.get_mut(slot as usize) {
            let next = entry.next;
            if entry.item.covers(&item) {
                return Err(slot);
            } else if !item.covers(&entry.item) {
                last_kept = slot;
            } else if !T::OUTLIVES_ITS_BAG && taken == END {
                entry.item = item;
                last_kept = slot;
                taken = slot;
            } else {
                entry.next = BEATEN;
                match self.0.get_mut(last_kept as usize) {
                    Some(kept) => kept.next = next,
                    None => bag.0 = next,
                }
            }
            slot = next;
        }
        if taken == END {
            taken = self.count();
            self.0.push(Entry { item, next: std::mem::replace(&mut bag.0, taken) });
        }
        Ok(taken)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two criteria, each the lower the better.
    #[derive(Debug, Clone, Copy, PartialEq)]
    struct Pair<const OUTLIVES: bool>(u32, u32);

    impl<const OUTLIVES: bool> Criteria for Pair<OUTLIVES> {
        const OUTLIVES_ITS_BAG: bool = OUTLIVES;

        fn covers(&self, other: &Self) -> bool {
            self.0 <= other.0 && self.1 <= other.1
        }
    }

    fn filled<const OUTLIVES: bool>(pairs: &[(u32, u32)]) -> (ParetoSets<Pair<OUTLIVES>>, Bag) {
        let mut sets = ParetoSets::new();
        let mut bag = Bag::EMPTY;
        for &(a, b) in pairs {
            let slot = sets.insert(&mut bag, Pair(a, b)).unwrap_or_else(|covering| covering);
            assert!(sets.get(slot).covers(&Pair(a, b)));
        }
        (sets, bag)
    }

    fn held<const OUTLIVES: bool>(pairs: &[(u32, u32)]) -> Vec<(u32, u32)> {
        let (sets, bag) = filled::<OUTLIVES>(pairs);
        let mut held: Vec<_> = sets.in_bag(bag).map(|(_, pair)| (pair.0, pair.1)).collect();
        held.sort_unstable();
        held
    }

    #[test]
    fn a_bag_holds_just_the_unbeaten_items_in_whatever_order_they_come() {
        for number in 0..9_u32.pow(4) {
            let pairs = [1, 9, 81, 729].map(|place| (number / place % 3, number / place / 3 % 3));
            let is_beaten = |pair: &(u32, u32)| {
                pairs.iter().any(|other| other != pair && other.0 <= pair.0 && other.1 <= pair.1)
            };
            let mut front: Vec<_> = pairs.into_iter().filter(|pair| !is_beaten(pair)).collect();
            front.sort_unstable();
            front.dedup();
            assert_eq!(held::<true>(&pairs), front, "{pairs:?}");
            assert_eq!(held::<false>(&pairs), front, "{pairs:?}");
        }
    }

    #[test]
    fn a_beaten_item_keeps_its_slot_only_if_it_must() {
        let (kept, _) = filled::<true>(&[(2, 2), (1, 1)]);
        assert_eq!((kept.count(), kept.get(0), kept.unbeaten(0)), (2, Pair(2, 2), None));
        let (reused, _) = filled::<false>(&[(2, 2), (1, 1)]);
        assert_eq!((reused.count(), reused.unbeaten(0)), (1, Some(Pair(1, 1))));
    }
}
