//! Joining pieces that were encoded apart, on many threads, into one Parquet file.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result as ParquetResult;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::{Columns, Piece};
use crate::schema::{TABLES, table_of_file};
use crate::{Draft, StoredFiles};
use elbowroom_model::{Context, Error, Result};

/// Writes a table's part from the row groups that `fill` appends. Each is some pieces that stand
/// side by side. If it appends none, the file is empty, and no Parquet.
///
/// It fails if the file is part of a published table and strays from its declaration.
pub fn write_stream(
    draft: &Draft,
    name: &str,
    fill: impl FnOnce(&mut dyn FnMut(&[&Piece]) -> Result<()>) -> Result<()>,
) -> Result<()> {
    draft.write_with(name, |file| {
        write_row_groups(file, &draft.path(name), |append| {
            fill(&mut |pieces| check_declared(name, pieces).and_then(|()| append(pieces)))
        })
    })
}

fn check_declared(name: &str, pieces: &[&Piece]) -> Result<()> {
    let Some(table) = table_of_file(name) else { return Ok(()) };
    table.check(pieces.iter().flat_map(|piece| piece.columns())).map_err(|fault| {
        Error::new(format!(
            "{name}: {fault}; this is a bug in Elbowroom, and nothing was published"
        ))
    })
}

/// Gives each daily table a part with no rows, so that any tool finds its columns.
pub fn write_empty_parts(draft: &Draft) -> Result<()> {
    let mut daily = TABLES.iter().filter(|table| table.has_day_parts());
    daily.try_for_each(|table| Columns::empty(table).write(draft, &table.part("empty")))
}

/// Writes row groups to any file, with no check of their columns. `path` is for errors.
pub fn write_row_groups(
    file: impl Write + Send,
    path: &Path,
    fill: impl FnOnce(&mut dyn FnMut(&[&Piece]) -> Result<()>) -> Result<()>,
) -> Result<()> {
    // The first row group tells the columns.
    let mut file = Some(file);
    let mut writer = None;
    fill(&mut |pieces| {
        if let Some(file) = file.take() {
            writer = Some(start(file, pieces).in_file(path)?);
        }
        writer.iter_mut().try_for_each(|writer| append(writer, pieces)).in_file(path)
    })?;
    writer.into_iter().try_for_each(|writer| writer.close().map(drop)).in_file(path)
}

/// Writes a table's part with a row group for each piece.
pub fn write_pieces(draft: &Draft, name: &str, pieces: &[Piece]) -> Result<()> {
    write_stream(draft, name, |append| pieces.iter().try_for_each(|piece| append(&[piece])))
}

impl Columns {
    /// Writes a table's part with one row group.
    pub fn write(self, draft: &Draft, name: &str) -> Result<()> {
        write_pieces(draft, name, &[Piece::new(self)?])
    }
}

fn start<W: Write + Send>(file: W, like: &[&Piece]) -> ParquetResult<SerializedFileWriter<W>> {
    let fields = like.iter().flat_map(|piece| &piece.fields);
    let schema =
        Type::group_type_builder("schema").with_fields(fields.cloned().collect()).build()?;
    SerializedFileWriter::new(file, Arc::new(schema), Arc::default())
}

fn append<W: Write + Send>(
    writer: &mut SerializedFileWriter<W>,
    pieces: &[&Piece],
) -> ParquetResult<()> {
    if pieces.iter().any(|piece| piece.rows == 0) {
        return Ok(());
    }
    let mut group = writer.next_row_group()?;
    for piece in pieces {
        for column in &piece.chunks {
            let chunk = ColumnCloseResult {
                bytes_written: column.compressed_size() as u64,
                rows_written: piece.rows as u64,
                metadata: column.clone(),
                bloom_filter: None,
                column_index: None,
                offset_index: None,
            };
            group.append_column(&piece.contents, chunk)?;
        }
    }
    group.close().map(drop)
}
