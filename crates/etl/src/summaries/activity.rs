//! A day's rows of `stop_activity`.

use std::ops::Range;

use chrono::NaiveDate;
use elbowroom_model::{HOUR, LineIx, Network, Result, StopIx};
use elbowroom_store::schema::{loads, stop_activity};
use elbowroom_store::tables::Columns;
use rustc_hash::FxHashMap;

use super::loaded_runs::LoadedRuns;

/// By line, stop and hour: the riders who got on and off. They are whole thousandths, so that the
/// order of adding does not matter.
#[derive(Default)]
pub(crate) struct Activity(FxHashMap<(LineIx, StopIx, u8), [i64; 2]>);

impl Activity {
    /// `time` is in seconds since 1970 on the local clock.
    pub(crate) fn add(&mut self, line: LineIx, stop: StopIx, time: i64, on_and_off: [f64; 2]) {
        let hour = time.div_euclid(HOUR.into()).rem_euclid(24) as u8;
        if on_and_off != [0.0; 2] {
            self.add_thousandths(
                (line, stop, hour),
                on_and_off.map(|riders| (1000.0 * riders + 0.5) as i64),
            );
        }
    }

    pub(crate) fn add_loads(&mut self, loads: &LoadedRuns, network: &Network) -> Result<()> {
        let alightings = loads.rows.get(loads::alightings)?;
        for (pattern, rows) in &loads.runs {
            let pattern = &network.patterns[*pattern];
            for row in rows.clone() {
                let stop = pattern.stops[loads.position(row)].stop;
                let riders = [loads.boardings[row], alightings[row]];
                self.add(pattern.line, stop, loads.departure[row], riders);
            }
        }
        Ok(())
    }

    /// Adds what another has on some lines.
    pub(crate) fn add_lines(&mut self, other: &Self, lines: Range<usize>) {
        for (&key, &riders) in other.0.iter().filter(|(key, _)| lines.contains(&key.0.index())) {
            self.add_thousandths(key, riders);
        }
    }

    fn add_thousandths(&mut self, key: (LineIx, StopIx, u8), [on, off]: [i64; 2]) {
        let sums = self.0.entry(key).or_default();
        *sums = [sums[0] + on, sums[1] + off];
    }

    pub(crate) fn columns(self, date: NaiveDate, network: &Network) -> Columns {
        let mut rows = Vec::from_iter(self.0);
        rows.sort_unstable_by_key(|&(key, _)| key);
        let lines = || rows.iter().map(|((line, ..), _)| line.index());
        let stops = || rows.iter().map(|((_, stop, _), _)| stop.index());
        let riders = |side: usize| rows.iter().map(move |(_, sums)| sums[side] as f64 / 1000.0);
        Columns::default()
            .date(stop_activity::service_date, rows.iter().map(|_| date))
            .int(stop_activity::hour, rows.iter().map(|((.., hour), _)| i32::from(*hour)))
            .stops([stop_activity::stop_id, stop_activity::stop_name], network, stops)
            .lines([stop_activity::line_id, stop_activity::line_name], network, lines)
            .float(stop_activity::boardings, riders(0))
            .float(stop_activity::alightings, riders(1))
    }
}
