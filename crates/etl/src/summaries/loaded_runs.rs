//! Rows of `loads`, cut into their runs.

use std::ops::Range;

use elbowroom_model::{Network, PatternIx, Result};
use elbowroom_store::schema::loads;
use elbowroom_store::tables::Rows;
use rustc_hash::FxHashMap;

/// The columns that every summary reads.
pub(crate) struct LoadedRuns<'a> {
    pub rows: &'a Rows,
    /// Each run's pattern and rows.
    pub runs: Vec<(PatternIx, Range<usize>)>,
    pub boardings: &'a [f64],
    position: &'a [i32],
    /// In seconds since 1970 on the local clock.
    pub departure: Vec<i64>,
}

impl<'a> LoadedRuns<'a> {
    /// Where a day's own network is lost, the runs that do not fit today's are left out.
    pub(crate) fn new(rows: &'a Rows, network: &Network) -> Result<Self> {
        let ids = network.patterns.iter().map(|pattern| pattern.id.as_str());
        let by_id: FxHashMap<&str, PatternIx> = ids.zip(network.pattern_indexes()).collect();
        let run_id = rows.get(loads::run_id)?;
        let pattern_id = rows.get(loads::pattern_id)?;
        let position = rows.get(loads::position)?;
        let mut runs = Vec::new();
        let mut start = 0;
        for last in
            (0..rows.len()).filter(|&row| row + 1 == rows.len() || !run_id.is_same(row, row + 1))
        {
            let fits =
                |&pattern: &PatternIx| position[last] as usize <= network.patterns[pattern].hops();
            let pattern = by_id.get(pattern_id.get(start)).copied().filter(fits);
            runs.extend(pattern.map(|pattern| (pattern, start..last + 1)));
            start = last + 1;
        }
        Ok(Self {
            rows,
            runs,
            boardings: rows.get(loads::boardings)?,
            position,
            departure: rows.get(loads::departure_time)?,
        })
    }

    pub(crate) fn position(&self, row: usize) -> usize {
        self.position[row] as usize
    }
}
