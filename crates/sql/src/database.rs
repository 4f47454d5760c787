//! A snapshot's tables in DataFusion, behind calls that block.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::RecordBatch;
use arrow::datatypes::SchemaRef;
use datafusion::catalog::{MemTable, TableProvider};
use datafusion::datasource::file_format::parquet::ParquetFormat;
use datafusion::datasource::listing::{
    ListingOptions, ListingTable, ListingTableConfig, ListingTableUrl,
};
use datafusion::error::DataFusionError;
use datafusion::execution::SendableRecordBatchStream;
use datafusion::prelude::{DataFrame, SQLOptions, SessionConfig, SessionContext};
use datafusion::scalar::ScalarValue;
use elbowroom_model::{Context, Error, Result};
use elbowroom_store::tables;
use elbowroom_store::{Snapshot, StoredFiles};
use futures::StreamExt;
use serde::de::DeserializeOwned;
use tokio::runtime::Runtime;
use url::Url;

use crate::render::json_objects;
use crate::statement::{name_sorted_columns, reading};

const READ_ONLY: &str = "SQL can only read: use SELECT, WITH, EXPLAIN, SHOW TABLES or DESCRIBE";

/// The tables of a snapshot. Each is opened and checked when a query first names it.
pub struct Database<'a> {
    snapshot: &'a Snapshot,
    context: SessionContext,
    runtime: Runtime,
    verified: RefCell<BTreeSet<String>>,
}

impl<'a> Database<'a> {
    pub fn open(snapshot: &'a Snapshot) -> Result<Self> {
        let mut config = SessionConfig::new().with_information_schema(true);
        config.options_mut().sql_parser.map_string_types_to_utf8view = false;
        Ok(Self {
            snapshot,
            context: SessionContext::new_with_config(config),
            runtime: Runtime::new().context("starting the SQL engine")?,
            verified: RefCell::default(),
        })
    }

    /// Makes a Parquet file the table `name`, in place of any table of that name.
    pub fn add_file(&self, name: &str, path: &Path) -> Result<()> {
        let file = path.canonicalize().in_file(path)?;
        let table = self.parquet_table(&[file]).map_err(|cause| cause.strip_backtrace());
        self.register(name, table.in_file(path)?)
    }

    /// Makes some parts of one of the snapshot's tables, such as a day's, the table `name`.
    pub fn add_parts(&self, name: &str, parts: &[String]) -> Result<()> {
        self.verify(parts)?;
        self.register_parts(name, parts)
    }

    /// Makes `name` a table with no rows, and with the columns of one of the snapshot's tables.
    pub fn add_empty(&self, name: &str, like: &str) -> Result<()> {
        self.declare(like)?;
        let columns =
            self.runtime.block_on(self.context.table_provider(like)).map_err(failed)?.schema();
        self.add_rows(name, RecordBatch::new_empty(columns))
    }

    /// Makes the answer of a query the table `name`, so that it is computed once.
    pub fn add_answer(&self, name: &str, sql: &str) -> Result<()> {
        let batches = self.query(sql, &[])?;
        let table = MemTable::try_new(batches.schema(), vec![batches.collect::<Result<_>>()?]);
        self.register(name, Arc::new(table.map_err(failed)?))
    }

    /// Makes rows in memory the table `name`.
    pub fn add_rows(&self, name: &str, rows: RecordBatch) -> Result<()> {
        let table = MemTable::try_new(rows.schema(), vec![vec![rows]]).map_err(failed)?;
        self.register(name, Arc::new(table))
    }

