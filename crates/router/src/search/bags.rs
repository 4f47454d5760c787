//! For each node, the Pareto set of the (rides, length) pairs that have reached it.

const END: u32 = 0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Entry {
    pub length: u64,
    pub rides: u32,
    next: u32,
}

/// Short linked lists in one array, so that a search pays only for the nodes that it reaches.
pub(super) struct Bags {
    heads: Vec<u32>,
    entries: Vec<Entry>,
}

impl Bags {
    pub fn new(nodes: usize) -> Self {
        Self { heads: vec![END; nodes], entries: vec![Entry::default()] }
    }

    /// The slot of an entry that is at least as good.
    #[inline]
    pub fn covering(&self, node: u32, rides: u32, length: u64) -> Option<u32> {
        self.find(node, |entry| entry.rides <= rides && entry.length <= length)
    }

    /// Whether a pair that was admitted has not been beaten since.
    #[inline]
    pub fn holds(&self, node: u32, rides: u32, length: u64) -> bool {
        self.find(node, |entry| entry.rides == rides && entry.length == length).is_some()
    }

    /// Adds a pair unless it is covered, and drops those that it beats. Gives its slot, or else
    /// that of the entry which covers it.
    #[inline]
    pub fn admit(&mut self, node: u32, rides: u32, length: u64) -> Result<u32, u32> {
        let mut slot = self.heads[node as usize];
        let mut previous = END;
        let mut taken = END;
        while slot != END {
            let entry = self.entries[slot as usize];
            if entry.rides <= rides && entry.length <= length {
                return Err(slot);
            } else if entry.rides < rides || entry.length < length {
                previous = slot;
            } else if taken == END {
                self.entries[slot as usize] = Entry { length, rides, ..entry };
                previous = slot;
                taken = slot;
            } else {
                self.entries[previous as usize].next = entry.next;
            }
            slot = entry.next;
        }
        if taken == END {
            taken = self.entries.len() as u32;
            let next = std::mem::replace(&mut self.heads[node as usize], taken);
            self.entries.push(Entry { length, rides, next });
        }
        Ok(taken)
    }

    #[inline]
    fn find(&self, node: u32, wanted: impl Fn(&Entry) -> bool) -> Option<u32> {
        let mut slot = self.heads[node as usize];
        while slot != END {
            let entry = &self.entries[slot as usize];
            if wanted(entry) {
                return Some(slot);
            }
            slot = entry.next;
        }
        None
    }
}
