//! A stored day's loads, carried to the hops of today's network.

use chrono::{NaiveDate, NaiveTime};
use elbowroom_forecast::{HopLoad, SuccessorHops, successors};
use elbowroom_model::{Result, ServiceTime};
use elbowroom_store::StoredFiles;
use elbowroom_store::schema::loads;
use elbowroom_store::tables::Rows;
use rustc_hash::FxHashMap;

use crate::ingest::Networks;
use crate::state::State;

const COLUMNS: [&str; 7] = [
    loads::run_id.name,
    loads::pattern_id.name,
    loads::position.name,
    loads::departure_time.name,
    loads::scheduled_time.name,
    loads::occupancy.name,
    loads::load_factor.name,
];

pub(crate) struct LoadReader<'a, S> {
    pub stored: &'a S,
    pub networks: &'a Networks<'a, S>,
    pub state: &'a State,
}

impl<S: StoredFiles> LoadReader<'_, S> {
    pub(crate) fn read(&self, date: NaiveDate) -> Result<Vec<HopLoad>> {
        let name = loads::TABLE.day_part(date);
        // They were damaged, and the day is held.
        if self.stored.names(&name).is_empty() {
            return Ok(Vec::new());
        }
        let then = self.networks.get(&self.state.days[&date].network)?;
        let successors = successors(&then.network, &self.networks.current.network);
        let groups = self.stored.row_groups(&name)?;
        let mut hop_loads = Vec::new();
        for group in groups.all() {
            let rows = groups.rows(group..group + 1, &COLUMNS)?;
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
    let run = rows.get(loads::run_id)?;
    let position = rows.get(loads::position)?;
    let departure = rows.get(loads::departure_time)?;
    let scheduled = rows.get(loads::scheduled_time)?;
    let occupancy = rows.get(loads::occupancy)?;
    // An old snapshot lacks it until its next run.
    let load_factor = rows.get(loads::load_factor)?.unwrap_or(occupancy);
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
    let of_day = |local: i64| ServiceTime((local - midnight) as i32);
    hop_loads.reserve(rows.len());
    for (row, successors) in rows.get(loads::pattern_id)?.map(|id| successors.get(id)).enumerate() {
        // No hop leaves a run's last row, even where its counts end before the pattern does.
        let has_hop = row + 1 < rows.len() && run.is_same(row, row + 1);
        let hops = successors.filter(|_| has_hop).and_then(|all| all.get(position[row] as usize));
        hop_loads.extend(hops.into_iter().flatten().map(|&(pattern, position)| HopLoad {
            pattern,
            position,
            departure: of_day(departure[row]),
            scheduled: scheduled[row].map(of_day),
            occupancy: occupancy[row],
            load_factor: load_factor[row],
        }));
    }
    Ok(())
}
