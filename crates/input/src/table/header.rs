//! Finds the header below any titles, and columns in it by name.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use elbowroom_model::{Error, Result};

use super::Row;
use super::dialect::Storage;
use super::limits::HEAD_ROWS;
use crate::cells::{is_digits, is_missing, name_key, shown, some_of};

/// The columns by which a header is known.
#[derive(Default)]
pub(crate) struct Wanted {
    /// For each column that must be there, the names that it may have.
    pub required: Vec<Vec<String>>,
    pub optional: Vec<String>,
    /// What to do about a missing column.
    pub advice: String,
    /// The file is for the public, so that any of its rows may be shown.
    pub is_public: bool,
}

/// The first rows that are not empty, as one separator splits them.
pub(super) struct Head {
    /// `None` for a format whose cells are told apart by their place.
    separator: Option<u8>,
    rows: Vec<(u64, Vec<String>)>,
    /// The format says that the first row is the header.
    is_schema: bool,
}

impl Head {
    pub(super) fn new(separator: Option<u8>) -> Self {
        Self { separator, rows: Vec::new(), is_schema: false }
    }

    pub(super) fn of_schema(names: Vec<String>) -> Self {
        let rows = if names.is_empty() { Vec::new() } else { vec![(0, names)] };
        Self { separator: None, rows, is_schema: true }
    }

    pub(super) fn add(&mut self, row: &Row<'_>) -> ControlFlow<()> {
        if row.has_cells_past(0) {
            self.rows.push((row.number, row.cells().map(str::to_owned).collect()));
        }
        if self.rows.len() < HEAD_ROWS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Whether a row reads as names. Only such a row is shown: another may hold a card id.
    fn has_names_in(&self, index: usize) -> bool {
        let below = |column| self.rows.get(index + 1).and_then(|(_, row)| row.get(column));
        let is_name = |(column, cell): (usize, &String)| match cell.as_str() {
            "" => below(column).is_none_or(|cell: &String| cell.is_empty() || is_digits(cell)),
            _ => {
                !is_missing(cell)
                    && !cell.starts_with(|c: char| c.is_ascii_digit())
                    && cell.chars().filter(char::is_ascii_digit).count() < 4
                    && !cell.contains(['\u{fffd}', '\0'])
            }
        };
        self.is_schema || self.rows[index].1.iter().enumerate().all(is_name)
    }

    /// The commonest number of cells, and how many rows have it.
    fn usual_width(&self) -> (usize, usize) {
        let widths = || self.rows.iter().map(|(_, cells)| cells.len());
        let counts =
            widths().map(|width| (widths().filter(|&other| other == width).count(), width));
        counts.max().map_or((0, 0), |(rows, width)| (width, rows))
    }

    /// The first row as full as those below it: the header, if there is one.
    fn first_full_row(&self) -> Option<usize> {
        let filled = |cells: &[String]| cells.iter().filter(|cell| !cell.is_empty()).count();
        let mut counts: Vec<_> = self.rows.iter().map(|(_, cells)| filled(cells)).collect();
        counts.sort_unstable();
        let usual = *counts.get(counts.len() / 2)?;
        self.rows.iter().position(|(_, cells)| filled(cells) + usize::from(usual > 3) >= usual)
    }
}

/// Why a part is not the wanted table.
pub(super) struct Mismatch {
    pub label: PathBuf,
    pub cause: String,
    pub matches: usize,
}

struct Candidate<'a> {
    head: &'a Head,
    index: usize,
    matches: usize,
    missing: Vec<&'a str>,
}

pub(super) fn find<'a>(
    label: &Path,
    heads: &'a [Head],
    wanted: &'a Wanted,
) -> Result<Header, Mismatch> {
    let names = wanted.required.iter().flatten().chain(&wanted.optional);
    let known: HashSet<_> = names.map(|name| name_key(name)).collect();
    let candidate = |head: &'a Head, index: usize| {
        let short = head.rows[index].1.iter().filter(|cell| !cell.is_empty() && cell.len() < 400);
        let keys: HashSet<_> = short.map(|cell| name_key(cell)).collect();
        let is_absent = |names: &&Vec<String>| !names.iter().any(|n| keys.contains(&name_key(n)));
        let missing = wanted.required.iter().filter(is_absent).map(|names| names[0].as_str());
        let matches = keys.intersection(&known).count();
        let missing = missing.collect();
        Candidate { head, index, matches, missing }
    };
    let is_trusted = |found: &Candidate| {
        wanted.is_public && found.matches > 0
            || !wanted.required.is_empty() && found.matches > 1
            || found.head.has_names_in(found.index)
    };
    let mut candidates = Vec::new();
    for index in 0..HEAD_ROWS {
        let found = heads.iter().filter(|head| index < head.rows.len());
        let found = found.map(|head| candidate(head, index)).filter(|found| found.matches > 0);
        let Some(best) = found.filter(is_trusted).min_by_key(|found| Reverse(found.matches)) else {
            continue;
        };
        if best.missing.is_empty() && best.matches > 1 {
            return Ok(Header::new(label, best.head, best.index));
        }
        candidates.push(best);
    }
    let widest = heads.iter().min_by_key(|head| {
        let (width, rows) = head.usual_width();
        Reverse((width > 1, rows, width))
    });
    let by_shape = widest.and_then(|head| Some(candidate(head, head.first_full_row()?)));
    let best = by_shape.filter(is_trusted).into_iter().chain(candidates);
    match best.min_by_key(|found| Reverse(found.matches)) {
        Some(found) if found.missing.is_empty() => Ok(Header::new(label, found.head, found.index)),
        found => Err(Mismatch {
            label: label.to_owned(),
            matches: found.as_ref().map_or(0, |found| found.matches),
            cause: describe_mismatch(found, wanted),
        }),
    }
}

