//! Records sorted into buckets, in memory while the budget lasts and on disk after that.
//!
//! Each stage reads one bucket at a time and deals its results into the next stage's buckets, so
//! its work fits a cache, runs on any core, and needs the same memory for a day of any size.

use std::fs::File;
use std::marker::PhantomData;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use bytemuck::Pod;
use elbowroom_model::{Context, Result};
use rayon::prelude::*;

/// Records are kept in blocks of this many bytes. A block that one stage has read is the next
/// one's to fill, so the memory of a whole day is asked of the system only once.
const BLOCK_BYTES: usize = 16 << 10;

type Block = Box<[u64]>;

/// The memory that all spools share, and the file that takes the rest.
pub struct Budget {
    most_blocks: usize,
    /// The full blocks in memory. Each bucket also holds the one that it is filling.
    held_blocks: AtomicUsize,
    free: Mutex<Vec<Block>>,
    folder: PathBuf,
    file: OnceLock<std::io::Result<File>>,
    /// Places in the file that were read, and can be written again.
    free_offsets: Mutex<Vec<u64>>,
    file_bytes: AtomicU64,
}

enum Full {
    Held(Block),
    Spilled { offset: u64 },
}

impl Budget {
    pub fn new(bytes: usize, folder: &Path) -> Self {
        Self {
            most_blocks: bytes / BLOCK_BYTES,
            held_blocks: 0.into(),
            free: Mutex::default(),
            folder: folder.to_owned(),
            file: OnceLock::new(),
            free_offsets: Mutex::default(),
            file_bytes: 0.into(),
        }
    }

    /// The most that was on disk at once.
    pub fn spilled_bytes(&self) -> u64 {
        self.file_bytes.load(Relaxed)
    }

    fn file(&self) -> Result<&File> {
        self.file.get_or_init(|| tempfile::tempfile_in(&self.folder)).as_ref().in_file(&self.folder)
    }

    fn block(&self) -> Block {
        let free = locked(&self.free).pop();
        free.unwrap_or_else(|| vec![0; BLOCK_BYTES / size_of::<u64>()].into())
    }

    fn put_away(&self, block: Block) -> Result<Full> {
        if self.held_blocks.load(Relaxed) < self.most_blocks {
            self.held_blocks.fetch_add(1, Relaxed);
            return Ok(Full::Held(block));
        }
        let free = locked(&self.free_offsets).pop();
        let offset = free.unwrap_or_else(|| self.file_bytes.fetch_add(BLOCK_BYTES as u64, Relaxed));
        self.file()?.write_all_at(bytemuck::cast_slice(&block), offset).in_file(&self.folder)?;
        locked(&self.free).push(block);
        Ok(Full::Spilled { offset })
    }

    fn fetch(&self, full: Full) -> Result<Block> {
        match full {
            Full::Held(block) => {
                self.held_blocks.fetch_sub(1, Relaxed);
                Ok(block)
            }
            Full::Spilled { offset } => {
                let mut block = self.block();
                self.file()?
                    .read_exact_at(bytemuck::cast_slice_mut(&mut block), offset)
                    .in_file(&self.folder)?;
                locked(&self.free_offsets).push(offset);
                Ok(block)
            }
        }
    }
}

pub struct Spool<'a, T> {
    budget: &'a Budget,
    buckets: Vec<Mutex<Bucket>>,
    records: PhantomData<T>,
}

#[derive(Default)]
struct Bucket {
    full: Vec<Full>,
    /// The block that is being filled, and its number of records.
    open: Option<(Block, usize)>,
}

impl<'a, T: Pod + Send + Sync> Spool<'a, T> {
    const PER_BLOCK: usize = BLOCK_BYTES / size_of::<T>();
    const USED_BYTES: usize = Self::PER_BLOCK * size_of::<T>();

    pub fn new(budget: &'a Budget, buckets: usize) -> Self {
        Self {
            budget,
            buckets: (0..buckets).map(|_| Mutex::default()).collect(),
            records: PhantomData,
        }
    }

