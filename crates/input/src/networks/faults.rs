//! A fault that many rows share is told once, with its first row and a count.

use elbowroom_model::{Error, counted};

/// Rows with one fault, which make one warning.
#[derive(Default)]
pub(super) struct Faults {
    first: Option<Error>,
    count: u64,
}

impl Faults {
    pub(super) fn add(&mut self, describe: impl FnOnce() -> Error) {
        self.first.get_or_insert_with(describe);
        self.count += 1;
    }

    pub(super) fn warning(self, noun: &str, outcome: &str) -> Option<String> {
        self.first.map(|first| format!("{first} ({} {outcome})", counted(self.count, noun)))
    }
}
