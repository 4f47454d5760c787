//! How the ids of one feed differ from those of the feed before.

use rustc_hash::FxHashSet;

use crate::random::Random;

/// Hands out the ids of one kind of thing.
pub(super) struct Ids {
    letter: char,
    /// The share of the things whose id changes with each feed.
    share: f64,
    /// The first feed's ids, which a new one must not happen to be.
    originals: FxHashSet<String>,
    last_number: usize,
}

impl Ids {
    pub(super) fn new<'a>(
        letter: char,
        share: f64,
        originals: impl IntoIterator<Item = &'a String>,
    ) -> Self {
        let originals = originals.into_iter().cloned().collect();
        Self { letter, share, originals, last_number: 9000 }
    }

    /// One that no feed has had.
    pub(super) fn fresh(&mut self) -> String {
        loop {
            self.last_number += 1;
            let id = format!("{}{}", self.letter, self.last_number);
            if !self.originals.contains(&id) {
                return id;
            }
        }
    }

    /// Changes at least two of the ids. Every other one takes the id that another has just given up.
    pub(super) fn renumber<'a>(
        &mut self,
        ids: impl IntoIterator<Item = &'a mut String>,
        random: &mut Random,
    ) {
        let mut ids = Vec::from_iter(ids);
        random.shuffle(&mut ids);
        ids.truncate(((self.share * ids.len() as f64) as usize).max(2));
        for pair in ids.chunks_mut(2) {
            let mut next = self.fresh();
            pair.iter_mut().for_each(|id| std::mem::swap(*id, &mut next));
        }
    }
}
