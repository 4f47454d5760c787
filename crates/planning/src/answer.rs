//! An answer, in a form that a page or a workbook can show without knowing the question.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

#[derive(Debug, Default, Serialize)]
pub struct Answer {
    pub title: String,
    /// Whether it covers the days of every type.
    #[serde(skip)]
    pub is_of_all_days: bool,
    /// The answer itself, in sentences.
    pub findings: Vec<String>,
    /// What the question's parameters were taken to be.
    pub chosen: BTreeMap<&'static str, String>,
    pub tables: Vec<Table>,
}

impl Answer {
    pub(crate) fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    pub(crate) fn saying(mut self, finding: impl Into<String>) -> Self {
        self.findings.push(finding.into());
        self
    }
}

#[derive(Debug, Serialize)]
pub struct Table {
    pub name: &'static str,
    /// Never a user's text, as it also names a sheet.
    pub title: &'static str,
    pub note: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// Before any were cut off.
    pub total_rows: usize,
}

impl Table {
    /// Each column is its name in the rows, its heading and its kind.
    pub fn new(
        (name, title): (&'static str, &'static str),
        note: impl Into<String>,
        columns: &[(&str, &str, Kind)],
        rows: Vec<Row>,
    ) -> Self {
        let columns = columns.iter().map(|&(name, label, kind)| Column {
            name: name.into(),
            label: label.into(),
            kind,
        });
        Self {
            name,
            title,
            note: note.into(),
            columns: columns.collect(),
            total_rows: rows.len(),
            rows,
        }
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

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Row(Map<String, Value>);

impl Row {
    pub fn get(&self, column: &str) -> &Value {
        self.0.get(column).unwrap_or(&Value::Null)
    }

    /// Null is empty.
    pub fn text(&self, column: &str) -> &str {
        self.get(column).as_str().unwrap_or_default()
    }

    /// Null is 0.
    pub fn number(&self, column: &str) -> f64 {
        self.get(column).as_f64().unwrap_or_default()
    }

    pub fn with(mut self, column: &str, value: impl Into<Value>) -> Self {
        self.set(column, value);
        self
    }

    pub(crate) fn set(&mut self, column: &str, value: impl Into<Value>) {
        self.0.insert(column.to_owned(), value.into());
    }
}
