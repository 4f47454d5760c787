//! An answer's rows as structs, read straight from its columns.

use arrow::array::{
    Array, AsArray, BooleanArray, Float64Array, Int64Array, RecordBatch, StringArray,
};
use arrow::compute::{CastOptions, cast_with_options};
use arrow::datatypes::DataType;
use arrow::util::display::FormatOptions;
use elbowroom_model::{Context, Error, Result};
use serde::de::value::{Error as ReadError, MapDeserializer};
use serde::de::{DeserializeSeed, Error as _, IntoDeserializer, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

use crate::render::TIME_FORMAT;

const READING: &str = "reading the answer of a query";
const CASTS: CastOptions = CastOptions {
    safe: false,
    format_options: FormatOptions::new().with_timestamp_format(Some(TIME_FORMAT)),
};

/// A batch of an answer, to be read into structs that derive `Deserialize`.
///
/// Each field takes the column of its name, and other columns are ignored. These are errors that
/// name the column: a field with no column, even an `Option`; a cell of the wrong type; and a null
/// in a field that is no `Option`. An integer also reads as a float, and a float that is not finite
/// is null. Dates and times read as text or as chrono's types. A map takes all the columns.
pub struct TypedRows {
    columns: Vec<(String, Cells)>,
    len: usize,
}

impl TypedRows {
    pub fn new(batch: &RecordBatch) -> Result<Self> {
        let named = batch.schema_ref().fields().iter().zip(batch.columns());
        let columns = named.map(|(field, values)| {
            let cells = Cells::of(values).context(&format!("{READING}: column {}", field.name()));
            Ok((field.name().clone(), cells?))
        });
        Ok(Self { columns: columns.collect::<Result<_>>()?, len: batch.num_rows() })
    }

    /// The rows in order. Their text may be borrowed, as `&str`.
    pub fn read<'a, T: Deserialize<'a>>(&'a self) -> Result<impl Iterator<Item = Result<T>>> {
        let columns: Vec<&(String, Cells)> = match field_names::<T>() {
            Some(names) => names.iter().map(|name| self.column(name)).collect::<Result<_>>()?,
            None => self.columns.iter().collect(),
        };
        let read = move |row| T::deserialize(RowReader { columns: &columns, row }).context(READING);
        Ok((0..self.len).map(read))
    }

    fn column(&self, name: &str) -> Result<&(String, Cells)> {
        let column = self.columns.iter().find(|(own, _)| own == name);
        column.ok_or_else(|| Error::new(format!("{READING}: it has no column {name}")))
    }
}

/// A column in the widest type of its kind.
enum Cells {
    Flags(BooleanArray),
    Integers(Int64Array),
    Floats(Float64Array),
    Texts(StringArray),
}

impl Cells {
    fn of(values: &dyn Array) -> arrow::error::Result<Self> {
        let cast = |to| cast_with_options(values, &to, &CASTS);
        Ok(match values.data_type() {
            DataType::Boolean => Self::Flags(values.as_boolean().clone()),
            kind if kind.is_integer() => {
                Self::Integers(cast(DataType::Int64)?.as_primitive().clone())
            }
            kind if kind.is_numeric() => {
                Self::Floats(cast(DataType::Float64)?.as_primitive().clone())
            }
            _ => Self::Texts(cast(DataType::Utf8)?.as_string().clone()),
        })
    }

    fn get(&self, row: usize) -> Cell<'_> {
        match self {
            Self::Flags(flags) if flags.is_valid(row) => Cell::Flag(flags.value(row)),
            Self::Integers(numbers) if numbers.is_valid(row) => Cell::Integer(numbers.value(row)),
            Self::Floats(numbers) if numbers.is_valid(row) && numbers.value(row).is_finite() => {
                Cell::Float(numbers.value(row))
            }
            Self::Texts(texts) if texts.is_valid(row) => Cell::Text(texts.value(row)),
            _ => Cell::Null,
        }
    }
}

#[derive(Clone, Copy)]
enum Cell<'a> {
    Null,
    Flag(bool),
    Integer(i64),
    Float(f64),
    Text(&'a str),
}

impl<'a> Deserializer<'a> for Cell<'a> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self {
            Self::Null => {
                visitor.visit_unit().map_err(|_: ReadError| ReadError::custom("it is null"))
            }
            Self::Flag(flag) => visitor.visit_bool(flag),
            Self::Integer(number) => visitor.visit_i64(number),
            Self::Float(number) => visitor.visit_f64(number),
            Self::Text(text) => visitor.visit_borrowed_str(text),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self {
            Self::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        match self {
            Self::Text(variant) => visitor.visit_enum(variant.into_deserializer()),
            _ => self.deserialize_any(visitor),
        }
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

impl<'a> IntoDeserializer<'a> for Cell<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// One row. For a struct, the columns are in the order of its fields, so no name is compared.
struct RowReader<'a, 'c> {
    columns: &'c [&'a (String, Cells)],
    row: usize,
}