    pub fn buckets(&self) -> usize {
        self.buckets.len()
    }

    fn slots(block: &mut Block) -> &mut [T] {
        bytemuck::cast_slice_mut(
            &mut bytemuck::cast_slice_mut::<u64, u8>(block)[..Self::USED_BYTES],
        )
    }

    /// Adds each record to the bucket that `bucket_of` names. Those of one bucket stay together.
    pub fn deal(&self, records: &[T], bucket_of: impl Fn(&T) -> usize) -> Result<()> {
        const END: u32 = u32::MAX;
        // A list of each bucket's records, linked through their indexes.
        let (mut first, mut next) = (vec![END; self.buckets()], vec![END; records.len()]);
        for (index, record) in records.iter().enumerate().rev() {
            next[index] = std::mem::replace(&mut first[bucket_of(record)], index as u32);
        }
        for (bucket, first) in first.into_iter().enumerate().filter(|list| list.1 != END) {
            let indexes = std::iter::successors(Some(first), |&index| {
                Some(next[index as usize]).filter(|&next| next != END)
            });
            self.put(bucket, indexes.map(|index| &records[index as usize]))?;
        }
        Ok(())
    }

    pub fn put<'r>(&self, bucket: usize, records: impl Iterator<Item = &'r T>) -> Result<()> {
        let (mut bucket, mut records) = (locked(&self.buckets[bucket]), records.peekable());
        while records.peek().is_some() {
            let (mut block, mut filled) =
                bucket.open.take().unwrap_or_else(|| (self.budget.block(), 0));
            for (slot, record) in Self::slots(&mut block)[filled..].iter_mut().zip(&mut records) {
                (*slot, filled) = (*record, filled + 1);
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
    pub fn take(&self, bucket: usize) -> Result<Vec<T>> {
        let Bucket { full, open } = std::mem::take(&mut *locked(&self.buckets[bucket]));
        let mut all = Vec::with_capacity((full.len() + 1) * Self::PER_BLOCK);
        let full = full.into_iter().map(|full| Ok((self.budget.fetch(full)?, Self::PER_BLOCK)));
        for filled in full.chain(open.map(Result::Ok)) {
            let (mut block, records) = filled?;
            all.extend_from_slice(&Self::slots(&mut block)[..records]);
            locked(&self.budget.free).push(block);
        }
        Ok(all)
    }

    /// Works through the buckets on all cores. The results are in the buckets' order.
    pub fn map<R: Send>(&self, work: impl Fn(usize, Vec<T>) -> Result<R> + Sync) -> Result<Vec<R>> {
        let buckets = (0..self.buckets()).into_par_iter().with_max_len(1);
        buckets.map(|bucket| work(bucket, self.take(bucket)?)).collect()
    }
}

/// Makes `count` things on all cores, and hands them on in order, holding only a few at a time.
pub fn in_order<T: Send>(
    count: usize,
    make: impl Fn(usize) -> Result<T> + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let wave = 4 * rayon::current_num_threads();
    let mut made = Vec::new();
    for start in (0..count).step_by(wave) {
        // One wave is handed on while the next is made.
        let mut next = Ok(Vec::new());
        rayon::in_place_scope(|scope| {
            let indexes = (start..count.min(start + wave)).into_par_iter().with_max_len(1);
            scope.spawn(|_| next = indexes.map(&make).collect());
            made.into_iter().try_for_each(&mut take)
        })?;
        made = next?;
    }
    made.into_iter().try_for_each(take)
}

/// Sorting small keys and moving each record once beats sorting the records.
pub fn sort_by_small_key<T: Copy, K: Ord + Copy>(records: &mut Vec<T>, key: impl Fn(&T) -> K) {
    let mut keys: Vec<(K, u32)> = records.iter().map(key).zip(0..).collect();
    keys.sort_unstable_by_key(|key| key.0);
    *records = keys.iter().map(|key| records[key.1 as usize]).collect();
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_spills_comes_back() {
        let folder = tempfile::tempdir().unwrap();
        let budget = Budget::new(4 * BLOCK_BYTES, folder.path());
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
