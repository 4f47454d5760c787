//! A table that a program holds in memory. It is read as Parquet is, and its first record is row 1.

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;
use elbowroom_model::Result;

use super::dialect::Storage;
use super::header::Head;
use super::part::{Body, Part};
use crate::cells::trim;

/// A data frame.
#[derive(Debug, Clone)]
pub struct Frame {
    pub schema: SchemaRef,
    pub batches: Vec<RecordBatch>,
}

pub(super) struct FrameRecords<'a> {
    frame: &'a Frame,
    batches: usize,
    rows: u64,
}

impl<'a> FrameRecords<'a> {
    pub(super) fn new(frame: &'a Frame) -> Self {
        Self { frame, batches: 0, rows: 0 }
    }
}

impl Part for FrameRecords<'_> {
    fn heads(&mut self) -> Result<Vec<Head>> {
        let names = self.frame.schema.fields().iter().map(|field| trim(field.name()).to_owned());
        Ok(vec![Head::of_schema(names.collect())])
    }

    fn storage(&self) -> Storage {
        Storage::Parquet
    }

    fn next(&mut self, _separator: u8) -> Result<Option<(Body, u64)>> {
        Ok(self.frame.batches.get(self.batches).map(|batch| {
            let first_row = self.rows + 1;
            self.batches += 1;
            self.rows += batch.num_rows() as u64;
            (Body::Records { batch: batch.clone(), first_row }, self.rows)
        }))
    }
}
