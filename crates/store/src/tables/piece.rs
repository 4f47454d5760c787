//! Some columns of some rows, encoded and compressed, ready to be spliced into a Parquet file.

use arrow::array::{Array, ArrayRef, AsArray, PrimitiveArray};
use arrow::datatypes::{
    ArrowPrimitiveType, DataType, Date32Type, Float64Type, Int32Type, Int64Type, SchemaRef,
    TimestampMillisecondType,
};
use bytes::Bytes;
use parquet::arrow::ArrowSchemaConverter;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::{ColumnDescPtr, TypePtr};

use super::Columns;
use super::encode::{self, Encoded};
use super::statistics::statistics;
use elbowroom_model::{Context, Result};

/// The fastest level that still codes letters by their frequency, which halves a hash in hexadecimal.
const ZSTD_LEVEL: i32 = 1;

pub struct Piece {
    schema: SchemaRef,
    pub(super) fields: Vec<TypePtr>,
    pub(super) rows: usize,
    /// Their offsets are into `contents`.
    pub(super) chunks: Vec<ColumnChunkMetaData>,
    pub(super) contents: Bytes,
}

impl Piece {
    pub fn new(columns: Columns) -> Result<Self> {
        let batch = columns.batch()?;
        Self::encode(batch.schema(), batch.columns()).context("encoding a table")
    }

    pub fn bytes(&self) -> usize {
        self.contents.len()
    }

    /// Each column's name, type and number of nulls.
    pub(super) fn columns(&self) -> impl Iterator<Item = (&str, &DataType, usize)> {
        self.schema.fields().iter().zip(&self.chunks).map(|(field, chunk)| {
            let nulls = chunk.statistics().and_then(|statistics| statistics.null_count_opt());
            (field.name().as_str(), field.data_type(), nulls.unwrap_or(0) as usize)
        })
    }

    fn encode(schema: SchemaRef, columns: &[ArrayRef]) -> ParquetResult<Self> {
        // The file has no Arrow schema of its own, so every reader sees labels as plain text.
        let descriptor = ArrowSchemaConverter::new().convert(&schema)?;
        let mut contents = TrackedWrite::new(Vec::new());
        let mut compressor = zstd::bulk::Compressor::new(ZSTD_LEVEL)?;
        let chunks = columns.iter().zip(descriptor.columns()).map(|(values, column)| {
            ChunkWriter { contents: &mut contents, compressor: &mut compressor, unpacked: 0 }
                .write(column.clone(), values)
        });
        Ok(Self {
            chunks: chunks.collect::<ParquetResult<_>>()?,
            fields: descriptor.root_schema().get_fields().to_vec(),
            rows: columns.first().map_or(0, |values| values.len()),
            contents: contents.into_inner()?.into(),
            schema,
        })
    }
}

struct ChunkWriter<'a> {
    contents: &'a mut TrackedWrite<Vec<u8>>,
    compressor: &'a mut zstd::bulk::Compressor<'static>,
    unpacked: usize,
}

impl ChunkWriter<'_> {
    /// One data page, after a dictionary page if there is a dictionary.
    fn write(
        mut self,
        column: ColumnDescPtr,
        values: &ArrayRef,
    ) -> ParquetResult<ColumnChunkMetaData> {
        let start = self.contents.bytes_written();
        let rows = values.len();
        let (encoding, body) = match encoded(values)? {
            Encoded::Plain(body) => (Encoding::PLAIN, body),
            Encoded::Deltas(body) => (Encoding::DELTA_BINARY_PACKED, body),
            Encoded::Dictionary { entries, count, indexes } => {
                self.page(&entries, |buf| Page::DictionaryPage {
                    buf,
                    num_values: count as u32,
                    encoding: Encoding::PLAIN,
                    is_sorted: false,
                })?;
                (Encoding::RLE_DICTIONARY, indexes)
            }
        };
        let data_start = self.contents.bytes_written();
        let present = values.nulls().map(|nulls| nulls.inner().sliced()).unwrap_or_default();
        let page = [encode::levels(rows, values.null_count(), &present), body].concat();
        self.page(&page, |buf| Page::DataPage {
            buf,
            num_values: rows as u32,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        })?;
        ColumnChunkMetaData::builder(column)
            .set_compression(Compression::ZSTD(ZstdLevel::default()))
            .set_encodings(vec![Encoding::PLAIN, Encoding::RLE, encoding])
            .set_num_values(rows as i64)
            .set_total_compressed_size((self.contents.bytes_written() - start) as i64)
            .set_total_uncompressed_size(self.unpacked as i64)
            .set_dictionary_page_offset((data_start > start).then_some(start as i64))
            .set_data_page_offset(data_start as i64)
            .set_statistics(statistics(values)?)
            .build()
    }

    fn page(&mut self, body: &[u8], page: impl FnOnce(Bytes) -> Page) -> ParquetResult<()> {
        let page = CompressedPage::new(page(self.compressor.compress(body)?.into()), body.len());
        self.unpacked +=
            SerializedPageWriter::new(self.contents).write_page(page)?.uncompressed_size;
        Ok(())
    }
}

