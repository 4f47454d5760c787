//! A column's least and greatest value and its nulls, which let a reader skip a row group.

use arrow::array::{Array, ArrayRef, AsArray};
use arrow::compute::{max, max_boolean, min, min_boolean};
use arrow::datatypes::{
    DataType, Date32Type, Float64Type, Int32Type, Int64Type, TimestampMillisecondType,
};
use parquet::errors::{ParquetError, Result};
use parquet::file::statistics::Statistics;

pub(super) fn statistics(column: &ArrayRef) -> Result<Statistics> {
    let nulls = Some(column.null_count() as u64);
    macro_rules! of_integers {
        ($kind:ty, $statistics:path) => {{
            let values = column.as_primitive::<$kind>();
            $statistics(min(values), max(values), None, nulls, false)
        }};
    }
    Ok(match column.data_type() {
        DataType::Int32 => of_integers!(Int32Type, Statistics::int32),
        DataType::Date32 => of_integers!(Date32Type, Statistics::int32),
        DataType::Int64 => of_integers!(Int64Type, Statistics::int64),
        DataType::Timestamp(..) => of_integers!(TimestampMillisecondType, Statistics::int64),
        DataType::Float64 => {
            let (least, greatest) = float_range(column).unzip();
            Statistics::double(least, greatest, None, nulls, false)
        }
        DataType::Boolean => {
            let flags = column.as_boolean();
            Statistics::boolean(min_boolean(flags), max_boolean(flags), None, nulls, false)
        }
        DataType::Utf8 => of_texts(column.as_string::<i32>().iter().flatten(), nulls),
        DataType::Dictionary(..) => {
            let dictionary = column.as_dictionary::<Int32Type>();
            let labels = dictionary.values().as_string::<i32>();
            let in_use = dictionary.occupancy();
            of_texts(in_use.set_indices().map(|label| labels.value(label)), nulls)
        }
        other => return Err(ParquetError::NYI(format!("a column of {other}"))),
    })
}

/// Parquet allows no NaN as a bound, and wants a zero written as -0 below and +0 above.
fn float_range(column: &ArrayRef) -> Option<(f64, f64)> {
    let values = column.as_primitive::<Float64Type>();
    let least = min(values).filter(|least| !least.is_nan())?;
    let greatest = max(values).filter(|greatest| !greatest.is_nan())?;
    Some((if least == 0.0 { -0.0 } else { least }, if greatest == 0.0 { 0.0 } else { greatest }))
}

/// Parquet orders text by its bytes, as Rust does.
fn of_texts<'a>(mut texts: impl Iterator<Item = &'a str>, nulls: Option<u64>) -> Statistics {
    let range = texts.next().map(|first| {
        texts.fold((first, first), |(least, greatest), text| (least.min(text), greatest.max(text)))
    });
    let (least, greatest) = range.unzip();
    Statistics::byte_array(least.map(Into::into), greatest.map(Into::into), None, nulls, false)
}
