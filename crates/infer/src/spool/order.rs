//! Work that must come out in one order, whatever the threads do.

use elbowroom_model::{Result, check_stop};
use rayon::prelude::*;

/// Makes `count` things on all cores, and hands them on in order, holding only a few at a time.
pub fn in_order<T: Send>(
    count: usize,
    make: impl Fn(usize) -> Result<T> + Sync,
    mut take: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let wave = 4 * rayon::current_num_threads();
    let mut made = Vec::new();
    for start in (0..count).step_by(wave) {
        check_stop()?;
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
pub(crate) fn sort_by_small_key<T: Copy, K: Ord + Copy>(
    records: &mut Vec<T>,
    key: impl Fn(&T) -> K,
) {
    let mut keys: Vec<(K, u32)> = records.iter().map(key).zip(0..).collect();
    keys.sort_unstable_by_key(|key| key.0);
    *records = keys.iter().map(|key| records[key.1 as usize]).collect();
}
