//! A stored day's loads, carried to the hops of the network that is forecast.

use chrono::{NaiveDate, NaiveTime};
use elbowroom_forecast::{HopLoad, SuccessorHops};
use elbowroom_model::{Result, ServiceTime};
use elbowroom_store::StoredFiles;
use elbowroom_store::schema::loads;
use elbowroom_store::tables::Rows;
use rustc_hash::FxHashMap;

use super::seats::Seats;

const COLUMNS: [&str; 8] = [
    loads::run_id.name,
    loads::vehicle_id.name,
    loads::pattern_id.name,
    loads::position.name,
    loads::departure_time.name,
    loads::scheduled_time.name,
    loads::load.name,
    loads::capacity.name,
];

/// `successors` are by the ids of the day's own patterns.
pub(super) fn read_hop_loads(
    stored: &impl StoredFiles,
    date: NaiveDate,
    successors: &FxHashMap<&str, SuccessorHops>,
    seats: &Seats,
) -> Result<Vec<HopLoad>> {
    let name = loads::TABLE.day_part(date);
    // They were damaged, and the day is held.
    if stored.names(&name).is_empty() {
        return Ok(Vec::new());
    }
    let groups = stored.row_groups(&name)?;
    let mut hop_loads = Vec::new();
    for group in groups.all() {
        let rows = groups.rows(group..group + 1, &COLUMNS)?;
        add_hop_loads(&rows, date, successors, seats, &mut hop_loads)?;
    }
    Ok(hop_loads)
}

fn add_hop_loads(
    rows: &Rows,
    date: NaiveDate,
    successors: &FxHashMap<&str, SuccessorHops>,
    seats: &Seats,
    hop_loads: &mut Vec<HopLoad>,
) -> Result<()> {
    let run_id = rows.get(loads::run_id)?;
    let position = rows.get(loads::position)?;
    let departure = rows.get(loads::departure_time)?;
    let scheduled = rows.get(loads::scheduled_time)?;
    let load = rows.get(loads::load)?;
    let capacity = rows.get(loads::capacity)?;
    let [patterns, vehicles] = [rows.get(loads::pattern_id)?, rows.get(loads::vehicle_id)?];
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
    let of_day = |local: i64| ServiceTime((local - midnight) as i32);
    let mut run = hop_loads.last().map_or(0, |last| last.run + 1);
    hop_loads.reserve(rows.len());
    let known = patterns.map(|id| successors.get(id)).zip(vehicles.map(|id| seats.of(id)));
    for (row, (successors, seats)) in known.enumerate() {
        // No hop leaves a run's last row, even where its counts end before the pattern does.
        if row + 1 == rows.len() || !run_id.is_same(row, row + 1) {
            run += 1;
            continue;
        }
        let hops = successors.and_then(|all| all.get(position[row] as usize));
        hop_loads.extend(hops.into_iter().flatten().map(|&(pattern, position)| HopLoad {
            run,
            pattern,
            position,
            departure: of_day(departure[row]),
            scheduled: scheduled[row].map(of_day),
            load: load[row] as f32,
            capacity: capacity[row] as f32,
            seats,
        }));
    }
    Ok(())
}
