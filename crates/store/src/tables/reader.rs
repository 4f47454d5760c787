//! Reading the columns of a stored Parquet file.

use std::fmt::Display;
use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow::array::{
    Array, ArrayRef, AsArray, BooleanArray, Float64Array, Int32Array, Int64Array, PrimitiveArray,
    RecordBatch, RecordBatchReader, StringArray,
};
use arrow::compute::cast;
use arrow::datatypes::{
    ArrowPrimitiveType, DataType, Date32Type, Field, Int32Type, Schema, SchemaRef,
    TimestampMillisecondType,
};
use bytes::Bytes;
use chrono::NaiveDate;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReader,
    ParquetRecordBatchReaderBuilder,
};
use parquet::file::metadata::ParquetMetaDataReader;

use super::Columns;
use crate::schema::{Added, Cell, Column, ColumnType, Date, Flag, Float, Int, Long, Text, Time};
use elbowroom_model::{Context, Error, Result, check_stop};

/// By the file's footer alone.
pub fn count_rows(path: &Path) -> Result<usize> {
    let file = File::open(path).in_file(path)?;
    let footer = ParquetMetaDataReader::new().parse_and_finish(&file).in_file(path)?;
    Ok(footer.file_metadata().num_rows() as usize)
}

/// The rows of one file, by column.
///
/// A published table is read with [`Rows::get`]. The methods that take a column's name as text are
/// for the files that have no declaration.
pub struct Rows {
    pub(super) batch: RecordBatch,
    /// All the file's columns, of which `batch` may have only some.
    stored: SchemaRef,
    path: PathBuf,
}

impl Rows {
    /// Columns in memory, as they would come back from a file.
    pub fn of(columns: &Columns) -> Result<Self> {
        let given = columns.clone().batch()?;
        let mut labelled = Columns::default();
        for (field, values) in given.schema_ref().fields().iter().zip(given.columns()) {
            let values = cast(values, &type_in_memory(field)).context("reading a table")?;
            labelled = labelled.array(field.name(), values);
        }
        Ok(Self { batch: labelled.batch()?, stored: given.schema(), path: PathBuf::new() })
    }

    /// A declared column. It is an error if it is missing, is of another type, or holds a null that
    /// its declaration does not allow. [`Readable`] lists what each type gives.
    pub fn get<T: Readable>(&self, column: Column<T>) -> Result<T::Values<'_>> {
        let values = self.batch.column_by_name(column.name);
        // Empty text is stored as null, and earlier releases let an id be empty.
        let takes_nulls = T::IS_NULLABLE || T::TYPE == ColumnType::Text;
        if !takes_nulls && values.is_some_and(|values| values.null_count() > 0) {
            return Err(self.fault(format!("column {} holds a null", column.name)));
        }
        T::read(self, column.name)
    }

    /// To write them again, with more columns.
    pub fn columns(&self) -> Columns {
        let fields = self.batch.schema_ref().fields().iter().zip(self.batch.columns());
        fields.fold(Columns::default(), |all, (field, values)| {
            all.array(field.name(), values.clone())
        })
    }

    pub fn len(&self) -> usize {
        self.batch.num_rows()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn has(&self, name: &str) -> bool {
        self.batch.column_by_name(name).is_some()
    }

    pub fn text(&self, name: &str) -> Result<Labels<'_>> {
        let labels = self.column(name)?.as_dictionary_opt::<Int32Type>().and_then(|dictionary| {
            Some(Labels { keys: dictionary.keys(), labels: dictionary.values().as_string_opt()? })
        });
        labels.ok_or_else(|| self.fault(format!("column {name} is not text")))
    }

    pub fn ints(&self, name: &str) -> Result<&Int32Array> {
        self.numbers(name)
    }

    pub fn longs(&self, name: &str) -> Result<&Int64Array> {
        self.numbers(name)
    }

    pub fn floats(&self, name: &str) -> Result<&Float64Array> {
        self.numbers(name)
    }

    pub fn dates(&self, name: &str) -> Result<Vec<NaiveDate>> {
        let days = self.numbers::<Date32Type>(name)?;
        let dates = (0..days.len()).map(|row| days.value_as_date(row)).collect::<Option<_>>();
        dates.ok_or_else(|| self.fault(format!("column {name} holds an impossible date")))
    }

    pub fn flags(&self, name: &str) -> Result<&BooleanArray> {
        let flags = self.column(name)?.as_boolean_opt();
        flags.ok_or_else(|| self.fault(format!("column {name} is not boolean")))
    }

    pub fn numbers<T: ArrowPrimitiveType>(&self, name: &str) -> Result<&PrimitiveArray<T>> {
        let numbers = self.column(name)?.as_primitive_opt();
        numbers.ok_or_else(|| self.fault(format!("column {name} is not of type {}", T::DATA_TYPE)))
    }

    fn seconds(&self, name: &str) -> Result<impl Iterator<Item = Option<i64>>> {
        let milliseconds = self.numbers::<TimestampMillisecondType>(name)?;
        Ok(milliseconds.iter().map(|time| Some(time? / 1000)))
    }

    /// The error for contents that make no sense.
    pub fn fault(&self, cause: impl Display) -> Error {
        Error::in_file(&self.path, cause)
    }

    fn column(&self, name: &str) -> Result<&ArrayRef> {
        self.batch
            .column_by_name(name)
            .ok_or_else(|| self.fault(format!("column {name} is missing")))
    }
}

