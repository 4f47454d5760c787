//! A queue that gives its items in roughly ascending order, at a fraction of a heap's cost.

const BUCKETS: usize = 1024;
const END: u32 = 0;

#[derive(Clone, Copy, Default)]
struct Item {
    value: u32,
    node: u32,
    next: u32,
}

pub(super) struct Buckets {
    heads: [u32; BUCKETS],
    items: Vec<Item>,
    /// A bucket is `1 << shift` wide. The last also takes every larger value.
    shift: u32,
    bucket: usize,
    /// What is left of the batch that was last taken from `bucket`.
    batch: u32,
}

impl Buckets {
    /// Values closer than `width` may come in either order.
    pub fn new(width: u32, capacity: usize) -> Self {
        let mut items = Vec::with_capacity(capacity);
        items.push(Item::default());
        Self { heads: [END; BUCKETS], items, shift: width.max(1).ilog2(), bucket: 0, batch: END }
    }

    #[inline]
    pub fn push(&mut self, value: u32, node: u32) {
        let bucket = ((value >> self.shift) as usize).clamp(self.bucket, BUCKETS - 1);
        let next = std::mem::replace(&mut self.heads[bucket], self.items.len() as u32);
        self.items.push(Item { value, node, next });
    }

    /// The next value and node, unless none is left below `limit`.
    #[inline]
    pub fn pop_below(&mut self, limit: u32) -> Option<(u32, u32)> {
        while self.batch == END {
            self.batch = std::mem::take(&mut self.heads[self.bucket]);
            if self.batch == END {
                let next_edge = (self.bucket as u64 + 1) << self.shift;
                if self.bucket + 1 == BUCKETS || next_edge >= limit.into() {
                    return None;
                }
                self.bucket += 1;
            }
        }
        let item = self.items[self.batch as usize];
        self.batch = item.next;
        Some((item.value, item.node))
    }
}
