//! A row of a table, as cells of text.

use std::borrow::Cow;

use super::dialect::Storage;
use crate::cells::trim;

pub(crate) struct Row<'a> {
    pub number: u64,
    pub(super) cells: &'a [Cow<'a, str>],
    pub has_open_quote: bool,
    /// It is the last of a text, and no line end follows it.
    pub is_unended: bool,
    /// Its text, if it is delimited and spans several lines.
    pub(super) lines: Option<&'a str>,
}

impl<'a> Row<'a> {
    pub(super) fn whole(number: u64, cells: &'a [Cow<'a, str>]) -> Self {
        Self { number, cells, has_open_quote: false, is_unended: false, lines: None }
    }

    /// A trimmed cell; empty past the row's end.
    #[inline]
    pub(crate) fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |cell| trim(cell))
    }

    #[inline]
    pub(crate) fn optional_cell(&self, column: Option<usize>) -> &'a str {
        column.map_or("", |column| self.cell(column))
    }

    /// Whether a line ends inside one of these cells.
    #[inline]
    pub(crate) fn has_line_end_in(
        &self,
        storage: Storage,
        mut columns: impl Iterator<Item = usize>,
    ) -> bool {
        (self.lines.is_some() || storage != Storage::Text)
            && columns.any(|column| self.cell(column).contains('\n'))
    }

    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.cells.iter().map(|cell| trim(cell))
    }

    #[inline]
    pub(crate) fn has_cells_past(&self, width: usize) -> bool {
        self.cells.len() > width && self.cells().skip(width).any(|cell| !cell.is_empty())
    }
}
