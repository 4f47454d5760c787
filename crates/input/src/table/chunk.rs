//! The unit in which a table is handed to threads.

use std::ops::ControlFlow;
use std::sync::Arc;

use elbowroom_model::Result;

use super::header::Header;
use super::part::Body;
use super::row::Row;
use super::{delimited, parquet};

/// A few megabytes of a table, which any thread can split into rows.
pub(crate) struct Chunk {
    pub(super) header: Arc<Header>,
    pub(super) body: Body,
}

impl Chunk {
    /// Visits the rows of data: not titles, headers, comments or empty rows.
    #[inline]
    pub(crate) fn each_row(&self, mut visit: impl FnMut(&Row<'_>) -> Result<()>) -> Result<()> {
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
