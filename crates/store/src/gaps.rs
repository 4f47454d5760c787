//! What is missing from a day's data.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    pub kind: GapKind,
    /// The lines that it is in, by that day's ids. `None` if it is in all.
    pub lines: Option<BTreeSet<String>>,
    /// Whether the runs that were seen have all their riders, and only the totals are too low.
    pub has_sound_runs: bool,
    pub reason: String,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GapKind {
    /// The day has only the night hours that the file of a neighbouring day brought with it.
    Edge,
    /// Lines, an export or a feed have no data.
    NoData,
    /// Some hours have none, as when a file is cut short.
    Hours,
    /// Fewer trips were seen than usually are, as when validators are silent.
    Trips,
    /// All hours have some rows, but far too few.
    FewRows,
}

impl Gap {
    pub fn is_in(&self, line_id: &str) -> bool {
        self.lines.as_ref().is_none_or(|lines| lines.contains(line_id))
    }
}
