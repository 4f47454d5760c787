//! A stored day's loads, carried to the hops of today's network.

use arrow::array::Array;
use arrow::datatypes::TimestampMillisecondType;
use chrono::{NaiveDate, NaiveTime};
use elbowroom_forecast::{HopLoad, SuccessorHops, successors};
use elbowroom_model::{Result, ServiceTime};
use elbowroom_store::StoredFiles;
use elbowroom_store::tables::{Rows, day_part};
use rustc_hash::FxHashMap;

use crate::ingest::Networks;
use crate::state::State;

pub(crate) struct LoadReader<'a, S> {
    pub stored: &'a S,
    pub networks: &'a Networks<'a, S>,
    pub state: &'a State,
}

impl<S: StoredFiles> LoadReader<'_, S> {
    pub(crate) fn read(&self, date: NaiveDate) -> Result<Vec<HopLoad>> {
        // They were damaged, and the day is held.
        if self.stored.names(&day_part("loads", date)).is_empty() {
            return Ok(Vec::new());
        }
        let then = self.networks.get(&self.state.days[&date].network)?;
        let successors = successors(&then.network, &self.networks.current.network);
        let groups = self.stored.row_groups(&day_part("loads", date))?;
        let mut hop_loads = Vec::new();
        for group in groups.all() {
            let rows = groups.rows(
                group..group + 1,
                &[
                    "pattern_id",
                    "position",
                    "departure_time",
                    "scheduled_time",
                    "occupancy",
                    "load_factor",
                    "run_id",
                ],
            )?;
            add_hop_loads(&rows, date, &successors, &mut hop_loads)?;
        }
        Ok(hop_loads)
    }
}

fn add_hop_loads(
    rows: &Rows,
    date: NaiveDate,
    successors: &FxHashMap<&str, SuccessorHops>,
    hop_loads: &mut Vec<HopLoad>,
) -> Result<()> {
    let times = |column| rows.numbers::<TimestampMillisecondType>(column);
    let departure = times("departure_time")?;
    let scheduled = times("scheduled_time")?;
    let position = rows.ints("position")?;
    let occupancy = rows.floats("occupancy")?;
    // An old snapshot lacks it until its next run.
    let load_factor = if rows.has("load_factor") { rows.floats("load_factor")? } else { occupancy };
    let run = rows.text("run_id")?;
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
    let seconds = |milliseconds: i64| ServiceTime((milliseconds / 1000 - midnight) as i32);
    hop_loads.reserve(rows.len());
    for (row, successors) in rows.text("pattern_id")?.map(|id| successors.get(id)).enumerate() {
        // No hop leaves a run's last row, even where its counts end before the pattern does.
        let has_hop = row + 1 < rows.len() && run.is_same(row, row + 1);
        for &(pattern, at) in successors
            .filter(|_| has_hop)
            .and_then(|successors| successors.get(position.value(row) as usize))
            .into_iter()
            .flatten()
        {
            hop_loads.push(HopLoad {
                pattern,
                position: at,
                departure: seconds(departure.value(row)),
                scheduled: scheduled.is_valid(row).then(|| seconds(scheduled.value(row))),
                occupancy: occupancy.value(row),
                load_factor: load_factor.value(row),
            });
        }
    }
    Ok(())
}
