//! An answer as text, piece by piece, so that its size does not matter.

use std::collections::BTreeSet;
use std::sync::Arc;

use arrow::array::{RecordBatch, RecordBatchOptions};
use arrow::datatypes::{Schema, SchemaRef};
use arrow::json::WriterBuilder;
use arrow::json::writer::LineDelimited;
use arrow::util::display::{ArrayFormatter, FormatOptions};
use arrow::util::pretty::{pretty_format_batches_with_options, pretty_format_batches_with_schema};
use elbowroom_model::{Context, Result};

use crate::Batches;

pub(crate) const TIME_FORMAT: &str = "%Y-%m-%dT%H:%M:%S";
const CELLS: FormatOptions = FormatOptions::new().with_timestamp_format(Some(TIME_FORMAT));
const RENDERING: &str = "writing the answer";

/// A table needs its rows in memory to size its columns, so a long one is drawn in pages.
const PAGE_ROWS: usize = 10_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Table,
    Csv,
    Json,
}

/// The pieces of an answer's text, in order.
pub struct Rendering<'a> {
    batches: Batches<'a>,
    format: Format,
    started: bool,
    ended: bool,
}

impl<'a> Rendering<'a> {
    pub fn new(batches: Batches<'a>, format: Format) -> Self {
        Self { batches, format, started: false, ended: false }
    }

    fn next_piece(&mut self) -> Result<String> {
        let mut page = Vec::new();
        let mut rows = 0;
        while rows < PAGE_ROWS && !self.ended {
            match self.batches.next().transpose()? {
                Some(batch) => {
                    rows += batch.num_rows();
                    page.push(batch);
                }
                None => self.ended = true,
            }
        }
        let first = !std::mem::replace(&mut self.started, true);
        match self.format {
            Format::Table if rows > 0 => {
                let table = pretty_format_batches_with_options(&page, &CELLS);
                Ok(format!("{}\n", table.context(RENDERING)?))
            }
            Format::Table if first => {
                let header = pretty_format_batches_with_schema(self.batches.schema(), &[]);
                Ok(format!("{}\n", header.context(RENDERING)?))
            }
            Format::Table => Ok(String::new()),
            Format::Csv => csv_lines(first.then(|| self.batches.schema()), &page),
            Format::Json => json_items(&page, first, self.ended),
        }
    }
}

impl Iterator for Rendering<'_> {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.ended).then(|| self.next_piece().inspect_err(|_| self.ended = true))
    }
}

fn csv_lines(header: Option<SchemaRef>, page: &[RecordBatch]) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    if let Some(schema) = header {
        writer.write_record(schema.fields().iter().map(|field| field.name())).context(RENDERING)?;
    }
    let mut cell = String::new();
    for batch in page {
        let columns = batch.columns().iter().map(|column| ArrayFormatter::try_new(column, &CELLS));
        let columns = columns.collect::<Result<Vec<_>, _>>().context(RENDERING)?;
        for row in 0..batch.num_rows() {
            for column in &columns {
                cell.clear();
                column.value(row).write(&mut cell).context(RENDERING)?;
                writer.write_field(&cell).context(RENDERING)?;
            }
            writer.write_record(None::<&str>).context(RENDERING)?;
        }
    }
    String::from_utf8(writer.into_inner().context(RENDERING)?).context(RENDERING)
}

fn json_items(page: &[RecordBatch], first: bool, last: bool) -> Result<String> {
    let mut text = String::from(if first { "[" } else { "" });
    let mut separator = if first { "\n  " } else { ",\n  " };
    for batch in page {
        for object in json_objects(batch)?.lines() {
            text.extend([std::mem::replace(&mut separator, ",\n  "), object]);
        }
    }
    if last {
        text += if text == "[" { "]\n" } else { "\n]\n" };
    }
    Ok(text)
}

/// One JSON object a line, with its nulls.
fn json_objects(batch: &RecordBatch) -> Result<String> {
    let builder = WriterBuilder::new().with_explicit_nulls(true);
    let mut writer =
        builder.with_timestamp_format(TIME_FORMAT.into()).build::<_, LineDelimited>(Vec::new());
    writer.write(&with_distinct_names(batch)?).and_then(|()| writer.finish()).context(RENDERING)?;
    String::from_utf8(writer.into_inner()).context(RENDERING)
}

/// A join can give two columns one name, and a JSON reader would keep only the second.
fn with_distinct_names(batch: &RecordBatch) -> Result<RecordBatch> {
    let mut taken = BTreeSet::new();
    let fields = batch.schema_ref().fields().iter().map(|field| {
        let mut name = field.name().clone();
        let mut copy = 1;
        while !taken.insert(name.clone()) {
            copy += 1;
            name = format!("{}_{copy}", field.name());
        }
        field.as_ref().clone().with_name(name)
    });
    let schema = Arc::new(Schema::new(fields.collect::<Vec<_>>()));
    let options = RecordBatchOptions::new().with_row_count(Some(batch.num_rows()));
    RecordBatch::try_new_with_options(schema, batch.columns().to_vec(), &options).context(RENDERING)
}
