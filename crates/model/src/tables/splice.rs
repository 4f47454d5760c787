//! Joining pieces that were encoded apart, on many threads, into one Parquet file.

use std::io::Write;
use std::sync::Arc;

use bytes::Bytes;
use parquet::column::writer::ColumnCloseResult;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use super::Columns;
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

/// A Parquet file that grows by one row group at a time.
pub struct Splicer<W: Write + Send>(SerializedFileWriter<W>);

impl<W: Write + Send> Splicer<W> {
    /// The file has the columns of `like`, side by side.
    pub fn new(file: W, like: &[&Piece]) -> parquet::errors::Result<Self> {
        let fields =
            like.iter().flat_map(|piece| piece.metadata.file_metadata().schema().get_fields());
        let schema =
            Type::group_type_builder("schema").with_fields(fields.cloned().collect()).build()?;
        Ok(Self(SerializedFileWriter::new(file, Arc::new(schema), Arc::default())?))
    }

    /// Adds the rows of pieces that stand side by side.
    pub fn append(&mut self, pieces: &[&Piece]) -> parquet::errors::Result<()> {
        if pieces.iter().any(|piece| piece.metadata.num_row_groups() == 0) {
            return Ok(());
        }
        let mut group = self.0.next_row_group()?;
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

    pub fn finish(self) -> parquet::errors::Result<()> {
        self.0.close().map(drop)
    }
}
