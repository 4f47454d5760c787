//! Stretches of a table, and the rows in them.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::sync::Arc;

use arrow::array::RecordBatch;
use elbowroom_model::Result;

use super::{Header, delimited, parquet};
use crate::cells::trim;

pub(crate) struct Row<'a> {
    pub number: u64,
    pub(super) cells: &'a [Cow<'a, str>],
    pub has_open_quote: bool,
    /// It is the last of a text, and no line end follows it.
    pub is_unended: bool,
}

impl<'a> Row<'a> {
    pub(super) fn whole(number: u64, cells: &'a [Cow<'a, str>]) -> Self {
        Self { number, cells, has_open_quote: false, is_unended: false }
    }

    /// A trimmed cell; empty past the row's end.
    #[inline]
    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |cell| trim(cell))
    }

    #[inline]
    pub fn optional_cell(&self, column: Option<usize>) -> &'a str {
        column.map_or("", |column| self.cell(column))
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn cells(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.cells.iter().map(|cell| trim(cell))
    }

    #[inline]
    pub fn has_cells_past(&self, width: usize) -> bool {
        self.cells.len() > width && self.cells().skip(width).any(|cell| !cell.is_empty())
    }
}

pub(super) type SheetRow = (u64, Vec<Cow<'static, str>>);

pub(super) enum Body {
    Text { text: String, first_row: u64 },
    Records { batch: RecordBatch, first_row: u64 },
    Sheet(Vec<SheetRow>),
}

/// A few megabytes of a table, which any thread can split into rows.
pub(crate) struct Stretch {
    pub(super) header: Arc<Header>,
    pub(super) body: Body,
}

impl Stretch {
    /// Visits the rows of data: not titles, headers, comments or empty rows.
    #[inline]
    pub fn each_row(&self, mut visit: impl FnMut(&Row<'_>) -> Result<()>) -> Result<()> {
        let header = &*self.header;
        let mut visit = |row: &Row<'_>| if header.has_data_in(row)? { visit(row) } else { Ok(()) };
        match &self.body {
            Body::Text { text, first_row } => {
                let separator = header.separator.unwrap_or_default();
                delimited::each_row(&header.label, text, *first_row, separator, |row| {
                    visit(row).map(ControlFlow::Continue)
                })
            }
            Body::Records { batch, first_row } => {
                parquet::each_row(&header.label, batch, *first_row, &mut visit)
            }
            Body::Sheet(rows) => {
                rows.iter().try_for_each(|(number, cells)| visit(&Row::whole(*number, cells)))
            }
        }
    }
}
