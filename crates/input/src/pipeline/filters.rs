//! `only` and `except`: which rows of an export count.

use std::collections::BTreeSet;

use elbowroom_model::Result;
use serde::Serialize;

use super::document::Section;
use crate::cells::{is_missing, value_key};

/// A test of one column.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Filter {
    /// As the export names it.
    pub column: String,
    /// Whether the listed values are those to keep.
    is_only: bool,
    /// Through [`value_key`].
    values: BTreeSet<String>,
}

impl Filter {
    pub(super) fn read_all(source: &Section) -> Result<Vec<Self>> {
        let mut filters = Vec::new();
        for (key, is_only) in [("only", true), ("except", false)] {
            if let Some(value) = source.get(key).filter(|value| !value.is_table()) {
                let example = format!("{key} = {{ status = [\"a\", \"b\"] }}");
                return Err(value.error(format!("must name a column, as in {example}")));
            }
            for (column, list) in source.section(key)?.entries() {
                let values = list.items().into_iter().map(|value| value.any_text());
                let values: Vec<&str> = values.collect::<Result<_>>()?;
                if values.is_empty() && is_only {
                    return Err(list.error("lists no value, so no row would be kept"));
                }
                let values = values.into_iter().map(value_key).collect();
                filters.push(Self { column: column.trim().to_owned(), is_only, values });
            }
        }
        Ok(filters)
    }

    /// Its key in the pipeline file.
    pub(crate) fn key(&self) -> &'static str {
        if self.is_only { "only" } else { "except" }
    }

    pub(crate) fn keeps(&self, cell: &str) -> bool {
        let is_listed =
            self.values.contains(&value_key(cell)) || is_missing(cell) && self.values.contains("");
        is_listed == self.is_only
    }
}
