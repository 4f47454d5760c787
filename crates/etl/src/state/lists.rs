//! Two lists of fixed-size records in one file: the first one's length, then both, little-endian.

use bytemuck::Pod;

const _: () = assert!(cfg!(target_endian = "little"), "stored records are little-endian");

pub(crate) fn join_lists<A: Pod, B: Pod>(first: &[A], second: &[B]) -> Vec<u8> {
    [&(first.len() as u64).to_le_bytes(), bytemuck::cast_slice(first), bytemuck::cast_slice(second)]
        .concat()
}

/// `None` if the contents are too short.
pub(crate) fn split_lists<A: Pod, B: Pod>(contents: &[u8]) -> Option<(Vec<A>, Vec<B>)> {
    let (length, lists) = contents.split_first_chunk()?;
    let (first, second) = lists
        .split_at_checked((u64::from_le_bytes(*length) as usize).checked_mul(size_of::<A>())?)?;
    Some((bytemuck::pod_collect_to_vec(first), bytemuck::pod_collect_to_vec(second)))
}
