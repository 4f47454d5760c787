//! XLSX sheets as rows of text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use calamine::{
    DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx, XlsxCellReader, XlsxError,
};
use chrono::{NaiveTime, TimeDelta, Timelike};
use elbowroom_model::{Context, DAY, Error, Result};
use zip::ZipArchive;

use super::dialect::{Dialect, Storage};
use super::header::Head;
use super::limits::{self, COLUMNS, HEAD_ROWS, MIB, Meter, ROW_BYTES, cut_short};
use super::member;
use super::origin::{inside, zip_error};
use super::parquet::{clock_text, write_float};
use super::part::{Body, Part, SheetRow, Visit};
use super::row::Row;
use crate::cells::{compose, name_key, shown, some_of};

/// Sheets are streamed, but the workbook's other parts are held in memory.
const HELD_BYTES: u64 = 256 * MIB;
const CHUNK_BYTES: usize = 2 << 20;
/// A spreadsheet keeps 15 digits of a number.
const EXACT_BELOW: f64 = 1e15;

/// Unpacks everything once, because a zip's own word on its sizes may be false.
pub(super) fn check_sizes<R: Read + Seek>(
    label: &Path,
    archive: &mut ZipArchive<R>,
    meter: &Meter,
) -> Result<()> {
    for index in 0..archive.len() {
        member::check(label, archive, index)?;
        let member = archive.by_index(index).map_err(|cause| zip_error(label, cause))?;
        let is_sheet = member.name_raw().starts_with(b"xl/worksheets/");
        let most = if is_sheet { u64::MAX } else { HELD_BYTES };
        let mut member = meter.unpacked(member).take(most);
        if io::copy(&mut member, &mut io::sink()).in_file(label)? == most {
            let cause = "its shared text unpacks to more than the limit of 256 MiB. Save it as CSV";
            return Err(Error::in_file(label, cause));
        }
    }
    Ok(())
}

fn damaged(label: &Path, cause: XlsxError) -> Error {
    // The other errors can quote a cell.
    let cause = match cause {
        XlsxError::Io(_) | XlsxError::Zip(_) | XlsxError::XmlEof(_) => cause.to_string(),
        _ => "its XML is not that of a workbook".into(),
    };
    Error::in_file(label, cut_short("XLSX file", cause))
}

pub(super) fn each_sheet(
    label: &Path,
    file: File,
    dialect: &Dialect,
    visit: &mut Visit<'_>,
) -> Result<()> {
    let mut book = Xlsx::new(BufReader::new(file)).map_err(|cause| damaged(label, cause))?;
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let chosen = sheets.clone().filter(|sheet| match &dialect.sheet {
        Some(name) => name_key(name) == name_key(&sheet.name),
        None => sheet.visible == SheetVisible::Visible,
    });
    let chosen: Vec<_> = chosen.map(|sheet| sheet.name.clone()).collect();
    if let (Some(name), []) = (&dialect.sheet, chosen.as_slice()) {
        let names = some_of(sheets.map(|sheet| shown(&sheet.name)), 20);
        let cause = format!("there is no sheet {}. Set `sheet` to one of {names}", shown(name));
        return Err(Error::in_file(label, cause));
    }
    let storage = Storage::Workbook { counts_from_1904: book.has_1904_epoch() };
    for name in &chosen {
        let label = if chosen.len() == 1 { label.to_owned() } else { inside(label, name) };
        let cells = book.worksheet_cells_reader(name).map_err(|cause| damaged(&label, cause))?;
        let cells = Some(cells);
        visit(
            &label,
            &mut Sheet { label: &label, storage, cells, rows: Vec::new(), row_bytes: 0 },
        )?;
    }
    Ok(())
}

struct Sheet<'a> {
    label: &'a Path,
    storage: Storage,
    /// `None` after the last cell.
    cells: Option<XlsxCellReader<'a, BufReader<File>>>,
    /// While cells remain, the last row is not whole.
    rows: Vec<SheetRow>,
    row_bytes: usize,
}

impl Sheet<'_> {
    fn read_rows(&mut self, most_rows: usize) -> Result<()> {
        let mut bytes = 0;
        while self.rows.len() <= most_rows && (bytes < CHUNK_BYTES || self.rows.len() < 2) {
            let Some(cells) = &mut self.cells else { break };
            match cells.next_cell().map_err(|cause| damaged(self.label, cause))? {
                None => self.cells = None,
                Some(cell) => {
                    let (row, column) = cell.get_position();
                    bytes +=
                        self.put(u64::from(row) + 1, column as usize, text(cell.get_value()))?;
                }
            }
        }
        Ok(())
    }

    /// Returns the memory that the cell takes.
    fn put(&mut self, row: u64, column: usize, mut text: String) -> Result<usize> {
        compose(&mut text);
        if text.is_empty() {
            return Ok(0);
        }
        let mut cells = match self.rows.pop_if(|(number, _)| *number == row) {
            Some((_, cells)) => cells,
            None => {
                self.row_bytes = 0;
                Vec::new()
            }
        };
        self.row_bytes += text.len();
        if column >= COLUMNS {
            return Err(limits::too_many_columns(self.label, row));
        } else if self.row_bytes > ROW_BYTES {
            return Err(limits::row_too_long(self.label, row));
        }
        let added = (column + 1).saturating_sub(cells.len());
        let bytes = text.len() + added * size_of::<String>();
        cells.resize(cells.len() + added, Cow::Borrowed(""));
        cells[column] = text.into();
        self.rows.push((row, cells));
        Ok(bytes)
    }
}

impl Part for Sheet<'_> {
    fn heads(&mut self) -> Result<Vec<Head>> {
        self.read_rows(HEAD_ROWS)?;
        let mut head = Head::new(None);
        _ = self.rows.iter().try_for_each(|(number, cells)| head.add(&Row::whole(*number, cells)));
        Ok(vec![head])
    }

    fn storage(&self) -> Storage {
        self.storage
    }

    fn next(&mut self, _separator: u8) -> Result<Option<(Body, u64)>> {
        self.read_rows(usize::MAX)?;
        let whole = self.rows.len().saturating_sub(usize::from(self.cells.is_some()));
        let rows: Vec<_> = self.rows.drain(..whole).collect();
        Ok(rows.last().map(|row| row.0).map(|last_row| (Body::Sheet(rows), last_row)))
    }
}

fn text(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) => {
            let mut text = String::new();
            write_float(&mut text, *value, EXACT_BELOW);
            text
        }
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(value) => value.to_string(),
        DataRef::DateTime(moment) => moment_text(moment),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

fn moment_text(moment: &ExcelDateTime) -> String {
    let days = moment.as_f64();
    if moment.is_duration() || (0.0..1.0).contains(&days) {
        return clock_text((days * f64::from(DAY)).round() as i64);
    }
    // A serial number holds 08:00:00 as 07:59:59.97 or so, and a spreadsheet shows the nearest second.
    let in_range = (1.0..3e6).contains(&days).then(|| moment.as_datetime()).flatten();
    match in_range.and_then(|at| (at + TimeDelta::milliseconds(500)).with_nanosecond(0)) {
        Some(at) if at.time() == NaiveTime::MIN => at.date().to_string(),
        Some(at) => at.to_string(),
        None => days.to_string(),
    }
}