    /// Starts a query. `$1`, `$2` and so on stand for `parameters`, which are text.
    pub fn query(&self, sql: &str, parameters: &[&str]) -> Result<Batches<'_>> {
        let state = self.context.state();
        let dialect = &state.config_options().sql_parser.dialect;
        let mut statement = state.sql_to_statement(sql, dialect).map_err(failed)?;
        name_sorted_columns(reading(&mut statement).ok_or_else(|| Error::new(READ_ONLY))?);
        for table in state.resolve_table_references(&statement).map_err(failed)? {
            match table.schema() {
                Some("information_schema") => {
                    tables::names().try_for_each(|name| self.declare(name))?;
                }
                _ => self.prepare(table.table())?,
            }
        }
        let stream = self.runtime.block_on(async {
            let plan = state.statement_to_plan(statement).await.map_err(failed)?;
            // A query can hide a write, as `SELECT ... INTO` does.
            let allowed = SQLOptions::new().with_allow_ddl(false).with_allow_dml(false);
            let allowed = allowed.with_allow_statements(false);
            allowed.verify_plan(&plan).map_err(|_| Error::new(READ_ONLY))?;
            let values: Vec<_> = parameters.iter().map(|&text| ScalarValue::from(text)).collect();
            let frame = DataFrame::new(state, plan).with_param_values(values).map_err(failed)?;
            frame.execute_stream().await.map_err(failed)
        })?;
        Ok(Batches { runtime: &self.runtime, stream })
    }

    /// A small answer, with each row read into a struct by the names of its columns.
    pub fn rows<T: DeserializeOwned>(&self, sql: &str, parameters: &[&str]) -> Result<Vec<T>> {
        let mut rows = Vec::new();
        for batch in self.query(sql, parameters)? {
            for row in serde_json::Deserializer::from_str(&json_objects(&batch?)?).into_iter() {
                rows.push(row.context("reading the answer of a query")?);
            }
        }
        Ok(rows)
    }

    /// Readies a table of the snapshot for reading. Any other name is left to the planner.
    fn prepare(&self, name: &str) -> Result<()> {
        if tables::names().any(|known| known == name) {
            self.verify(&self.snapshot.parts(name))?;
            self.declare(name)?;
        }
        Ok(())
    }

    /// Makes a table and its columns known, without reading all of it.
    fn declare(&self, name: &str) -> Result<()> {
        match self.context.table_exist(name).map_err(failed)? {
            true => Ok(()),
            false => self.register_parts(name, &self.snapshot.parts(name)),
        }
    }

    /// Parquet has no checksum of its own, so a damaged part could give a wrong answer.
    fn verify(&self, parts: &[String]) -> Result<()> {
        let mut verified = self.verified.borrow_mut();
        for part in parts {
            if !verified.contains(part) {
                self.snapshot.verify(part)?;
                verified.insert(part.to_owned());
            }
        }
        Ok(())
    }

    fn register_parts(&self, name: &str, parts: &[String]) -> Result<()> {
        let Some(newest) = parts.last() else {
            return Err(self.snapshot.damaged(name, "the manifest lists no file of this table"));
        };
        self.verify(std::slice::from_ref(newest))?;
        let folder = self.snapshot.folder().canonicalize().in_file(self.snapshot.folder())?;
        let files: Vec<_> = parts.iter().map(|part| folder.join(part)).collect();
        self.register(name, self.parquet_table(&files).in_file(&folder.join(newest))?)
    }

    fn register(&self, name: &str, table: Arc<dyn TableProvider>) -> Result<()> {
        self.context.deregister_table(name).map_err(failed)?;
        self.context.register_table(name, table).map(drop).map_err(failed)
    }

    /// The table has the columns of the last file.
    fn parquet_table(&self, files: &[PathBuf]) -> Result<Arc<dyn TableProvider>, DataFusionError> {
        // Given a path as text, DataFusion would take `*`, `?` and `[` for a glob.
        let locate = |file: &PathBuf| match Url::from_file_path(file) {
            Ok(url) => ListingTableUrl::try_new(url, None),
            Err(()) => Err(DataFusionError::Plan("the path is not absolute".into())),
        };
        let urls = files.iter().map(locate).collect::<Result<Vec<_>, _>>()?;
        let format = ParquetFormat::default().with_force_view_types(false);
        let options = ListingOptions::new(Arc::new(format)).with_file_extension("");
        let state = self.context.state();
        let schema = self.runtime.block_on(options.infer_schema(&state, &urls[urls.len() - 1]))?;
        let config = ListingTableConfig::new_with_multi_paths(urls).with_listing_options(options);
        Ok(Arc::new(ListingTable::try_new(config.with_schema(schema))?))
    }
}

/// The answer of a query, as it is computed.
pub struct Batches<'a> {
    runtime: &'a Runtime,
    stream: SendableRecordBatchStream,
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

fn failed(cause: DataFusionError) -> Error {
    let message = match cause.find_root() {
        DataFusionError::SQL(syntax, _) => syntax.to_string(),
        cause => cause.message().replace("datafusion.public.", ""),
    };
    if message.starts_with("table ") && message.ends_with("not found") {
        let names: Vec<_> = tables::names().collect();
        return Error::new(format!("{message}; the tables are {}", names.join(", ")));
    }
    Error::new(format!("the query failed: {message}"))
}
