//! How one run differs from the usual night.

use std::path::PathBuf;

use chrono::NaiveDate;

#[derive(Debug, Clone)]
pub struct Options {
    /// Read every file and redo every day, on today's network.
    pub full: bool,
    /// Give up what could only be had again from files that are gone.
    pub drop_missing: bool,
    /// Check every stored file, and not only tonight's share of them.
    pub verify: bool,
    /// Go on under another card key than the stored cards were hashed with.
    pub new_key: bool,
    pub ignore_quality: bool,
    pub withdraw: Option<Withdrawal>,
    pub memory_limit: u64,
    /// All cores, if none is given.
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            full: false,
            drop_missing: false,
            verify: false,
            new_key: false,
            ignore_quality: false,
            withdraw: None,
            memory_limit: 1 << 30,
            threads: None,
        }
    }
}

/// A stored file whose rows are to be taken out.
#[derive(Debug, Clone)]
pub struct Withdrawal {
    /// A path, or the name in `rejects`.
    pub file: PathBuf,
    /// Which version, if the file was overwritten: the one that is mostly of this day.
    pub day: Option<NaiveDate>,
}
