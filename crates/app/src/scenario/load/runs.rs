//! A day's parts of the tables `runs` and `loads`.

use chrono::{NaiveDate, NaiveTime};
use elbowroom_model::Result;
use elbowroom_scenario::{DayTripIx, ObservedDay, ObservedRun};
use elbowroom_store::schema::{loads, runs};
use elbowroom_store::{Snapshot, StoredFiles};
use rustc_hash::FxHashMap;

/// By the id of each run that matched a trip.
pub(super) type TripsOfRuns = FxHashMap<String, DayTripIx>;

pub(super) fn add_runs(
    day: &mut ObservedDay,
    snapshot: &Snapshot,
    date: NaiveDate,
) -> Result<TripsOfRuns> {
    let rows = snapshot.rows(&runs::TABLE.day_part(date), &[])?;
    let (run_id, trip_id) = (rows.get(runs::run_id)?, rows.get(runs::trip_id)?);
    let (line_id, scheduled) = (rows.get(runs::line_id)?, rows.get(runs::scheduled_time)?);
    let (boardings, capacity) = (rows.get(runs::boardings)?, rows.get(runs::capacity)?);
    let mut trips = TripsOfRuns::default();
    for row in 0..rows.len() {
        let trip = day.add_run(ObservedRun {
            line_id: line_id.get(row),
            trip: scheduled[row].map(|time| (trip_id.get(row), since_midnight(date, time))),
            boardings: boardings[row],
            capacity: capacity[row],
        });
        trips.extend(trip.map(|trip| (run_id.get(row).to_owned(), trip)));
    }
    add_loads(day, snapshot, date, &trips)?;
    Ok(trips)
}

fn add_loads(
    day: &mut ObservedDay,
    snapshot: &Snapshot,
    date: NaiveDate,
    trips: &TripsOfRuns,
) -> Result<()> {
    let groups = snapshot.row_groups(&loads::TABLE.day_part(date))?;
    let columns = [loads::run_id.name, loads::position.name, loads::load.name];
    groups.all().try_for_each(|group| {
        let rows = groups.rows(group..group + 1, &columns)?;
        let (position, load) = (rows.get(loads::position)?, rows.get(loads::load)?);
        for (row, trip) in rows.get(loads::run_id)?.map(|id| trips.get(id).copied()).enumerate() {
            if let Some(trip) = trip {
                day.add_load(trip, position[row] as usize, load[row]);
            }
        }
        Ok(())
    })
}

/// The seconds from a date's midnight to a stored time.
pub(super) fn since_midnight(date: NaiveDate, time: i64) -> i32 {
    (time - date.and_time(NaiveTime::MIN).and_utc().timestamp()) as i32
}
