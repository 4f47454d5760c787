//! CSV files with a fixed header.

use std::fmt::{Display, Write};
use std::fs::File;
use std::path::{Path, PathBuf};

use elbowroom_model::{Context, Error, Result};

/// A CSV file for programs: cells are written as they are.
pub(crate) struct CsvFile {
    path: PathBuf,
    columns: Vec<&'static str>,
    writer: csv::Writer<File>,
    cell: String,
}

impl CsvFile {
    /// `columns` has white space between the names.
    pub(crate) fn create(folder: &Path, name: &str, columns: &'static str) -> Result<Self> {
        let path = folder.join(name);
        let columns = Vec::from_iter(columns.split_whitespace());
        let mut writer = csv::Writer::from_path(&path).in_file(&path)?;
        writer.write_record(&columns).in_file(&path)?;
        Ok(Self { path, columns, writer, cell: String::new() })
    }

    /// The cells come in the header's order. Columns that they leave out stay empty.
    pub(crate) fn row(&mut self, cells: &[(&str, &dyn Display)]) -> Result<()> {
        let mut cells = cells.iter().peekable();
        for column in &self.columns {
            self.cell.clear();
            if let Some((_, value)) = cells.next_if(|(name, _)| name == column) {
                write!(self.cell, "{value}").in_file(&self.path)?;
            }
            self.writer.write_field(&self.cell).in_file(&self.path)?;
        }
        match cells.next() {
            Some((name, _)) => Err(Error::in_file(&self.path, format!("{name} is out of order"))),
            None => self.writer.write_record(None::<&str>).in_file(&self.path),
        }
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.writer.flush().in_file(&self.path)
    }
}

/// Shows nothing for `None`.
pub(crate) struct OrBlank<T>(pub Option<T>);

impl<T: Display> Display for OrBlank<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.as_ref().map_or(Ok(()), |value| value.fmt(f))
    }
}
