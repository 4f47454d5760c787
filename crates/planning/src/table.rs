//! A table of an answer, which describes its own columns.

use elbowroom_model::{Context, Error, Result};
use serde::Serialize;
use serde_json::{Map, Value};

#[derive(Debug, Serialize)]
pub struct Table {
    pub name: &'static str,
    /// Never a user's text, as it also names a sheet.
    pub title: &'static str,
    pub note: String,
    pub columns: Vec<Column>,
    pub rows: Vec<TableRow>,
    /// Before any were cut off.
    pub total_rows: usize,
}

impl Table {
    /// Each column is the name of a field of the rows, its heading and its kind. A field that a
    /// row lacks, or that is not of its kind, is an error. Other fields are kept, for programs.
    pub fn of(
        (name, title): (&'static str, &'static str),
        note: impl Into<String>,
        columns: &[(&str, &str, Kind)],
        rows: impl IntoIterator<Item: Serialize>,
    ) -> Result<Self> {
        let columns = Vec::from_iter(columns.iter().map(|&(name, label, kind)| Column {
            name: name.into(),
            label: label.into(),
            kind,
        }));
        let rows = rows.into_iter().map(|row| {
            let fields = serde_json::to_value(row).and_then(serde_json::from_value);
            let row = TableRow(fields.context("making a row of a table")?);
            match columns.iter().find(|column| !row.fits(column)) {
                Some(Column { name: field, kind, .. }) => {
                    Err(Error::new(format!("a row of {name} has no {field} of the kind {kind:?}")))
                }
                None => Ok(row),
            }
        });
        let rows: Vec<TableRow> = rows.collect::<Result<_>>()?;
        Ok(Self { name, title, note: note.into(), columns, total_rows: rows.len(), rows })
    }
}

#[derive(Debug, Serialize)]
pub struct Column {
    pub name: String,
    pub label: String,
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// An id or a coordinate, for programs.
    Key,
    Text,
    /// A line's name.
    Line,
    Count,
    Decimal,
    /// From 0 to 1.
    Share,
    LoadFactor,
    /// A share by which something grew or fell.
    Change,
    /// Riders on board, to be set against the row's `capacity`.
    Load,
}

/// It is read by its table's columns alone, each of which it is known to have.
#[derive(Debug, Serialize)]
pub struct TableRow(Map<String, Value>);

impl TableRow {
    pub fn cell(&self, column: &Column, max_load_factor: f64) -> Cell<'_> {
        let value = self.0.get(&column.name);
        let number = value.and_then(Value::as_f64);
        let text = value.and_then(Value::as_str);
        let most = match column.kind {
            Kind::LoadFactor => Some(max_load_factor),
            Kind::Load => self.capacity().map(|capacity| max_load_factor * capacity),
            _ => None,
        };
        let content = number.map(Content::Number).or(text.map(Content::Text));
        Cell {
            content: content.unwrap_or(Content::Empty),
            share_of_standard: number.zip(most).map(|(number, most)| number / most),
        }
    }

    fn capacity(&self) -> Option<f64> {
        self.0.get("capacity")?.as_f64()
    }

    fn fits(&self, column: &Column) -> bool {
        self.0.get(&column.name).is_some_and(|value| match column.kind {
            _ if value.is_null() => true,
            Kind::Key => value.is_string() || value.is_number(),
            Kind::Text | Kind::Line => value.is_string(),
            Kind::Load => value.is_number() && self.capacity().is_some(),
            _ => value.is_number(),
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cell<'a> {
    pub content: Content<'a>,
    /// Of a load or a load factor: 1 is the most that the load standard allows.
    pub share_of_standard: Option<f64>,
}

impl Cell<'_> {
    pub fn is_overloaded(&self) -> bool {
        self.share_of_standard.is_some_and(|share| share > 1.0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content<'a> {
    Empty,
    Text(&'a str),
    Number(f64),
}

/// A row with the fields of both.
pub(crate) fn joined(first: impl Serialize, second: impl Serialize) -> impl Serialize {
    #[derive(Serialize)]
    struct Joined<A, B> {
        #[serde(flatten)]
        first: A,
        #[serde(flatten)]
        second: B,
    }
    Joined { first, second }
}
