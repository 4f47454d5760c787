//! The rows of a query's answer.

use arrow::array::{Array, AsArray, RecordBatch};
use arrow::datatypes::{Float64Type, Int64Type};

/// A row of an answer, read by the number of its column.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub batch: &'a RecordBatch,
    pub index: usize,
}

impl<'a> Row<'a> {
    /// Empty for null.
    pub(crate) fn text(self, column: usize) -> &'a str {
        self.cell(column)
            .and_then(|cells| cells.as_string_opt::<i32>())
            .map_or("", |cells| cells.value(self.index))
    }

    pub(crate) fn whole(self, column: usize) -> Option<i64> {
        Some(self.cell(column)?.as_primitive_opt::<Int64Type>()?.value(self.index))
    }

    pub(crate) fn number(self, column: usize) -> Option<f64> {
        Some(self.cell(column)?.as_primitive_opt::<Float64Type>()?.value(self.index))
    }

    fn cell(self, column: usize) -> Option<&'a dyn Array> {
        Some(self.batch.column(column).as_ref()).filter(|cells| cells.is_valid(self.index))
    }
}