impl<'a> Deserializer<'a> for RowReader<'a, '_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let cells = self.columns.iter().map(|(name, cells)| (name.as_str(), cells.get(self.row)));
        visitor.visit_map(MapDeserializer::new(cells))
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_seq(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'a> SeqAccess<'a> for RowReader<'a, '_> {
    type Error = ReadError;

    fn next_element_seed<S: DeserializeSeed<'a>>(
        &mut self,
        field: S,
    ) -> Result<Option<S::Value>, ReadError> {
        let Some(&(name, cells)) = self.columns.split_off_first() else { return Ok(None) };
        let value = field.deserialize(cells.get(self.row));
        value.map(Some).map_err(|cause| ReadError::custom(format!("column {name}: {cause}")))
    }
}

/// The names of a struct's fields; `None` for any other type. Serde tells them only to a reader.
fn field_names<'a, T: Deserialize<'a>>() -> Option<&'static [&'static str]> {
    let mut names = None;
    T::deserialize(FieldNames(&mut names)).ok();
    names
}

struct FieldNames<'n>(&'n mut Option<&'static [&'static str]>);

impl<'a> Deserializer<'a> for FieldNames<'_> {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'a>>(self, _: V) -> Result<V::Value, ReadError> {
        Err(ReadError::custom("only the names of the fields were wanted"))
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        *self.0 = Some(fields);
        self.deserialize_any(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        visitor.visit_newtype_struct(self)
    }

    forward_to_deserialize_any! {
        <W: Visitor<'a>>
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

#[cfg(test)]
mod tests {
    use chrono::{NaiveDate, NaiveDateTime};
    use elbowroom_store::tables::Columns;
    use serde_json::{Map, Value, json};

    use super::*;

    fn answer() -> TypedRows {
        let date = NaiveDate::from_ymd_opt(2024, 3, 4).unwrap();
        let columns = Columns::default()
            .text("stop", ["A", ""])
            .labels("line", ["red", "blue"], [1, 0])
            .int("runs", [3, -1])
            .float("load", [2.5, f64::NAN])
            .flag("is_seen", [true, false])
            .date("date", [date, date])
            .time("time", [Some(3600), None]);
        TypedRows::new(&columns.batch().unwrap()).unwrap()
    }

    fn all<'a, T: Deserialize<'a>>(rows: &'a TypedRows) -> Result<Vec<T>> {
        rows.read()?.collect()
    }

    /// The error from reading one field.
    macro_rules! fault {
        ($rows:expr, $field:ident: $kind:ty) => {{
            #[derive(Debug, Deserialize)]
            struct One {
                #[expect(dead_code)]
                $field: $kind,
            }
            all::<One>(&$rows).unwrap_err().to_string()
        }};
    }

    #[test]
    fn fields_take_their_columns_by_name() {
        #[derive(Debug, PartialEq, Deserialize)]
        struct Visit<'a> {
            time: Option<NaiveDateTime>,
            date: NaiveDate,
            #[serde(skip)]
            later: u8,
            load: Option<f64>,
            runs: f64,
            line: &'a str,
            stop: Option<String>,
        }
        let date = NaiveDate::from_ymd_opt(2024, 3, 4).unwrap();
        let time = NaiveDate::default().and_hms_opt(1, 0, 0);
        let stop = Some("A".to_owned());
        let expected = [
            Visit { time, date, later: 0, load: Some(2.5), runs: 3.0, line: "blue", stop },
            Visit { time: None, date, later: 0, load: None, runs: -1.0, line: "red", stop: None },
        ];
        assert_eq!(all::<Visit>(&answer()).unwrap(), expected);
    }

    #[test]
    fn a_map_takes_every_column() {
        #[derive(Deserialize)]
        struct Shown(Map<String, Value>);
        let rows = answer();
        let first = all::<Shown>(&rows).unwrap().remove(0).0;
        let expected = json!({
            "stop": "A", "line": "blue", "runs": 3, "load": 2.5, "is_seen": true,
            "date": "2024-03-04", "time": "1970-01-01T01:00:00",
        });
        assert_eq!(Value::from(first), expected);
    }

    #[test]
    fn a_missing_column_is_an_error_even_for_an_option_and_with_no_rows() {
        assert!(fault!(answer(), lode: f64).contains("column lode"));
        assert!(fault!(answer(), lode: Option<f64>).contains("column lode"));
        let no_rows = Columns::default().float("load", [0.0; 0]).batch().unwrap();
        assert!(fault!(TypedRows::new(&no_rows).unwrap(), lode: f64).contains("column lode"));
    }

    #[test]
    fn a_wrong_type_or_an_unexpected_null_is_an_error() {
        assert!(fault!(answer(), line: Option<f64>).contains("column line"));
        assert!(fault!(answer(), load: Option<i64>).contains("column load"));
        assert!(fault!(answer(), runs: u32).contains("column runs"));
        assert!(fault!(answer(), stop: String).contains("column stop: it is null"));
        assert!(fault!(answer(), load: f64).contains("column load: it is null"));
    }
}
