//! Times whose type in a Parquet file does not say what they are, so that their writer must.
//!
//! The old timestamps, INT96, are instants if Spark, Hive or another user of `parquet-mr` wrote
//! them, and local times if Impala did. Arrow keeps its own schema in the file. So does Spark, whose
//! intervals are plain numbers without it.

use arrow::datatypes::{DataType, Field, TimeUnit};
use parquet::arrow::ARROW_SCHEMA_META_KEY;
use parquet::arrow::arrow_reader::ArrowReaderMetadata;
use parquet::basic::Type;
use serde_json::Value;

use super::dialect::Dialect;

const SPARK_SCHEMA: &str = "org.apache.spark.sql.parquet.row.metadata";

pub(super) struct UntypedTimes {
    /// The columns of INT96.
    columns: Vec<String>,
    intervals: Vec<String>,
    /// `None` if nothing tells.
    are_instants: Option<bool>,
}

impl UntypedTimes {
    pub(super) fn of(file: &ArrowReaderMetadata, dialect: &Dialect) -> Self {
        let columns = file.parquet_schema().columns().iter();
        let columns = columns.filter(|column| column.physical_type() == Type::INT96);
        let footer = file.metadata().file_metadata();
        let mut keys = footer.key_value_metadata().into_iter().flatten().map(|entry| &entry.key);
        let writer = footer.created_by().unwrap_or_default();
        let are_instants = if dialect.has_stated_zone
            || writer.starts_with("impala")
            || keys.clone().any(|key| key == ARROW_SCHEMA_META_KEY)
        {
            Some(false)
        } else {
            let is_spark = keys.any(|key| key.starts_with("org.apache.spark"));
            (is_spark || writer.starts_with("parquet-mr")).then_some(true)
        };
        let notes = footer.key_value_metadata().into_iter().flatten();
        let spark_schema = notes
            .filter(|note| note.key == SPARK_SCHEMA)
            .find_map(|note| serde_json::from_str::<Value>(note.value.as_ref()?).ok());
        let is_interval = |at: usize| {
            let kind =
                spark_schema.as_ref().and_then(|schema| schema["fields"][at]["type"].as_str());
            kind.is_some_and(|kind| {
                kind.starts_with("interval") && !kind.contains("year") && !kind.contains("month")
            })
        };
        let intervals =
            file.schema().fields().iter().enumerate().filter(|(at, _)| is_interval(*at));
        Self {
            intervals: intervals.map(|(_, field)| field.name().clone()).collect(),
            columns: columns.map(|column| column.name().to_owned()).collect(),
            are_instants,
        }
    }

    /// In microseconds, since nanoseconds cannot hold the years 1 and 9999 that stand for "never".
    pub(super) fn read_as(&self, field: &Field) -> Option<DataType> {
        if self.intervals.contains(field.name()) && *field.data_type() == DataType::Int64 {
            return Some(DataType::Duration(TimeUnit::Microsecond));
        }
        let DataType::Timestamp(_, zone) = field.data_type() else { return None };
        let zone = zone.clone().or((self.are_instants == Some(true)).then(|| "+00:00".into()));
        self.columns
            .contains(field.name())
            .then_some(DataType::Timestamp(TimeUnit::Microsecond, zone))
    }

    pub(super) fn warning(&self) -> Option<String> {
        let text = "its INT96 times do not say their zone, and were read as local ones. Set \
                    `timezone` beside `files` to confirm or correct that";
        (!self.columns.is_empty() && self.are_instants.is_none()).then(|| text.to_owned())
    }
}
