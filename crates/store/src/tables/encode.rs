//! Parquet's value encodings, for flat columns that are whole in memory.
//!
//! The `parquet` crate's general writer hashes every text value and tracks nesting for each. Here
//! most columns are already indexes into a few labels, and writing them was a third of a night's
//! run. So the pages' contents are made here; their headers and the file's are the crate's.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The contents of a column chunk's pages.
pub(super) enum Encoded {
    Plain(Vec<u8>),
    Deltas(Vec<u8>),
    Dictionary { entries: Vec<u8>, count: usize, indexes: Vec<u8> },
}

/// A value in the PLAIN encoding.
pub(super) trait Plain: Copy + Eq + Hash {
    fn write(self, out: &mut Vec<u8>);
}

impl Plain for i32 {
    #[inline]
    fn write(self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.to_le_bytes());
    }
}

/// Also the bits of a double.
impl Plain for i64 {
    #[inline]
    fn write(self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.to_le_bytes());
    }
}

impl Plain for &str {
    #[inline]
    fn write(self, out: &mut Vec<u8>) {
        (self.len() as i32).write(out);
        out.extend_from_slice(self.as_bytes());
    }
}

pub(super) fn plain<T: Plain>(values: impl Iterator<Item = T>) -> Vec<u8> {
    let mut out = Vec::with_capacity(values.size_hint().0 * size_of::<T>());
    values.for_each(|value| value.write(&mut out));
    out
}

/// `None` if too few of the values repeat for a dictionary to pay.
pub(super) fn dictionary<T: Plain>(values: impl Iterator<Item = T>) -> Option<Encoded> {
    const TRIAL: usize = 4096;
    let mut entries = Vec::new();
    let mut indexes = Vec::with_capacity(values.size_hint().0);
    let mut known = FxHashMap::<T, u32>::default();
    let mut last = None;
    for value in values {
        let index = match last {
            Some((same, index)) if same == value => index,
            _ if known.len() >= TRIAL && 2 * known.len() > indexes.len() => return None,
            _ => {
                let next = known.len() as u32;
                *known.entry(value).or_insert_with(|| {
                    value.write(&mut entries);
                    next
                })
            }
        };
        last = Some((value, index));
        indexes.push(index);
    }
    Some(indexed(entries, known.len(), &indexes))
}

/// For values that are already indexes into `labels` many labels. Only those in use are written.
pub(super) fn labelled<'a>(
    keys: impl Iterator<Item = usize>,
    labels: usize,
    label: impl Fn(usize) -> &'a str,
) -> Encoded {
    let mut entries = Vec::new();
    let mut count = 0;
    let mut numbers = vec![None; labels];
    let indexes = keys.map(|key| {
        *numbers[key].get_or_insert_with(|| {
            label(key).write(&mut entries);
            count += 1;
            count - 1
        })
    });
    let indexes: Vec<u32> = indexes.collect();
    indexed(entries, count as usize, &indexes)
}

fn indexed(entries: Vec<u8>, count: usize, values: &[u32]) -> Encoded {
    if count == 0 {
        return Encoded::Plain(Vec::new());
    }
    let width = bits((count as u64 - 1).max(1));
    let mut indexes = vec![width as u8];
    runs_and_packs(values, width, &mut indexes);
    Encoded::Dictionary { entries, count, indexes }
}

/// A nullable column's definition levels, with their length in front. `present` has a bit a row.
pub(super) fn levels(rows: usize, nulls: usize, present: &[u8]) -> Vec<u8> {
    let mut out = vec![0; 4];
    if nulls == 0 || nulls == rows {
        varint((rows as u64) << 1, &mut out);
        out.push(u8::from(nulls == 0));
    } else {
        varint((rows.div_ceil(8) as u64) << 1 | 1, &mut out);
        out.extend_from_slice(&present[..rows.div_ceil(8)]);
    }
    let length = (out.len() as u32 - 4).to_le_bytes();
    out[..4].copy_from_slice(&length);
    out
}

/// The RLE and bit-packing hybrid. Packed values come in eights, so runs start at an eight too.
fn runs_and_packs(mut values: &[u32], width: u32, out: &mut Vec<u8>) {
    const SHORTEST_RUN: usize = 24;
    let starts_run = |values: &[u32]| {
        values
            .first_chunk::<SHORTEST_RUN>()
            .is_some_and(|run| run[0] == run[SHORTEST_RUN - 1] && *run == [run[0]; SHORTEST_RUN])
    };
    while !values.is_empty() {
        let packed = (0..values.len())
            .step_by(8)
            .find(|&at| starts_run(&values[at..]))
            .unwrap_or(values.len());
        let (packed, rest) = values.split_at(packed);
        if !packed.is_empty() {
            varint((packed.len().div_ceil(8) as u64) << 1 | 1, out);
            pack(
                packed.iter().map(|&value| value.into()),
                width,
                packed.len().next_multiple_of(8),
                out,
            );
        }
        let Some(&value) = rest.first() else { return };
        let run = rest.iter().position(|&other| other != value).unwrap_or(rest.len());
        varint((run as u64) << 1, out);
        out.extend_from_slice(&value.to_le_bytes()[..width.div_ceil(8) as usize]);
        values = &rest[run..];
    }
}

/// DELTA_BINARY_PACKED, in blocks of four miniblocks. `values` is not empty.
pub(super) fn deltas(values: &[i64]) -> Encoded {
    const MINIBLOCK: usize = 32;
    let zigzag = |value: i64| (value << 1 ^ value >> 63) as u64;
    let mut out = Vec::with_capacity(4 * values.len());
    for number in [4 * MINIBLOCK as u64, 4, values.len() as u64, zigzag(values[0])] {
        varint(number, &mut out);
    }
    let steps: Vec<i64> = values.windows(2).map(|pair| pair[1].wrapping_sub(pair[0])).collect();
    for block in steps.chunks(4 * MINIBLOCK) {
        let least = block.iter().copied().min().unwrap_or(0);
        let excess = |step: &i64| step.wrapping_sub(least) as u64;
        let mut widths = [0; 4];
        for (width, miniblock) in widths.iter_mut().zip(block.chunks(MINIBLOCK)) {
            *width = bits(miniblock.iter().map(excess).fold(0, |all, step| all | step)) as u8;
        }
        varint(zigzag(least), &mut out);
        out.extend_from_slice(&widths);
        for (width, miniblock) in widths.into_iter().zip(block.chunks(MINIBLOCK)) {
            pack(miniblock.iter().map(excess), width.into(), MINIBLOCK, &mut out);
        }
    }
    Encoded::Deltas(out)
}

/// Writes values of `width` bits, lowest bit first, and zeros for the rest of `room` values.
#[inline]
fn pack(values: impl Iterator<Item = u64>, width: u32, room: usize, out: &mut Vec<u8>) {
    let end = out.len() + room * width as usize / 8;
    let mut pending = 0_u64;
    let mut filled = 0;
    for value in values {
        pending |= value << filled;
        filled += width;
        if filled >= 64 {
            out.extend_from_slice(&pending.to_le_bytes());
            filled -= 64;
            pending = if filled == 0 { 0 } else { value >> (width - filled) };
        }
    }
    out.extend_from_slice(&pending.to_le_bytes());
    out.resize(end, 0);
}

fn bits(value: u64) -> u32 {
    u64::BITS - value.leading_zeros()
}

fn varint(mut value: u64, out: &mut Vec<u8>) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}
