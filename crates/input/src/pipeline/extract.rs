//! `extract`: where an id stands in a longer cell.

use std::collections::BTreeMap;
use std::ops::Range;

use elbowroom_model::Result;
use regex::Regex;
use serde::{Serialize, Serializer};

use super::document::{Section, Value};

/// A regular expression. The id is its first group that matches, or all of it if it has no group.
#[derive(Debug, Clone)]
pub(crate) struct IdExpression(Regex);

impl IdExpression {
    pub(crate) fn new(expression: &str) -> Result<Self, regex::Error> {
        Regex::new(expression).map(Self)
    }

    /// By field.
    pub(super) fn read_all(section: &Section) -> Result<BTreeMap<String, Self>> {
        section.entries().map(|(field, value)| Ok((field.into(), Self::read(&value)?))).collect()
    }

    fn read(value: &Value) -> Result<Self> {
        value.text()?;
        // Spaces at its ends are part of it.
        Self::new(value.any_text()?).map_err(|error| {
            // The lines before the last only draw the expression.
            let error = error.to_string();
            let cause = error.lines().last().unwrap_or("").trim_start_matches("error: ");
            let example = r"'\((\d+)\)' takes 12 from `Harbour (12)`";
            value.error(format!("is not a regular expression: {cause}. For example, {example}"))
        })
    }

    pub(crate) fn find(&self, cell: &str) -> Option<Range<usize>> {
        if self.0.captures_len() == 1 {
            return self.0.find(cell).map(|found| found.range());
        }
        self.0.captures(cell)?.iter().skip(1).flatten().next().map(|group| group.range())
    }
}

impl Serialize for IdExpression {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.as_str())
    }
}
