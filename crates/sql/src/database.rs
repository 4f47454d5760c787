//! A snapshot's tables in DataFusion, behind calls that block.

use std::path::Path;
use std::sync::Arc;

use arrow::array::RecordBatch;
use datafusion::catalog::{MemTable, TableProvider};
use datafusion::prelude::{DataFrame, SQLOptions, SessionContext};
use datafusion::scalar::ScalarValue;
use elbowroom_model::{Context, Error, Result};
use elbowroom_store::{Snapshot, StoredFiles, tables};
use serde::de::DeserializeOwned;
use tokio::runtime::Runtime;

use crate::answer::{Batches, failed};
use crate::dates::{UNQUOTED_DATE, compares_date_with_number};
use crate::engine::session;
use crate::files::{columns_of, parquet_table};
use crate::render::json_objects;
use crate::statement::{name_sorted_columns, reading};
use crate::table::{CheckedSnapshot, StoredTable};

const READ_ONLY: &str = "SQL can only read: use SELECT, WITH, EXPLAIN, SHOW TABLES or DESCRIBE";

/// The tables of a snapshot. Each is opened when a query first names it.
pub struct Database {
    stored: Arc<CheckedSnapshot>,
    context: SessionContext,
    runtime: Runtime,
}

impl Database {
    /// `memory_limit` is in bytes.
    pub fn open(snapshot: &Arc<Snapshot>, memory_limit: Option<u64>) -> Result<Self> {
        Ok(Self {
            stored: Arc::new(CheckedSnapshot::new(snapshot.clone())?),
            context: session(memory_limit).map_err(failed)?,
            runtime: Runtime::new().context("starting the SQL engine")?,
        })
    }

    /// Makes a Parquet file the table `name`, in place of any table of that name.
    pub fn add_file(&self, name: &str, path: &Path) -> Result<()> {
        let file = path.canonicalize().in_file(path)?;
        let columns = self.runtime.block_on(columns_of(&self.context.state(), &file));
        let table = columns.and_then(|columns| parquet_table(&[file], columns));
        self.register(name, table.map_err(|cause| cause.strip_backtrace()).in_file(path)?)
    }

    /// Makes some parts of one of the snapshot's tables, such as a day's, the table `name`.
    pub fn add_parts(&self, name: &str, table: &str, parts: Vec<String>) -> Result<()> {
        let state = self.context.state();
        let opening = StoredTable::open(&state, self.stored.clone(), table, parts);
        self.register(name, Arc::new(self.runtime.block_on(opening)?))
    }

    /// Makes the answer of a query the table `name`, so that it is computed once.
    pub fn add_answer(&self, name: &str, sql: &str) -> Result<()> {
        let batches = self.query(sql, &[])?;
        let table = MemTable::try_new(batches.schema(), vec![batches.collect::<Result<_>>()?]);
        self.register(name, Arc::new(table.map_err(failed)?))
    }

    /// Makes some columns in memory the table `name`.
    pub fn add_columns(&self, name: &str, columns: tables::Columns) -> Result<()> {
        let batch = columns.batch()?;
        let table = MemTable::try_new(batch.schema(), vec![vec![batch]]);
        self.register(name, Arc::new(table.map_err(failed)?))
    }

    /// Starts a query. `$1`, `$2` and so on stand for `parameters`, which are text.
    pub fn query(&self, sql: &str, parameters: &[&str]) -> Result<Batches<'_>> {
        self.start(sql, parameters.iter().map(|&text| ScalarValue::from(text)).collect())
    }

    /// The same, for parameters of any type: the cells of a table's first row.
    pub fn query_with(&self, sql: &str, row: &RecordBatch) -> Result<Batches<'_>> {
        let values = row.columns().iter().map(|column| ScalarValue::try_from_array(column, 0));
        self.start(sql, values.collect::<Result<_, _>>().map_err(failed)?)
    }

    fn start(&self, sql: &str, values: Vec<ScalarValue>) -> Result<Batches<'_>> {
        let state = self.context.state();
        let dialect = &state.config_options().sql_parser.dialect;
        let mut statement = state.sql_to_statement(sql, dialect).map_err(failed)?;
        name_sorted_columns(reading(&mut statement).ok_or_else(|| Error::query(READ_ONLY))?);
        for table in state.resolve_table_references(&statement).map_err(failed)? {
            match table.schema() {
                Some("information_schema") => {
                    let mut stored =
                        tables::names().filter(|name| !self.stored.snapshot.parts(name).is_empty());
                    stored.try_for_each(|name| self.declare(name))?;
                }
                _ => self.declare(table.table())?,
            }
        }
        let stream = self.runtime.block_on(async {
            let plan = state.statement_to_plan(statement).await.map_err(failed)?;
            // A query can hide a write, as `SELECT ... INTO` does.
            let allowed = SQLOptions::new().with_allow_ddl(false).with_allow_dml(false);
            let allowed = allowed.with_allow_statements(false);
            allowed.verify_plan(&plan).map_err(|_| Error::query(READ_ONLY))?;
            if compares_date_with_number(&plan).map_err(failed)? {
                return Err(Error::query(UNQUOTED_DATE));
            }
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

    /// Makes a table of the snapshot known. Any other name is left to the planner.
    fn declare(&self, name: &str) -> Result<()> {
        let is_stored = tables::names().any(|known| known == name);
        if is_stored && !self.context.table_exist(name).map_err(failed)? {
            self.add_parts(name, name, self.stored.snapshot.parts(name))?;
        }
        Ok(())
    }

    fn register(&self, name: &str, table: Arc<dyn TableProvider>) -> Result<()> {
        self.context.deregister_table(name).map_err(failed)?;
        self.context.register_table(name, table).map(drop).map_err(failed)
    }
}