fn encoded(column: &ArrayRef) -> ParquetResult<Encoded> {
    let ints = |values: &[i32]| {
        encode::dictionary(values.iter().copied())
            .unwrap_or_else(|| Encoded::Plain(encode::plain(values.iter().copied())))
    };
    let longs = |values: &[i64]| {
        encode::dictionary(values.iter().copied()).unwrap_or_else(|| encode::deltas(values))
    };
    Ok(match column.data_type() {
        DataType::Int32 => present(column.as_primitive::<Int32Type>(), ints),
        DataType::Date32 => present(column.as_primitive::<Date32Type>(), ints),
        DataType::Int64 => present(column.as_primitive::<Int64Type>(), longs),
        DataType::Timestamp(..) => {
            present(column.as_primitive::<TimestampMillisecondType>(), longs)
        }
        DataType::Float64 => present(column.as_primitive::<Float64Type>(), |values| {
            let bits = || values.iter().map(|value| value.to_bits() as i64);
            encode::dictionary(bits()).unwrap_or_else(|| Encoded::Plain(encode::plain(bits())))
        }),
        DataType::Utf8 => {
            let texts = || column.as_string::<i32>().iter().flatten();
            encode::dictionary(texts()).unwrap_or_else(|| Encoded::Plain(encode::plain(texts())))
        }
        DataType::Dictionary(..) => {
            let dictionary = column.as_dictionary::<Int32Type>();
            let labels = dictionary.values().as_string::<i32>();
            present(dictionary.keys(), |keys| {
                encode::labelled(keys.iter().map(|&key| key as usize), labels.len(), |key| {
                    labels.value(key)
                })
            })
        }
        DataType::Boolean => {
            let flags = column.as_boolean();
            let present = match flags.null_count() {
                0 => flags.values().clone(),
                _ => flags.iter().flatten().collect(),
            };
            Encoded::Plain(present.sliced()[..present.len().div_ceil(8)].to_vec())
        }
        other => return Err(ParquetError::NYI(format!("a column of {other}"))),
    })
}

/// Encodes the values that are not null.
fn present<T: ArrowPrimitiveType>(
    column: &PrimitiveArray<T>,
    encode: impl Fn(&[T::Native]) -> Encoded,
) -> Encoded {
    match column.nulls().filter(|nulls| nulls.null_count() > 0) {
        None => encode(column.values()),
        Some(nulls) => {
            encode(&nulls.valid_indices().map(|row| column.value(row)).collect::<Vec<_>>())
        }
    }
}

#[cfg(test)]
mod tests {
    use arrow::compute::cast;
    use parquet::arrow::ArrowWriter;
    use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
    use proptest::prelude::*;

    use super::*;
    use crate::StoredFiles;
    use crate::tables::writer_properties;
    use crate::{Draft, Output};

    /// Stretches of nulls, of one value, and of values that differ in any number of bits.
    fn stretches() -> impl Strategy<Value = Vec<Option<i64>>> {
        let stretch =
            (0..4, 1..3000_i64, any::<i64>(), 0..64).prop_map(|(kind, rows, seed, shift)| {
                let noise = move |row: i64| {
                    seed.wrapping_add(row).wrapping_mul(0x2545_f491_4f6c_dd1d) >> shift
                };
                Vec::from_iter((0..rows).map(|row| {
                    [
                        None,
                        Some(seed),
                        Some(noise(row)),
                        Some(noise(row)).filter(|value| value % 3 != 0),
                    ][kind as usize]
                }))
            });
        prop::collection::vec(stretch, 0..8).prop_map(|stretches| stretches.concat())
    }

    /// Each column chunk's least value, greatest value and number of nulls.
    fn bounds(file: &ParquetMetaData) -> Vec<String> {
        let chunks = file.row_groups().iter().flat_map(|group| group.columns());
        let all = chunks.map(|chunk| chunk.statistics().unwrap());
        all.map(|of| format!("{:?}", (of.min_bytes_opt(), of.max_bytes_opt(), of.null_count_opt())))
            .collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 100, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_library_reads_the_same_values_and_would_write_the_same_statistics(values in stretches()) {
            let columns = || Columns::default()
                .long("long", values.iter().copied())
                .int("int", values.iter().map(|value| value.map(|value| value as i32)))
                .float("float", values.iter().map(|value| value.map(|value| value as f64 / 7.0)))
                .time("time", values.iter().map(|value| value.map(|value| value >> 30)))
                .flag("flag", values.iter().map(Option::is_some))
                .flag("unsure", values.iter().map(|value| value.map(|value| value % 2 == 0)))
                .text("text", values.iter().map(|value| value.map_or(String::new(), |value| format!("é{value}"))))
                .labels("label", (0..700).map(|label| label.to_string()), values.iter().map(|value| value.map(|value| value.rem_euclid(700) as usize)));
            let folder = tempfile::tempdir().unwrap();
            let output = Output::lock(folder.path()).unwrap();
            let draft = Draft::begin(&output).unwrap();
            columns().write(&draft, "table.parquet").unwrap();
            let written = columns().batch().unwrap();
            let read = draft.rows("table.parquet", &[]).unwrap().batch;
            for (written, read) in written.columns().iter().zip(read.columns()) {
                prop_assert_eq!(written, &cast(read, written.data_type()).unwrap());
            }

            let every_value = writer_properties().set_statistics_truncate_length(None).build();
            let mut library = ArrowWriter::try_new(Vec::new(), written.schema(), Some(every_value)).unwrap();
            library.write(&written).unwrap();
            let ours = ParquetMetaDataReader::new().parse_and_finish(&draft.read("table.parquet").unwrap()).unwrap();
            prop_assert_eq!(bounds(&ours), bounds(&library.close().unwrap()));
        }
    }
}
