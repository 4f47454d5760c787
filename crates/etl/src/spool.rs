//! Records sorted into buckets, in memory while the budget lasts and on disk after that.
//!
//! Each stage reads one bucket at a time and deals its results into the next stage's buckets, so
//! its work fits a cache, runs on any core, and needs the same memory for a day of any size.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use bytemuck::Pod;
use elbowroom_model::{Context, Result};
use rayon::prelude::*;

/// The memory that all spools share, and the file that takes the rest.
pub struct Budget {
    bytes: usize,
    used: AtomicUsize,
    folder: PathBuf,
    file: OnceLock<std::io::Result<File>>,
    spilled: AtomicU64,
}

impl Budget {
    pub fn new(bytes: usize, folder: &Path) -> Self {
        let folder = folder.to_owned();
        Self { bytes, used: 0.into(), folder, file: OnceLock::new(), spilled: 0.into() }
    }

    pub fn spilled_bytes(&self) -> u64 {
        self.spilled.load(Relaxed)
    }

    fn file(&self) -> Result<&File> {
        self.file.get_or_init(|| tempfile::tempfile_in(&self.folder)).as_ref().in_file(&self.folder)
    }
}

pub struct Spool<'a, T> {
    budget: &'a Budget,
    buckets: Vec<Mutex<Vec<Stretch<T>>>>,
}

enum Stretch<T> {
    Held(Vec<T>),
    Spilled { offset: u64, records: usize },
}

impl<T> Stretch<T> {
    fn len(&self) -> usize {
        match self {
            Self::Held(records) => records.len(),
            Self::Spilled { records, .. } => *records,
        }
    }
}

impl<'a, T: Pod> Spool<'a, T> {
    pub fn new(budget: &'a Budget, buckets: usize) -> Self {
        Self { budget, buckets: (0..buckets).map(|_| Mutex::default()).collect() }
    }

    pub fn buckets(&self) -> usize {
        self.buckets.len()
    }

    /// Adds each record to the bucket that `bucket_of` names.
    pub fn deal(&self, records: &[T], bucket_of: impl Fn(&T) -> usize) -> Result<()> {
        let mut sizes = vec![0; self.buckets()];
        records.iter().for_each(|record| sizes[bucket_of(record)] += 1);
        let mut dealt: Vec<Vec<T>> = sizes.into_iter().map(Vec::with_capacity).collect();
        records.iter().for_each(|record| dealt[bucket_of(record)].push(*record));
        dealt.into_iter().enumerate().try_for_each(|(bucket, records)| self.put(bucket, records))
    }

    pub fn put(&self, bucket: usize, records: Vec<T>) -> Result<()> {
        if records.is_empty() {
            return Ok(());
        }
        let (budget, bytes) = (self.budget, size_of_val(records.as_slice()));
        let stretch = if budget.used.load(Relaxed) + bytes <= budget.bytes {
            budget.used.fetch_add(bytes, Relaxed);
            Stretch::Held(records)
        } else {
            let offset = budget.spilled.fetch_add(bytes as u64, Relaxed);
            budget
                .file()?
                .write_all_at(bytemuck::cast_slice(&records), offset)
                .in_file(&budget.folder)?;
            Stretch::Spilled { offset, records: records.len() }
        };
        locked(&self.buckets[bucket]).push(stretch);
        Ok(())
    }

    /// Empties a bucket. The order of records from different calls depends on the threads' timing.
    pub fn take(&self, bucket: usize) -> Result<Vec<T>> {
        let stretches = std::mem::take(&mut *locked(&self.buckets[bucket]));
        let mut all = Vec::with_capacity(stretches.iter().map(Stretch::len).sum());
        for stretch in stretches {
            match stretch {
                Stretch::Held(records) => {
                    self.budget.used.fetch_sub(size_of_val(records.as_slice()), Relaxed);
                    all.extend_from_slice(&records);
                }
                Stretch::Spilled { offset, records } => {
                    let start = all.len();
                    all.resize(start + records, T::zeroed());
                    let room = bytemuck::cast_slice_mut(&mut all[start..]);
                    self.budget.file()?.read_exact_at(room, offset).in_file(&self.budget.folder)?;
                }
            }
        }
        Ok(all)
    }

    /// Works through the buckets on all cores. The results are in the buckets' order.
    pub fn map<R: Send>(&self, work: impl Fn(usize, Vec<T>) -> Result<R> + Sync) -> Result<Vec<R>>
    where
        T: Send,
    {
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
    for start in (0..count).step_by(wave) {
        let indexes = (start..count.min(start + wave)).into_par_iter().with_max_len(1);
        indexes.map(&make).collect::<Result<Vec<T>>>()?.into_iter().try_for_each(&mut take)?;
    }
    Ok(())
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
        let budget = Budget::new(100, folder.path());
        let spool = Spool::new(&budget, 3);
        for start in [0_u32, 30, 60] {
            spool.deal(&Vec::from_iter(start..start + 30), |&value| value as usize % 3).unwrap();
        }
        assert_eq!(budget.spilled_bytes(), 280);
        assert_eq!(spool.take(1).unwrap(), Vec::from_iter((1..90).step_by(3)));
    }
}