fn describe_mismatch(found: Option<Candidate<'_>>, wanted: &Wanted) -> String {
    let advice = &wanted.advice;
    let Some(found) = found else {
        let needed = some_of(wanted.required.iter().map(|names| shown(&names[0])), 20);
        let needed = if needed.is_empty() { needed } else { format!(" ({needed})") };
        return format!(
            "no header was found. One of the first {HEAD_ROWS} rows must name the columns{needed}"
        );
    };
    let missing = some_of(found.missing.iter().map(|name| shown(name)), 20);
    let names = list_names(&found.head.rows[found.index].1);
    format!("there is no column {missing}. The header has {names}. {advice}")
}

fn list_names(names: &[String]) -> String {
    some_of(names.iter().filter(|name| !name.is_empty()).map(|name| shown(name)), 40)
}

pub(crate) struct Header {
    pub label: PathBuf,
    /// Trimmed, and up to the last that is not empty.
    pub names: Vec<String>,
    /// The rows of the file's earlier parts.
    pub rows_before: u64,
    pub separator: Option<u8>,
    pub storage: Storage,
    /// The first rows below it, unless the format has a schema.
    pub first_rows: Vec<Vec<String>>,
    /// With unnamed columns at the end.
    width: usize,
    keys: Vec<String>,
    row: u64,
    first_named: usize,
}

impl Header {
    fn new(label: &Path, head: &Head, index: usize) -> Self {
        let (row, cells) = &head.rows[index];
        let named = cells.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let names = cells[..named].to_vec();
        Self {
            label: label.to_owned(),
            keys: names.iter().map(|name| name_key(name)).collect(),
            first_named: names.iter().position(|name| !name.is_empty()).unwrap_or(0),
            names,
            rows_before: 0,
            separator: head.separator,
            storage: Storage::Text,
            first_rows: head.rows[index + 1..].iter().map(|(_, cells)| cells.clone()).collect(),
            width: cells.len(),
            row: *row,
        }
    }

    pub(super) fn in_part(self, storage: Storage, rows_before: u64) -> Self {
        Self { storage, rows_before, ..self }
    }

    /// Whether each line of a row that spans several is a whole row by itself. Then two stray
    /// quotes have joined them.
    pub(super) fn has_rows_in(&self, lines: &str, separator: u8) -> bool {
        let cells = |line: &str| 1 + line.bytes().filter(|&byte| byte == separator).count();
        let mut lines = lines.lines().filter(|line| !line.trim().is_empty());
        self.width > 2 && lines.all(|line| cells(line) == self.width)
    }

    pub(crate) fn list(&self) -> String {
        list_names(&self.names)
    }

    /// The column of this exact name, or else of a name that differs only in case and spacing.
    pub(crate) fn column(&self, name: &str) -> Result<Option<usize>> {
        for (names, wanted) in [(&self.names, name), (&self.keys, &name_key(name))] {
            let mut found = (0..names.len()).filter(|&column| names[column] == wanted);
            match (found.next(), found.next()) {
                (None, _) => {}
                (column, None) => return Ok(column),
                _ => {
                    let cause = format!("two columns are named {}. Rename one", shown(name));
                    return Err(Error::in_row(&self.label, self.row, cause));
                }
            }
        }
        Ok(None)
    }

    /// Why a row's cells cannot be told by their columns, if so.
    #[inline]
    pub(crate) fn malformation(&self, row: &Row<'_>) -> Option<String> {
        if row.has_open_quote {
            return Some("a cell has a quote that is never closed".into());
        }
        (row.has_cells_past(self.width) && self.separator.is_some()).then(|| {
            let cells = row.width();
            let columns = self.names.len();
            format!("it has {cells} cells, and the header has {columns}")
        })
    }

    #[inline]
    pub(super) fn has_data_in(&self, row: &Row<'_>) -> Result<bool> {
        let first = row.cell(self.first_named);
        if row.number <= self.row || first.is_empty() && !row.has_cells_past(0) {
            return Ok(false);
        }
        if first.starts_with('#') && self.names.len() > 1 && !row.has_cells_past(1) {
            return Ok(false);
        }
        let may_be_header = !first.starts_with(|c: char| c.is_ascii_digit())
            && self
                .names
                .iter()
                .take(row.width())
                .any(|name| name.eq_ignore_ascii_case(first.trim_matches('"')));
        if may_be_header { self.is_repeated_in(row).map(|is_header| !is_header) } else { Ok(true) }
    }

    /// Files that were joined end to end repeat their header.
    fn is_repeated_in(&self, row: &Row<'_>) -> Result<bool> {
        let keys: Vec<_> = row.cells().map(name_key).collect();
        if keys.starts_with(&self.keys) {
            return Ok(true);
        }
        let named: HashSet<_> = keys.iter().filter(|key| !key.is_empty()).collect();
        if named.len() < 3 || !named.is_subset(&self.keys.iter().collect()) {
            return Ok(false);
        }
        let cause = "a second header puts the columns in another order. Split the file at this row";
        Err(Error::in_row(&self.label, row.number, cause))
    }
}
