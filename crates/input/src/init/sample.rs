//! The first rows of a few of the user's files, by column.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::PathBuf;

use elbowroom_model::spelling::option;
use elbowroom_model::{Error, Result};
use encoding_rs::Encoding;

use super::vocabulary::{Words, column_words};
use crate::cells::{is_missing, name_key, normalize_id};
use crate::table::{Dialect, Header, Origin, Table, Wanted, scan};

const MOST_FILES: usize = 5;
const MOST_ROWS: usize = 100_000;
const MOST_BYTES: usize = 64 << 20;

#[derive(Default)]
pub(super) struct Sample {
    /// The named columns that every file read has.
    pub columns: Vec<Column>,
    pub rows: usize,
    pub files_read: Vec<PathBuf>,
    /// The columns that only some of those files have.
    pub dropped: Vec<String>,
    pub encoding: Option<&'static Encoding>,
    /// The first file whose header is that of passenger counts, and the first whose header is not.
    first_of_counts: Option<PathBuf>,
    first_of_others: Option<PathBuf>,
}

pub(super) struct Column {
    pub name: String,
    pub words: Words,
    /// One for each row, normalized, and empty if it is missing.
    pub cells: Vec<String>,
    /// Each value with the number of its rows, the commonest first.
    pub values: Vec<(String, usize)>,
}

impl Column {
    /// The same column, with each cell replaced by a part of it.
    pub(super) fn reduced(&self, part_of: impl Fn(&str) -> &str) -> Self {
        let values = self.values.iter().map(|(value, _)| (value.as_str(), part_of(value)));
        let parts: HashMap<&str, &str> = values.collect();
        let cells = self
            .cells
            .iter()
            .map(|cell| parts.get(cell.as_str()).map_or("", |part| part).to_owned());
        let mut column = Self { cells: cells.collect(), ..Self::named(&self.name) };
        column.count_values();
        column
    }

    fn named(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            words: Words::of(name),
            cells: Vec::new(),
            values: Vec::new(),
        }
    }

    fn count_values(&mut self) {
        let mut counts = HashMap::new();
        let filled = self.cells.iter().filter(|cell| !cell.is_empty());
        filled.for_each(|cell| *counts.entry(cell).or_insert(0) += 1);
        self.values = counts.into_iter().map(|(value, rows)| (value.clone(), rows)).collect();
        self.values.sort_unstable_by(|a, b| (Reverse(a.1), &a.0).cmp(&(Reverse(b.1), &b.0)));
    }

    pub(super) fn filled(&self) -> usize {
        self.values.iter().map(|(_, rows)| rows).sum()
    }

    /// The share of the filled cells that pass a test.
    pub(super) fn share(&self, mut test: impl FnMut(&str) -> bool) -> f64 {
        let values = self.values.iter().step_by(self.values.len() / 2000 + 1);
        let (passed, all) = values.fold((0, 0), |(passed, all), (value, rows)| {
            (passed + if test(value) { *rows } else { 0 }, all + rows)
        });
        passed as f64 / all.max(1) as f64
    }
}

/// How much more one file may add to the sample.
struct Budget {
    rows: usize,
    bytes: usize,
}

impl Budget {
    fn is_spent(&self) -> bool {
        self.rows == 0 || self.bytes == 0
    }
}

impl Sample {
    /// Reads files spread evenly over the list, which must not be empty.
    pub(super) fn take(files: &[PathBuf]) -> Result<Self> {
        let chosen = files.iter().step_by(files.len().div_ceil(MOST_FILES));
        let wanted = Wanted { optional: column_words(), ..Wanted::default() };
        let mut sample = Self::default();
        let parts = chosen.len();
        for file in chosen {
            let before = sample.rows;
            let mut budget = Budget { rows: MOST_ROWS / parts, bytes: MOST_BYTES / parts };
            scan(&Origin::File(file.clone()), &Dialect::default(), &wanted, |table| {
                sample.add(table, &mut budget)
            })?;
            sample.files_read.extend((sample.rows > before).then(|| file.clone()));
        }
        if sample.rows == 0 {
            return Err(Error::in_file(
                &files[0],
                "it has no rows from which to guess the columns",
            ));
        }
        sample.columns.iter_mut().for_each(Column::count_values);
        Ok(sample)
    }

    /// Counts share most of their columns with taps, so a glob that takes in both is easily missed.
    fn check_kind(&mut self, header: &Header) -> Result<()> {
        let names: Vec<Words> = header.names.iter().map(|name| Words::of(name)).collect();
        let has = |field| names.iter().any(|name| name.names_figure(field));
        let is_of_counts = has("load") || has("boardings") && has("alightings");
        let first =
            if is_of_counts { &mut self.first_of_counts } else { &mut self.first_of_others };
        first.get_or_insert_with(|| header.label.clone());
        let Some((counts, other)) =
            self.first_of_counts.as_ref().zip(self.first_of_others.as_ref())
        else {
            return Ok(());
        };
        let cause = format!(
            "it holds passenger counts, and {} does not. Give the counts with {}, and leave \
             them out of the other globs",
            other.display(),
            option("counts")
        );
        Err(Error::in_file(counts, cause))
    }

    fn add(&mut self, table: &mut Table<'_>, budget: &mut Budget) -> Result<()> {
        let header = table.header.clone();
        self.check_kind(&header)?;
        let keys: Vec<_> = header.names.iter().map(|name| name_key(name)).collect();
        if self.rows == 0 {
            let names = header.names.iter().filter(|name| !name.is_empty());
            self.columns = names.map(|name| Column::named(name)).collect();
        }
        let place = |column: &Column| {
            let exact = header.names.iter().position(|name| *name == column.name);
            let key = name_key(&column.name);
            exact.or_else(|| keys.iter().position(|other| *other == key))
        };
        let shared = self.columns.iter().filter_map(place).count();
        if shared * 2 < self.columns.len() {
            let cause = "its columns are not those of the other files. Name one kind of export";
            return Err(Error::in_file(&header.label, cause));
        }
        let absent = self.columns.extract_if(.., |column| place(column).is_none());
        self.dropped.extend(absent.map(|column| column.name));
        let places: Vec<_> = self.columns.iter().filter_map(place).collect();
        while !budget.is_spent()
            && let Some(chunk) = table.next_chunk()?
        {
            chunk.each_row(|row| {
                if !budget.is_spent() && header.malformation(row).is_none() {
                    for (column, &at) in self.columns.iter_mut().zip(&places) {
                        let cell =
                            if is_missing(row.cell(at)) { "" } else { normalize_id(row.cell(at)) };
                        budget.bytes =
                            budget.bytes.saturating_sub(cell.len() + size_of::<String>());
                        column.cells.push(cell.to_owned());
                    }
                    self.rows += 1;
                    budget.rows -= 1;
                }
                Ok(())
            })?;
        }
        self.encoding = self.encoding.or(table.guessed_encoding());
        Ok(())
    }
}
