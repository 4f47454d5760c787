//! Rows of `loads`, cut into their runs.

use std::ops::Range;

use arrow::array::{Float64Array, Int32Array, TimestampMillisecondArray};
use elbowroom_model::{Network, PatternIx, Result};
use elbowroom_store::tables::Rows;
use rustc_hash::FxHashMap;

/// The columns that every summary reads.
pub(crate) struct LoadedRuns<'a> {
    pub rows: &'a Rows,
    /// Each run's pattern and rows.
    pub runs: Vec<(PatternIx, Range<usize>)>,
    pub boardings: &'a Float64Array,
    position: &'a Int32Array,
    departure: &'a TimestampMillisecondArray,
}

impl<'a> LoadedRuns<'a> {
    /// Where a day's own network is lost, the runs that do not fit today's are left out.
    pub(crate) fn new(rows: &'a Rows, network: &Network) -> Result<Self> {
        let ids = network.patterns.iter().map(|pattern| pattern.id.as_str());
        let by_id: FxHashMap<&str, PatternIx> = ids.zip(network.pattern_indexes()).collect();
        let run_id = rows.text("run_id")?;
        let pattern_id = rows.text("pattern_id")?;
        let position = rows.ints("position")?;
        let mut runs = Vec::new();
        let mut start = 0;
        for last in
            (0..rows.len()).filter(|&row| row + 1 == rows.len() || !run_id.is_same(row, row + 1))
        {
            let fits = |&pattern: &PatternIx| {
                position.value(last) as usize <= network.patterns[pattern].hops()
            };
            let pattern = by_id.get(pattern_id.get(start)).copied().filter(fits);
            runs.extend(pattern.map(|pattern| (pattern, start..last + 1)));
            start = last + 1;
        }
        Ok(Self {
            rows,
            runs,
            boardings: rows.floats("boardings")?,
            position,
            departure: rows.numbers("departure_time")?,
        })
    }

    pub(crate) fn position(&self, row: usize) -> usize {
        self.position.value(row) as usize
    }

    /// In seconds since 1970 on the local clock.
    pub(crate) fn departure(&self, row: usize) -> i64 {
        self.departure.value(row) / 1000
    }
}
