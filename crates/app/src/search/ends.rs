//! Where and when a way is wanted.

use super::at::At;
use crate::error::Result;
use crate::options::{Declaration, Given, Options};

#[derive(Debug, Clone, Default)]
pub struct Ends {
    pub from: String,
    pub to: String,
    pub at: At,
}

impl Options for Ends {
    fn declared() -> Vec<Declaration> {
        vec![place("from"), place("to"), At::declared()]
    }

    fn read(given: &mut Given) -> Result<Self> {
        Ok(Self {
            from: given.require("from")?,
            to: given.require("to")?,
            at: given.take("at")?.unwrap_or_default(),
        })
    }
}

pub(super) fn place(name: &'static str) -> Declaration {
    Declaration::of::<String>(name, "A stop id, a stop name, a stop code, or lat,lon").required()
}
