//! A day's stored runs and loads, on the trips of its timetable.

use arrow::array::{Array, TimestampMillisecondArray};
use chrono::{NaiveDate, NaiveTime};
use elbowroom_input::{Pipeline, Vehicles};
use elbowroom_model::{Line, Result};
use elbowroom_store::tables::day_part;
use elbowroom_store::{Snapshot, StoredFiles};
use rustc_hash::FxHashMap;

use super::loads::TripLoads;
use super::service::{DayTripIx, Service};

pub(super) struct StoredDay<'a> {
    /// By the id of each run that matched one.
    pub trips: FxHashMap<String, DayTripIx>,
    pub loads: TripLoads,
    /// By trip: of the vehicles that ran it, if any was seen.
    pub capacities: Vec<Option<f64>>,
    /// By the line's name: the sum of its runs' capacities, and their number.
    line_capacities: FxHashMap<String, (f64, f64)>,
    vehicles: &'a Vehicles,
}

/// From a stored time to the seconds since a date's midnight.
pub(super) fn seconds_on(date: NaiveDate) -> impl Fn(i64) -> i32 {
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
    move |milliseconds| (milliseconds / 1000 - midnight) as i32
}

impl<'a> StoredDay<'a> {
    pub(super) fn read(
        snapshot: &Snapshot,
        date: NaiveDate,
        old: &Service,
        pipeline: &'a Pipeline,
    ) -> Result<Self> {
        let mut day = Self {
            trips: FxHashMap::default(),
            loads: TripLoads::empty(old),
            capacities: vec![None; old.trips.len()],
            line_capacities: FxHashMap::default(),
            vehicles: &pipeline.vehicles,
        };
        day.read_runs(snapshot, date, old)?;
        let groups = snapshot.row_groups(&day_part("loads", date))?;
        for group in groups.all() {
            let rows = groups.rows(group..group + 1, &["run_id", "position", "load"])?;
            let position = rows.ints("position")?;
            let load = rows.floats("load")?;
            for (row, trip) in rows.text("run_id")?.map(|id| day.trips.get(id).copied()).enumerate()
            {
                if let Some(hop) =
                    trip.and_then(|trip| day.loads.hops[trip].get_mut(position.value(row) as usize))
                {
                    *hop += load.value(row);
                }
            }
        }
        Ok(day)
    }

    fn read_runs(&mut self, snapshot: &Snapshot, date: NaiveDate, old: &Service) -> Result<()> {
        let mut by_id: FxHashMap<&str, Vec<DayTripIx>> = FxHashMap::default();
        old.trips
            .iter()
            .enumerate()
            .for_each(|(index, own)| by_id.entry(&own.trip.id).or_default().push(index));
        let columns = ["run_id", "trip_id", "line_name", "scheduled_time", "boardings", "capacity"];
        let rows = snapshot.rows(&day_part("runs", date), &columns)?;
        let run_id = rows.text("run_id")?;
        let trip_id = rows.text("trip_id")?;
        let line_name = rows.text("line_name")?;
        let scheduled: &TimestampMillisecondArray = rows.numbers("scheduled_time")?;
        let boardings = rows.floats("boardings")?;
        let capacity = rows.floats("capacity")?;
        let seconds = seconds_on(date);
        for row in 0..rows.len() {
            let (sum, runs) =
                self.line_capacities.entry(line_name.get(row).to_owned()).or_default();
            *sum += capacity.value(row);
            *runs += 1.0;
            let Some(trips) = by_id.get(trip_id.get(row)).filter(|_| scheduled.is_valid(row))
            else {
                continue;
            };
            let apart =
                |&&trip: &&DayTripIx| (old.trips[trip].start - seconds(scheduled.value(row))).abs();
            let Some(&trip) = trips.iter().min_by_key(apart) else { continue };
            self.trips.insert(run_id.get(row).to_owned(), trip);
            self.loads.boardings[trip] += boardings.value(row);
            *self.capacities[trip].get_or_insert(0.0) += capacity.value(row);
        }
        Ok(())
    }

    /// Of an old trip, or for a new one that of the line's usual vehicle.
    pub(super) fn capacity(&self, trip: Option<DayTripIx>, line: &Line) -> f64 {
        let usual = || {
            self.line_capacities.get(&line.name).map(|(sum, runs)| (sum / runs).round().max(1.0))
        };
        let listed = || line.look_up(&self.vehicles.line_capacity);
        trip.and_then(|trip| self.capacities[trip])
            .or_else(usual)
            .or_else(listed)
            .unwrap_or(self.vehicles.default_capacity)
    }
}
