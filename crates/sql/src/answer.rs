//! What comes of a query: its rows, or why there are none.

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;
use datafusion::error::DataFusionError;
use datafusion::execution::SendableRecordBatchStream;
use elbowroom_model::{Error, Result};
use elbowroom_store::tables;
use futures::StreamExt;
use tokio::runtime::Runtime;

const PAST_THE_LIMIT: &str = "the query needs more memory than --memory-limit allows, even with \
    spilling to disk; raise the limit, filter by service_date, or select fewer columns";

/// The answer of a query, as it is computed.
pub struct Batches<'a> {
    pub(crate) runtime: &'a Runtime,
    pub(crate) stream: SendableRecordBatchStream,
}

impl Batches<'_> {
    pub fn schema(&self) -> SchemaRef {
        self.stream.schema()
    }
}

impl Iterator for Batches<'_> {
    type Item = Result<RecordBatch>;

    fn next(&mut self) -> Option<Self::Item> {
        self.runtime.block_on(self.stream.next()).map(|batch| batch.map_err(failed))
    }
}

pub(crate) fn failed(cause: DataFusionError) -> Error {
    let message = match cause.find_root() {
        DataFusionError::External(cause) if cause.is::<Error>() => {
            return Error::new(cause.to_string());
        }
        DataFusionError::ResourcesExhausted(cause) if cause.contains("disk space") => {
            return Error::new(format!("the query spilled too much to disk: {cause}"));
        }
        DataFusionError::ResourcesExhausted(_) => return Error::new(PAST_THE_LIMIT),
        DataFusionError::SQL(syntax, _) => syntax.to_string(),
        cause => cause.message().replace("datafusion.public.", ""),
    };
    if message.starts_with("table ") && message.ends_with("not found") {
        let names: Vec<_> = tables::names().collect();
        return Error::new(format!("{message}; the tables are {}", names.join(", ")));
    }
    Error::new(format!("the query failed: {message}"))
}
