//! `sql`: one read-only statement on the current snapshot.

use std::sync::Arc;

use arrow::array::RecordBatch;
use elbowroom_input::Frame;
use elbowroom_sql::{Batches, Database};
use elbowroom_store::Snapshot;

use crate::city::City;
use crate::error::Result;
use crate::options::Size;

#[derive(Debug, Clone)]
pub struct SqlRequest {
    pub query: String,
    pub parameters: SqlParameters,
    /// Past it, sorts, groups and joins spill to disk.
    pub memory_limit: Option<Size>,
}

/// The values of `$1`, `$2` and so on.
#[derive(Debug, Clone)]
pub enum SqlParameters {
    Text(Vec<String>),
    /// The cells of its first row, so that numbers stay numbers.
    Typed(RecordBatch),
}

impl City {
    /// `take` gets the answer as it is computed, so that it need not fit in memory.
    pub fn sql<T>(
        &self,
        request: &SqlRequest,
        take: impl FnOnce(Batches) -> elbowroom_model::Result<T>,
    ) -> Result<T> {
        let snapshot = Arc::new(Snapshot::open(&self.pipeline()?.output)?);
        let database = Database::open(&snapshot, request.memory_limit.map(u64::from))?;
        let query = request.query.trim_start_matches('\u{feff}');
        let batches = match &request.parameters {
            SqlParameters::Text(texts) => {
                database.query(query, &Vec::from_iter(texts.iter().map(String::as_str)))?
            }
            SqlParameters::Typed(row) => database.query_with(query, row)?,
        };
        Ok(take(batches)?)
    }

    pub fn sql_frame(&self, request: &SqlRequest) -> Result<Frame> {
        self.sql(request, |batches| {
            Ok(Frame { schema: batches.schema(), batches: batches.collect::<Result<_, _>>()? })
        })
    }
}
