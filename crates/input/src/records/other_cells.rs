//! A hash of the cells that are not read, which can tell two otherwise equal rows apart.

use super::layout::Layout;
use crate::cells::{is_missing, name_key, normalize_id};
use crate::table::{Header, Row};

/// Each column, with the hash of its name.
pub(super) struct OtherCells(Vec<(usize, u64)>);

impl OtherCells {
    pub(super) fn new(layout: &Layout, header: &Header) -> Self {
        let named = |&column: &usize| (column, hash(FNV_START, &name_key(&header.names[column])));
        Self(layout.others.iter().map(named).collect())
    }

    /// A sum, so that the columns' order does not matter.
    pub(super) fn hash(&self, row: &Row<'_>) -> u32 {
        let present = self.0.iter().take_while(|&&(column, _)| column < row.width());
        let cells = present.map(|&(column, name)| (name, row.cell(column)));
        let filled = cells.filter(|(_, cell)| !is_missing(cell));
        let hashes = filled.map(|(name, cell)| hash(name, normalize_id(cell)));
        hashes.fold(0, |sum, hash| sum.wrapping_add((hash ^ hash >> 32) as u32))
    }
}

const FNV_START: u64 = 0xcbf2_9ce4_8422_2325;

/// FNV-1a. The result is stored, so it must not change with a library's version.
fn hash(start: u64, text: &str) -> u64 {
    let bytes = text.bytes().chain([0xff]);
    bytes.fold(start, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}
