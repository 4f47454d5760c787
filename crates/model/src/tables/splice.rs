//! Joining pieces that were encoded apart, on many threads, into one Parquet file.

use std::io::Write;
use std::sync::Arc;

use bytes::Bytes;
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::Columns;
use crate::store::Draft;
use crate::{Context, Result};

/// Some columns of some rows, encoded and compressed.
pub struct Piece {
    contents: Bytes,
    metadata: ParquetMetaData,
}

impl Piece {
    pub fn new(columns: Columns) -> Result<Self> {
        let contents = Bytes::from(columns.encode()?);
        let metadata = ParquetMetaDataReader::new().parse_and_finish(&contents);
        Ok(Self { metadata: metadata.context("encoding a table")?, contents })
    }

    pub fn bytes(&self) -> usize {
        self.contents.len()
    }
}

/// Writes a table's part from the row groups that `fill` appends. Each is some pieces that stand
/// side by side. If it appends none, the file is empty, and no Parquet.
pub fn write_stream(
    draft: &Draft,
    name: &str,
    fill: impl FnOnce(&mut dyn FnMut(&[&Piece]) -> Result<()>) -> Result<()>,
) -> Result<()> {
    let path = draft.path(name);
    draft.write_with(name, |file| {
        // The first row group tells the columns.
        let (mut file, mut writer) = (Some(file), None);
        fill(&mut |pieces| {
            if let Some(file) = file.take() {
                writer = Some(start(file, pieces).in_file(&path)?);
            }
            writer.iter_mut().try_for_each(|writer| append(writer, pieces)).in_file(&path)
        })?;
        writer.into_iter().try_for_each(|writer| writer.close().map(drop)).in_file(&path)
    })
}

/// Writes a table's part with a row group for each piece.
pub fn write_pieces(draft: &Draft, name: &str, pieces: &[Piece]) -> Result<()> {
    write_stream(draft, name, |append| pieces.iter().try_for_each(|piece| append(&[piece])))
}

fn start<W: Write + Send>(file: W, like: &[&Piece]) -> ParquetResult<SerializedFileWriter<W>> {
    let fields = like.iter().flat_map(|piece| piece.metadata.file_metadata().schema().get_fields());
    let schema =
        Type::group_type_builder("schema").with_fields(fields.cloned().collect()).build()?;
    SerializedFileWriter::new(file, Arc::new(schema), Arc::default())
}

fn append<W: Write + Send>(
    writer: &mut SerializedFileWriter<W>,
    pieces: &[&Piece],
) -> ParquetResult<()> {
    if pieces.iter().any(|piece| piece.metadata.num_row_groups() == 0) {
        return Ok(());
    }
    let mut group = writer.next_row_group()?;
    for piece in pieces {
        let rows = piece.metadata.row_group(0);
        for column in rows.columns() {
            let chunk = ColumnCloseResult {
                bytes_written: column.compressed_size() as u64,
                rows_written: rows.num_rows() as u64,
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
