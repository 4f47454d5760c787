//! Records of one kind, sorted into buckets.

use std::marker::PhantomData;
use std::sync::Mutex;

use elbowroom_model::{Result, check_stop, locked};
use rayon::prelude::*;

use super::budget::{BLOCK_BYTES, Block, Budget, FullBlock};
use super::pack::Pack;

pub(crate) struct Spool<'a, T> {
    budget: &'a Budget,
    buckets: Vec<Mutex<Bucket>>,
    records: PhantomData<T>,
}

#[derive(Default)]
struct Bucket {
    full: Vec<FullBlock>,
    /// The block that is being filled, and its number of records.
    open: Option<(Block, usize)>,
}

impl<'a, T: Pack + Send + Sync> Spool<'a, T> {
    const PER_BLOCK: usize = BLOCK_BYTES / T::BYTES;

    pub(crate) fn new(budget: &'a Budget, buckets: usize) -> Self {
        let buckets = (0..buckets).map(|_| Mutex::default()).collect();
        Self { budget, buckets, records: PhantomData }
    }

    pub(crate) fn buckets(&self) -> usize {
        self.buckets.len()
    }

    /// Adds each record to the bucket that `bucket_of` names. Those of one bucket stay together.
    pub(crate) fn deal(&self, records: &[T], bucket_of: impl Fn(&T) -> usize) -> Result<()> {
        // A list of each bucket's records, linked through their indexes.
        let mut firsts: Vec<Option<u32>> = vec![None; self.buckets()];
        let mut nexts = vec![None; records.len()];
        for (index, record) in records.iter().enumerate().rev() {
            nexts[index] = firsts[bucket_of(record)].replace(index as u32);
        }
        for (bucket, first) in firsts.into_iter().enumerate().filter(|(_, first)| first.is_some()) {
            let indexes = std::iter::successors(first, |&index| nexts[index as usize]);
            self.put(bucket, indexes.map(|index| &records[index as usize]))?;
        }
        Ok(())
    }

    pub(crate) fn put<'r>(&self, bucket: usize, records: impl Iterator<Item = &'r T>) -> Result<()>
    where
        T: 'r,
    {
        let mut bucket = locked(&self.buckets[bucket]);
        let mut records = records.peekable();
        while records.peek().is_some() {
            let (mut block, mut filled) =
                bucket.open.take().unwrap_or_else(|| (self.budget.empty_block(), 0));
            let slots = block[filled * T::BYTES..].chunks_exact_mut(T::BYTES);
            for (slot, record) in slots.zip(&mut records) {
                record.pack(slot);
                filled += 1;
            }
            if filled == Self::PER_BLOCK {
                bucket.full.push(self.budget.put_away(block)?);
            } else {
                bucket.open = Some((block, filled));
            }
        }
        Ok(())
    }

    /// Empties a bucket. The order of records from different calls depends on the threads' timing.
    pub(crate) fn take(&self, bucket: usize) -> Result<Vec<T>> {
        let Bucket { full, open } = std::mem::take(&mut *locked(&self.buckets[bucket]));
        let mut all = Vec::with_capacity((full.len() + 1) * Self::PER_BLOCK);
        let full = full.into_iter().map(|full| Ok((self.budget.fetch(full)?, Self::PER_BLOCK)));
        for filled in full.chain(open.map(Result::Ok)) {
            let (block, records) = filled?;
            all.extend(block[..records * T::BYTES].chunks_exact(T::BYTES).map(T::unpack));
            self.budget.recycle(block);
        }
        Ok(all)
    }

    /// A bucket's records, which also stay in it.
    pub(crate) fn peek(&self, bucket: usize) -> Result<Vec<T>> {
        let records = self.take(bucket)?;
        self.put(bucket, records.iter())?;
        Ok(records)
    }

    /// Works through the buckets on all cores. The results are in the buckets' order.
    pub(crate) fn map<R: Send>(
        &self,
        work: impl Fn(usize, Vec<T>) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        self.each_bucket(|bucket| work(bucket, self.take(bucket)?))
    }

    /// The same, for work that takes or peeks by itself.
    pub(crate) fn each_bucket<R: Send>(
        &self,
        work: impl Fn(usize) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let buckets = (0..self.buckets()).into_par_iter().with_max_len(1);
        buckets.map(|bucket| check_stop().and_then(|()| work(bucket))).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::spool::Overflow;

    impl Overflow for Mutex<HashMap<u64, Vec<u8>>> {
        fn write(&self, offset: u64, block: &[u8]) -> Result<()> {
            locked(self).insert(offset, block.to_vec());
            Ok(())
        }

        fn read(&self, offset: u64, block: &mut [u8]) -> Result<()> {
            block.copy_from_slice(&locked(self)[&offset]);
            Ok(())
        }
    }

    #[test]
    fn what_spills_comes_back() {
        let budget = Budget::new(4 * BLOCK_BYTES, Mutex::new(HashMap::new()));
        let spool = Spool::new(&budget, 3);
        for start in [0_u32, 30_000, 60_000] {
            spool
                .deal(&Vec::from_iter(start..start + 30_000), |&value| value as usize % 3)
                .unwrap();
        }
        // Each bucket fills seven blocks.
        assert_eq!(budget.spilled_bytes(), (21 - 4) * BLOCK_BYTES as u64);
        assert_eq!(spool.take(1).unwrap(), Vec::from_iter((1..90_000).step_by(3)));
    }
}
