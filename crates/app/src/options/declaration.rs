//! What an adapter needs to know to offer an option.

use std::fmt::Display;

use elbowroom_model::spelling::Spelling;

use super::value::{FromValue, Kind};

#[derive(Debug, Clone)]
pub struct Declaration {
    pub name: &'static str,
    pub kind: Kind,
    /// Whether it takes any number of values of its kind.
    pub is_list: bool,
    pub is_required: bool,
    /// What stands for its value in help, such as `MINUTES`.
    pub placeholder: &'static str,
    /// `None` where the help tells it in words.
    pub default: Option<String>,
    /// The least and the greatest number that a request may have.
    pub range: (Option<u32>, Option<u32>),
    doc_comment: &'static str,
}

impl Declaration {
    /// In the doc comment, the names of other options stand in backticks.
    pub fn of<T: FromValue>(name: &'static str, doc_comment: &'static str) -> Self {
        Self {
            name,
            kind: T::KIND,
            is_list: T::IS_LIST,
            is_required: false,
            placeholder: "",
            default: None,
            range: (None, None),
            doc_comment,
        }
    }

    pub(crate) fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    pub(crate) fn placeholder(self, placeholder: &'static str) -> Self {
        Self { placeholder, ..self }
    }

    pub(crate) fn default(self, default: impl Display) -> Self {
        Self { default: Some(default.to_string()), ..self }
    }

    pub(crate) fn at_least(self, least: u32) -> Self {
        Self { range: (Some(least), self.range.1), ..self }
    }

    /// From 0 to `most`.
    pub(crate) fn up_to(self, most: u32) -> Self {
        Self { range: (Some(0), Some(most)), ..self }
    }

    pub fn help(&self, spelling: Spelling) -> String {
        let pieces = self.doc_comment.trim().split('`').enumerate();
        let spelt = pieces.map(|(index, piece)| match index % 2 {
            // Rustdoc needs a backslash before some brackets.
            0 => piece.replace('\\', ""),
            _ => spelling.option(piece),
        });
        spelt.collect()
    }
}
