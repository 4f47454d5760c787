//! Tables in which every row must be sound, read by their columns' names.

use std::fmt::Display;
use std::path::Path;

use elbowroom_model::{Error, Result, counted};

use super::{Dialect, Header, Origin, Row, Storage, Wanted, scan};
use crate::cells::{LOST_DIGITS, is_missing, number, shown, whole_id, whole_number};

/// A row of [`read_table`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TableRow {
    /// As an editor or a spreadsheet numbers it.
    pub row: u64,
    /// The required columns and then the optional ones, trimmed. An absent cell is empty.
    pub cells: Vec<String>,
    pub(crate) storage: Storage,
}

/// Reads the named columns of a table in any supported format, as text.
pub fn read_table(path: &Path, required: &[&str], optional: &[&str]) -> Result<Vec<TableRow>> {
    let mut rows = Vec::new();
    let table = Named::new(required, optional);
    let warnings = table.each_row(&Origin::File(path.to_owned()), &Dialect::default(), |row| {
        let cells = (0..row.columns.len()).map(|column| row.text(column).to_owned());
        rows.push(TableRow {
            row: row.number(),
            cells: cells.collect(),
            storage: row.header.storage,
        });
        Ok(())
    })?;
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    Ok(rows)
}

/// The columns to read. They are numbered in this order, the required ones first.
pub(crate) struct Named {
    names: Vec<Vec<String>>,
    required: usize,
    is_of_feed: bool,
    advice: &'static str,
}

impl Named {
    pub(crate) fn new(required: &[&str], optional: &[&str]) -> Self {
        let names = required.iter().chain(optional).map(|&name| vec![name.to_owned()]);
        let advice = "Rename or add the column";
        Self { names: names.collect(), required: required.len(), is_of_feed: false, advice }
    }

    /// Other names that a column may have.
    pub(crate) fn or(mut self, column: usize, names: &[&str]) -> Self {
        self.names[column].extend(names.iter().map(|&name| name.to_owned()));
        self
    }

    /// A table of a published feed, which users cannot mend: rows with stray quotes or cells are
    /// read with a warning.
    pub(crate) fn of_feed(self) -> Self {
        Self { is_of_feed: true, ..self }
    }

    /// What to do about a missing column.
    pub(crate) fn advising(self, advice: &'static str) -> Self {
        Self { advice, ..self }
    }

    /// Returns the warnings.
    pub(crate) fn each_row(
        &self,
        origin: &Origin,
        dialect: &Dialect,
        mut visit: impl FnMut(&NamedRow<'_>) -> Result<()>,
    ) -> Result<Vec<String>> {
        let wanted = Wanted {
            required: self.names[..self.required].to_vec(),
            optional: self.names[self.required..].concat(),
            advice: self.advice.into(),
            is_public: self.is_of_feed,
        };
        let mut first_malformed = None;
        let mut malformed = 0;
        let mut warnings = scan(origin, dialect, &wanted, |table| {
            let header = table.header.clone();
            let columns = self.columns_in(&header)?;
            let needed = columns[..self.required].iter().flatten().max().map_or(0, |last| last + 1);
            while let Some(chunk) = table.next_chunk()? {
                chunk.each_row(|row| {
                    let named = NamedRow { header: &header, columns: &columns, row };
                    if row.is_unended && (row.has_open_quote || row.width() < needed) {
                        return Err(named.error("the file is cut short here. Copy it again"));
                    }
                    if let Some(cause) = header.malformation(row) {
                        if !self.is_of_feed {
                            let advice = "Put quotes around a cell that holds the separator";
                            return Err(named.error(format!("{cause}. {advice}")));
                        }
                        first_malformed.get_or_insert_with(|| named.error(cause));
                        malformed += 1;
                    }
                    visit(&named)
                })?;
            }
            Ok(())
        })?;
        let count = counted(malformed, "such row");
        warnings
            .extend(first_malformed.map(|first| format!("{first} ({count}, read as they stand)")));
        Ok(warnings)
    }

    fn columns_in(&self, header: &Header) -> Result<Vec<Option<usize>>> {
        let find = |names: &Vec<String>| {
            names.iter().find_map(|name| header.column(name).transpose()).transpose()
        };
        self.names.iter().map(find).collect()
    }
}

pub(crate) struct NamedRow<'a> {
    header: &'a Header,
    columns: &'a [Option<usize>],
    row: &'a Row<'a>,
}

impl<'a> NamedRow<'a> {
    pub(crate) fn number(&self) -> u64 {
        self.row.number
    }

    pub(crate) fn is_same_column(&self, first: usize, second: usize) -> bool {
        self.columns[first] == self.columns[second]
    }

    #[inline]
    pub(crate) fn text(&self, column: usize) -> &'a str {
        self.row.optional_cell(self.columns[column])
    }

    pub(crate) fn error(&self, cause: impl Display) -> Error {
        Error::in_row(&self.header.label, self.row.number, cause)
    }

    /// Says what a cell is, and what it should be.
    pub(crate) fn wrong(&self, column: usize, expected: &str) -> Error {
        let cell = self.text(column);
        let cell = if cell.is_empty() { "empty".into() } else { shown(cell) };
        self.error(format!("{} is {cell}, but must be {expected}", self.name(column)))
    }

    fn name(&self, column: usize) -> String {
        self.columns[column].map_or("a column".into(), |at| shown(&self.header.names[at]))
    }

    /// A normalized id, which may be empty.
    pub(crate) fn optional_id(&self, column: usize) -> Result<String> {
        let lost = || self.error(format!("{} {LOST_DIGITS}", self.name(column)));
        whole_id(self.text(column)).map(String::from).ok_or_else(lost)
    }

    /// An id of GTFS, which may be any text at all.
    pub(crate) fn exact_id(&self, column: usize) -> Result<&'a str> {
        Some(self.text(column))
            .filter(|id| !id.is_empty())
            .ok_or_else(|| self.wrong(column, "an id"))
    }

    pub(crate) fn id(&self, column: usize) -> Result<String> {
        let id = self.optional_id(column)?;
        if id.is_empty() { Err(self.wrong(column, "an id")) } else { Ok(id) }
    }

    /// `None` for a missing cell; an error for one that `parse` refuses.
    #[inline]
    pub(crate) fn parsed<T>(
        &self,
        column: usize,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        match self.text(column) {
            cell if is_missing(cell) => Ok(None),
            cell => parse(cell).map(Some).ok_or_else(|| self.wrong(column, expected)),
        }
    }

    #[inline]
    pub(crate) fn needed<T>(
        &self,
        column: usize,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T> {
        self.parsed(column, expected, parse)?.ok_or_else(|| self.wrong(column, expected))
    }

    /// `None` in a workbook, in Parquet and in memory, where numbers are not text.
    pub(crate) fn separator(&self) -> Option<u8> {
        self.header.separator
    }

    pub(crate) fn decimal(&self, column: usize) -> Result<Option<f64>> {
        self.parsed(column, "a number", number)
    }

    pub(crate) fn whole(&self, column: usize) -> Result<u32> {
        self.needed(column, "a whole number, 0 or more", whole_number)
    }
}
