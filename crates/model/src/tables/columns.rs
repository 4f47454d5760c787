//! Building a table column by column, and writing it as Parquet.

use std::sync::Arc;

use arrow::array::{
    ArrayRef, BooleanArray, Date32Array, DictionaryArray, Float64Array, Int32Array, Int64Array,
    RecordBatch, StringArray, TimestampMillisecondArray,
};
use arrow::datatypes::Date32Type;
use chrono::NaiveDate;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::basic::{Compression, ZstdLevel};
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder};

use crate::store::Draft;
use crate::{Context, Result};

/// The columns of a table. Each method takes values, or `Option`s of them.
#[derive(Default)]
pub struct Columns(Vec<(&'static str, ArrayRef)>);

impl Columns {
    pub fn array(mut self, name: &'static str, values: ArrayRef) -> Self {
        self.0.push((name, values));
        self
    }

    /// Empty text is stored as null.
    pub fn text<S: AsRef<str>>(
        self,
        name: &'static str,
        values: impl IntoIterator<Item = S>,
    ) -> Self {
        let values = values.into_iter().map(|text| (!text.as_ref().is_empty()).then_some(text));
        self.array(name, Arc::new(StringArray::from_iter(values)))
    }

    /// Text given as indexes into `labels`.
    pub fn labels<S: AsRef<str>>(
        self,
        name: &'static str,
        labels: impl IntoIterator<Item = S>,
        indexes: impl IntoIterator<Item = impl Into<Option<usize>>>,
    ) -> Self {
        let keys = Int32Array::from_iter(
            indexes.into_iter().map(|index| index.into().map(|index| index as i32)),
        );
        let labels = Arc::new(StringArray::from_iter_values(labels));
        self.array(name, Arc::new(DictionaryArray::new(keys, labels)))
    }

    /// The same text in every row.
    pub fn repeated(self, name: &'static str, text: &str, rows: usize) -> Self {
        self.labels(name, [text], std::iter::repeat_n(0, rows))
    }

    pub fn int<V: Into<Option<i32>>>(
        self,
        name: &'static str,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        self.array(name, Arc::new(Int32Array::from_iter(values.into_iter().map(Into::into))))
    }

    pub fn long<V: Into<Option<i64>>>(
        self,
        name: &'static str,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        self.array(name, Arc::new(Int64Array::from_iter(values.into_iter().map(Into::into))))
    }

    pub fn float<V: Into<Option<f64>>>(
        self,
        name: &'static str,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        self.array(name, Arc::new(Float64Array::from_iter(values.into_iter().map(Into::into))))
    }

    pub fn flag(self, name: &'static str, values: impl IntoIterator<Item = bool>) -> Self {
        self.array(name, Arc::new(BooleanArray::from_iter(values.into_iter().map(Some))))
    }

    pub fn date(
        self,
        name: &'static str,
        values: impl IntoIterator<Item = impl Into<Option<NaiveDate>>>,
    ) -> Self {
        let days = values.into_iter().map(|date| date.into().map(Date32Type::from_naive_date));
        self.array(name, Arc::new(Date32Array::from_iter(days)))
    }

    /// Local times, given as seconds since 1970 on the local clock.
    pub fn time<V: Into<Option<i64>>>(
        self,
        name: &'static str,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        let milliseconds = values.into_iter().map(|time| time.into().map(|seconds| seconds * 1000));
        self.array(name, Arc::new(TimestampMillisecondArray::from_iter(milliseconds)))
    }

    /// Every column is nullable, so that all the parts of a table have one schema.
    pub fn batch(self) -> Result<RecordBatch> {
        let columns = self.0.into_iter().map(|(name, values)| (name, values, true));
        RecordBatch::try_from_iter_with_nullable(columns).context("building a table")
    }

    /// The bytes of a Parquet file.
    pub fn encode(self) -> Result<Vec<u8>> {
        let batch = self.batch()?;
        // Without Arrow's own schema, every reader sees labels as plain text.
        let options = ArrowWriterOptions::new().with_properties(writer_properties().build());
        ArrowWriter::try_new_with_options(
            Vec::new(),
            batch.schema(),
            options.with_skip_arrow_metadata(true),
        )
        .and_then(|mut writer| writer.write(&batch).and_then(|()| writer.into_inner()))
        .context("encoding a table")
    }

    pub fn write(self, draft: &Draft, name: &str) -> Result<()> {
        draft.write(name, &self.encode()?)
    }
}

pub fn writer_properties() -> WriterPropertiesBuilder {
    WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_statistics_enabled(EnabledStatistics::None)
        .set_write_batch_size(8192)
        .set_data_page_row_count_limit(1 << 17)
        .set_max_row_group_row_count(None)
}
