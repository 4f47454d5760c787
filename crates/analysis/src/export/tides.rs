//! TIDES: the Transit ITS Data Exchange Specification's tables of what was operated.

use std::collections::BTreeSet;
use std::path::Path;

use chrono::{DateTime, SecondsFormat};
use chrono_tz::Tz;
use elbowroom_model::Result;

use crate::export::csv_file::{CsvFile, OrBlank};
use crate::export::destination::write_folder;
use crate::export::runs::{Run, Visit, each_run};
use crate::export::{Scope, Written};

// A table schema wants every one of its columns, in order, also those that stay empty.
const STOP_VISITS: &str = "service_date trip_id_performed trip_stop_sequence \
    scheduled_stop_sequence pattern_id vehicle_id dwell stop_id timepoint schedule_arrival_time \
    schedule_departure_time actual_arrival_time actual_departure_time distance boarding_1 \
    alighting_1 boarding_2 alighting_2 departure_load door_open door_close door_status \
    ramp_deployed_time ramp_failure kneel_deployed_time lift_deployed_time bike_rack_deployed \
    bike_load revenue number_of_transactions schedule_relationship";
const TRIPS_PERFORMED: &str = "service_date trip_id_performed vehicle_id trip_id_scheduled \
    route_id route_type ntd_mode route_type_agency shape_id pattern_id direction_id operator_id \
    block_id trip_start_stop_id trip_end_stop_id schedule_trip_start schedule_trip_end \
    actual_trip_start actual_trip_end trip_type schedule_relationship";
const VEHICLES: &str = "vehicle_id vehicle_start vehicle_end model_name facility_name \
    capacity_seated capacity_wheelchair capacity_bike bike_rack capacity_standing";

const NOTE: &str = "\
These are TIDES tables. `departure_load` is the number on board as the vehicle departs the stop.
Alightings, loads and times are estimates, rounded so that each trip balances. All riders are in
`boarding_1` and `alighting_1`, whichever door they used. A trip that nothing is known of has no
rows, which does not mean that it ran empty. The vehicle `unknown` stands for any that the data
does not name.
";

pub fn write_tides(scope: &Scope, path: &Path) -> Result<Written> {
    let (first, last) = scope.span()?;
    let timezone = scope.snapshot.rules().timezone;
    let runs = write_folder(scope, path, NOTE, |folder| {
        let mut visits = CsvFile::create(folder, "stop_visits.csv", STOP_VISITS)?;
        let mut trips = CsvFile::create(folder, "trips_performed.csv", TRIPS_PERFORMED)?;
        let mut fleet = BTreeSet::new();
        let mut runs = 0;
        for day in scope.days() {
            runs += each_run(scope, day.date, |run| {
                fleet.insert(vehicle_id(run).to_owned());
                write_trip(&mut trips, run, timezone)?;
                write_visits(&mut visits, run, timezone)
            })?;
        }
        let mut vehicles = CsvFile::create(folder, "vehicles.csv", VEHICLES)?;
        fleet.iter().try_for_each(|vehicle| vehicles.row(&[("vehicle_id", vehicle)]))?;
        [visits, trips, vehicles].into_iter().try_for_each(CsvFile::finish).map(|()| runs)
    })?;
    Ok(Written::of_runs(runs, first, last))
}

/// TIDES requires one, and reads `NA` and `NaN` as missing.
fn vehicle_id(run: &Run) -> &str {
    match run.vehicle_id.as_str() {
        "" | "NA" | "NaN" => "unknown",
        id => id,
    }
}

fn departure(visit: &Visit, timezone: Tz) -> OrBlank<String> {
    let utc = visit.departure.and_then(|instant| DateTime::from_timestamp(instant, 0));
    OrBlank(utc.map(|utc| utc.with_timezone(&timezone).to_rfc3339_opts(SecondsFormat::Secs, true)))
}

fn write_trip(trips: &mut CsvFile, run: &Run, timezone: Tz) -> Result<()> {
    let (start, end) = (&run.visits[0], &run.visits[run.visits.len() - 1]);
    trips.row(&[
        ("service_date", &run.date),
        ("trip_id_performed", &run.id),
        ("vehicle_id", &vehicle_id(run)),
        ("trip_id_scheduled", &run.trip_id),
        ("route_id", &run.line_id),
        ("pattern_id", &run.pattern_id),
        ("direction_id", &OrBlank(run.direction)),
        ("trip_start_stop_id", &start.stop_id),
        ("trip_end_stop_id", &end.stop_id),
        ("actual_trip_start", &departure(start, timezone)),
        ("actual_trip_end", &departure(end, timezone)),
        ("trip_type", &"In service"),
        ("schedule_relationship", &if run.trip_id.is_empty() { "" } else { "Scheduled" }),
    ])
}

fn write_visits(visits: &mut CsvFile, run: &Run, timezone: Tz) -> Result<()> {
    run.visits.iter().zip(1_u32..).try_for_each(|(visit, sequence)| {
        visits.row(&[
            ("service_date", &run.date),
            ("trip_id_performed", &run.id),
            ("trip_stop_sequence", &sequence),
            ("scheduled_stop_sequence", &OrBlank(visit.scheduled_sequence)),
            ("pattern_id", &run.pattern_id),
            ("vehicle_id", &vehicle_id(run)),
            ("stop_id", &visit.stop_id),
            ("actual_departure_time", &departure(visit, timezone)),
            ("boarding_1", &visit.boardings),
            ("alighting_1", &visit.alightings),
            ("departure_load", &visit.load),
        ])
    })
}