/// How the cells of a declared column come back from [`Rows::get`].
pub trait Readable: Cell {
    type Values<'a>;

    fn read<'a>(rows: &'a Rows, name: &str) -> Result<Self::Values<'a>>;
}

macro_rules! readable {
    (|$rows:ident, $name:ident| $($cell:ty => $values:ty = $read:expr;)*) => {$(
        impl Readable for $cell {
            type Values<'a> = $values;

            #[allow(clippy::needless_lifetimes, reason = "the values' types name it")]
            fn read<'a>($rows: &'a Rows, $name: &str) -> Result<$values> {
                Ok($read)
            }
        }
    )*};
}

readable! { |rows, name|
    Text => Labels<'a> = rows.text(name)?;
    Int => &'a [i32] = rows.ints(name)?.values();
    Long => &'a [i64] = rows.longs(name)?.values();
    Float => &'a [f64] = rows.floats(name)?.values();
    Flag => Vec<bool> = rows.flags(name)?.values().iter().collect();
    Date => Vec<NaiveDate> = rows.dates(name)?;
    Time => Vec<i64> = rows.seconds(name)?.map(Option::unwrap_or_default).collect();
    Option<Text> => Labels<'a> = rows.text(name)?;
    Option<Int> => Vec<Option<i32>> = rows.ints(name)?.iter().collect();
    Option<Float> => Vec<Option<f64>> = rows.floats(name)?.iter().collect();
    Option<Flag> => Vec<Option<bool>> = rows.flags(name)?.iter().collect();
    Option<Time> => Vec<Option<i64>> = rows.seconds(name)?.collect();
}

/// `None` only if the file lacks the column. One that it has, but that was not decoded, is an error.
impl<T: Readable> Readable for Added<T> {
    type Values<'a> = Option<T::Values<'a>>;

    fn read<'a>(rows: &'a Rows, name: &str) -> Result<Self::Values<'a>> {
        rows.stored.column_with_name(name).map(|_| T::read(rows, name)).transpose()
    }
}

/// Text stays in its dictionary, so that each distinct id is looked up once.
fn type_in_memory(field: &Field) -> DataType {
    match field.data_type() {
        DataType::Utf8 => DataType::Dictionary(DataType::Int32.into(), DataType::Utf8.into()),
        other => other.clone(),
    }
}

/// A stored file whose row groups are decoded one at a time.
pub struct RowGroups {
    contents: Bytes,
    metadata: ArrowReaderMetadata,
    path: PathBuf,
}

