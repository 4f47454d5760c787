//! Applies `only` and `except` to the rows of one table.

use elbowroom_model::{Error, RejectReason, Result};
use rustc_hash::FxHashMap;

use super::fields::Refusal;
use crate::cells::{nearest, shown};
use crate::pipeline::Filter;
use crate::table::{Header, Row};

/// A column with more values than this, such as the cards, gains nothing from remembering them.
const MOST_REMEMBERED: usize = 4096;

#[derive(Clone)]
pub(super) struct RowFilters<'a>(Vec<Test<'a>>);

#[derive(Clone)]
struct Test<'a> {
    filter: &'a Filter,
    column: usize,
    /// It names the column but not the value, which may be a card id.
    detail: String,
    verdicts: FxHashMap<String, bool>,
}

impl<'a> RowFilters<'a> {
    pub(super) fn new(filters: &'a [Filter], header: &Header, section: &str) -> Result<Self> {
        let test = |filter: &'a Filter| {
            let key = filter.key();
            let name = shown(&filter.column);
            let Some(column) = header.column(&filter.column)? else {
                let similar = nearest(&filter.column, header.names.iter().map(String::as_str));
                let cause = format!(
                    "there is no column {name}, which `{key}` in [{section}] names. The header has \
                     {}. Use the export's own name, such as {}",
                    header.list(),
                    shown(similar.unwrap_or_default()),
                );
                return Err(Error::in_file(&header.label, cause));
            };
            let detail = format!("`{key}` leaves the row out for its {name}");
            Ok(Test { filter, column, detail, verdicts: FxHashMap::default() })
        };
        filters.iter().map(test).collect::<Result<_>>().map(Self)
    }

    #[inline]
    pub(super) fn check(&mut self, row: &Row<'_>) -> Result<(), Refusal> {
        for test in &mut self.0 {
            if !test.keeps(row.cell(test.column)) {
                return Err(Refusal::row(RejectReason::Filtered, &test.detail));
            }
        }
        Ok(())
    }
}

impl Test<'_> {
    fn keeps(&mut self, cell: &str) -> bool {
        if let Some(&verdict) = self.verdicts.get(cell) {
            return verdict;
        }
        let verdict = self.filter.keeps(cell);
        if self.verdicts.len() < MOST_REMEMBERED {
            self.verdicts.insert(cell.to_owned(), verdict);
        }
        verdict
    }
}
