//! A table's declaration, the names of its files, and the check of what is written to them.

use arrow::datatypes::DataType;
use chrono::NaiveDate;

use super::column::Field;

/// A published table: a folder of Parquet files, its *parts*, which all have these columns.
#[derive(Debug, PartialEq, Eq)]
pub struct Table {
    pub name: &'static str,
    pub kind: TableKind,
    /// In the order in which they are stored.
    pub fields: &'static [Field],
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TableKind {
    /// Each night makes it anew, for routing and for the server.
    Nightly,
    /// It has a part for each day, and grows with the history.
    Daily,
    /// A daily table that follows one person. Retention removes its old parts.
    Personal,
}

impl Table {
    pub fn has_day_parts(&self) -> bool {
        self.kind != TableKind::Nightly
    }

    pub fn follows_one_person(&self) -> bool {
        self.kind == TableKind::Personal
    }

    /// The name of one of its files.
    pub fn part(&self, stem: impl std::fmt::Display) -> String {
        format!("{}/{stem}.parquet", self.name)
    }

    /// The file of a table that has one part.
    pub fn whole(&self) -> String {
        self.part(self.name)
    }

    /// A day's file of a daily table. All its rows have that `service_date`, or none.
    pub fn day_part(&self, date: NaiveDate) -> String {
        self.part(date)
    }

    /// Says how some columns, each a name, a type and a number of nulls, differ from the table's.
    pub(crate) fn check<'a>(
        &self,
        mut columns: impl Iterator<Item = (&'a str, &'a DataType, usize)>,
    ) -> Result<(), String> {
        for &Field { name, column_type, is_nullable, .. } in self.fields {
            let (found, data_type, nulls) =
                columns.next().ok_or_else(|| format!("column {name} is missing"))?;
            if found != name {
                return Err(format!("column {found} stands where {name} belongs"));
            }
            if !column_type.is_stored_from(data_type) {
                return Err(format!("column {name} is {data_type}, not {}", column_type.name()));
            }
            if nulls > 0 && !is_nullable {
                return Err(format!("column {name} holds a null"));
            }
        }
        columns.next().map_or(Ok(()), |(name, ..)| Err(format!("column {name} is not declared")))
    }
}