impl RowGroups {
    /// `path` is only for messages.
    pub fn new(contents: Bytes, path: PathBuf) -> Result<Self> {
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let stored = ArrowReaderMetadata::load(&contents, options).in_file(&path)?;
        let fields = stored.schema().fields().iter();
        let fields = fields.map(|field| Field::clone(field).with_data_type(type_in_memory(field)));
        let options = ArrowReaderOptions::new()
            .with_schema(Arc::new(Schema::new(fields.collect::<Vec<_>>())));
        let metadata =
            ArrowReaderMetadata::try_new(stored.metadata().clone(), options).in_file(&path)?;
        Ok(Self { contents, metadata, path })
    }

    pub fn all(&self) -> Range<usize> {
        0..self.metadata.metadata().num_row_groups()
    }

    /// The named columns of some row groups; all columns if none is named.
    pub fn rows(&self, groups: Range<usize>, columns: &[&str]) -> Result<Rows> {
        check_stop()?;
        Ok(self.rows_of(self.decode(groups, columns).in_file(&self.path)?))
    }

    /// The named columns, a few rows at a time: buffers that are used again cost no page faults.
    pub fn each_batch(
        &self,
        columns: &[&str],
        mut visit: impl FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        self.reader(self.all(), columns, 1 << 13).in_file(&self.path)?.try_for_each(|batch| {
            check_stop()?;
            visit(&self.rows_of(batch.in_file(&self.path)?))
        })
    }

    fn rows_of(&self, batch: RecordBatch) -> Rows {
        Rows { batch, stored: self.metadata.schema().clone(), path: self.path.clone() }
    }

    fn decode(
        &self,
        groups: Range<usize>,
        columns: &[&str],
    ) -> parquet::errors::Result<RecordBatch> {
        let rows: i64 =
            groups.clone().map(|group| self.metadata.metadata().row_group(group).num_rows()).sum();
        let mut batches = self.reader(groups, columns, rows.max(1) as usize)?;
        Ok(batches.next().transpose()?.unwrap_or_else(|| RecordBatch::new_empty(batches.schema())))
    }

    fn reader(
        &self,
        groups: Range<usize>,
        columns: &[&str],
        batch_rows: usize,
    ) -> parquet::errors::Result<ParquetRecordBatchReader> {
        let schema = self.metadata.schema();
        let wanted = (0..schema.fields().len()).filter(|&index| {
            columns.is_empty() || columns.contains(&schema.field(index).name().as_str())
        });
        ParquetRecordBatchReaderBuilder::new_with_metadata(
            self.contents.clone(),
            self.metadata.clone(),
        )
        .with_projection(ProjectionMask::roots(self.metadata.parquet_schema(), wanted))
        .with_row_groups(groups.collect())
        .with_batch_size(batch_rows)
        .build()
    }
}

/// A text column: its distinct values, and for each row an index into them.
#[derive(Clone, Copy)]
pub struct Labels<'a> {
    keys: &'a Int32Array,
    labels: &'a StringArray,
}

impl<'a> Labels<'a> {
    /// Null reads as empty text.
    pub fn get(&self, row: usize) -> &'a str {
        if self.keys.is_null(row) { "" } else { self.labels.value(self.keys.value(row) as usize) }
    }

    pub fn distinct(&self) -> impl Iterator<Item = &'a str> {
        self.labels.iter().flatten()
    }

    /// Whether two rows of one row group hold the same text.
    pub fn is_same(&self, row: usize, other: usize) -> bool {
        self.keys.value(row) == self.keys.value(other)
    }

    /// Each row's text as `convert` gives it; `None` for null. It is called once a distinct value.
    pub fn map<T: Copy>(
        &self,
        mut convert: impl FnMut(&'a str) -> Option<T>,
    ) -> impl Iterator<Item = Option<T>> {
        let converted: Vec<Option<T>> = self.labels.iter().map(|label| convert(label?)).collect();
        self.keys.iter().map(move |key| converted[key? as usize])
    }
}
