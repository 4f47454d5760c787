//! How one run differs from the usual night.

use std::path::Path;

use elbowroom_infer::Budget;

use crate::infer::overflow::OverflowFile;
use crate::ingest::Withdrawal;

/// The spools get this share of the memory limit. The rest is for the buckets in hand, the
/// network, the runs and the tables being encoded.
const SPOOL_SHARE: f64 = 0.4;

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

impl Options {
    pub(crate) fn budget(&self, folder: &Path) -> Budget {
        Budget::new(
            (self.memory_limit as f64 * SPOOL_SHARE) as usize,
            OverflowFile::in_folder(folder),
        )
    }
}
