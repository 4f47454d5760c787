//! TIDES: the Transit ITS Data Exchange Specification's tables of what was operated.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use chrono::{DateTime, NaiveDate, SecondsFormat};
use elbowroom_model::Timezone;
use elbowroom_model::{Context, Result};
use serde_json::json;

use crate::csv_file::{CsvFile, OrBlank};
use crate::folder::write_folder;
use crate::runs::{PerformedTrip, Visit, each_run};
use crate::schedule::Scheduled;
use crate::{Scope, Written};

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

const SPECIFICATION: &str = "https://raw.githubusercontent.com/TIDES-transit/TIDES/v1.0/spec";

const NOTE: &str = "\
These are TIDES tables. `departure_load` is the number on board as the vehicle departs the stop.
Alightings and loads are estimates, rounded so that each trip balances. The `actual_` times are
empty at any stop where the vehicle was not seen. Only on days that were stored without `is_seen` in
Elbowroom's table `loads` may they be estimates. All riders are in `boarding_1` and `alighting_1`,
whichever door they used. A trip that nothing is known of has no rows, which does not mean that it
ran empty. The vehicle `unknown` stands for any that the data does not name. Where only a load was
counted, boardings and alightings are empty.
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
        write_package(scope, folder, first, last)?;
        [visits, trips, vehicles].into_iter().try_for_each(CsvFile::finish).map(|()| runs)
    })?;
    Ok(Written::of_runs(runs, first, last))
}

/// The descriptor that names each table and its schema.
fn write_package(scope: &Scope, folder: &Path, first: NaiveDate, last: NaiveDate) -> Result<()> {
    let resources = ["stop_visits", "trips_performed", "vehicles"].map(|table| {
        json!({
            "name": table,
            "profile": "tabular-data-resource",
            "path": format!("{table}.csv"),
            "encoding": "utf-8",
            "schema": format!("{SPECIFICATION}/{table}.schema.json"),
        })
    });
    let package = json!({
        "title": format!("Trips performed and their loads, {first} to {last}"),
        "description": scope.provenance(),
        "profile": format!("{SPECIFICATION}/tides-datapackage-profile.json"),
        "resources": resources,
    });
    let path = folder.join("datapackage.json");
    fs::write(&path, format!("{package:#}\n")).in_file(&path)
}

/// TIDES requires one, and reads `NA` and `NaN` as missing.
fn vehicle_id<'a>(run: &'a PerformedTrip) -> &'a str {
    match run.vehicle_id.as_str() {
        "" | "NA" | "NaN" => "unknown",
        id => id,
    }
}

fn local(time: Option<i64>, timezone: Timezone) -> OrBlank<String> {
    let utc = time.and_then(|time| DateTime::from_timestamp(time, 0));
    OrBlank(utc.map(|utc| utc.with_timezone(&timezone).to_rfc3339_opts(SecondsFormat::Secs, true)))
}

/// Others judge punctuality by these, so a time that nobody saw is left out.
fn actual(visit: &Visit) -> Option<i64> {
    (!visit.is_assumed).then_some(visit.departure)
}

/// A trip that only keeps a headway has no scheduled times.
fn timed<'a>(run: &PerformedTrip<'a>) -> Option<Scheduled<'a>> {
    run.scheduled.filter(|scheduled| !scheduled.trip().is_headway_only)
}

fn write_trip(trips: &mut CsvFile, run: &PerformedTrip, timezone: Timezone) -> Result<()> {
    let calls = run.pattern.map_or(&[][..], |pattern| &pattern.stops);
    let [origin, destination] = [calls.first(), calls.last()]
        .map(|call| OrBlank(call.map(|call| &run.network.stops[call.stop].id)));
    let start = run.visits.first().filter(|visit| visit.position == 0);
    let end = run.visits.last().filter(|_| run.reaches_the_end());
    let relationship =
        run.scheduled.map(|_| if timed(run).is_some() { "Scheduled" } else { "Unscheduled" });
    trips.row(&[
        ("service_date", &run.service_date()),
        ("trip_id_performed", &run.id),
        ("vehicle_id", &vehicle_id(run)),
        ("trip_id_scheduled", &run.trip_id),
        ("route_id", &run.line_id),
        ("pattern_id", &run.pattern_id),
        ("direction_id", &OrBlank(run.direction())),
        ("block_id", &OrBlank(run.scheduled.map(|scheduled| &scheduled.trip().block))),
        ("trip_start_stop_id", &origin),
        ("trip_end_stop_id", &destination),
        ("schedule_trip_start", &local(timed(run).map(|trip| trip.departure(0)), timezone)),
        ("schedule_trip_end", &local(timed(run).map(|trip| trip.end()), timezone)),
        ("actual_trip_start", &local(start.and_then(actual), timezone)),
        ("actual_trip_end", &local(end.and_then(actual), timezone)),
        ("trip_type", &"In service"),
        ("schedule_relationship", &OrBlank(relationship)),
    ])
}

fn write_visits(visits: &mut CsvFile, run: &PerformedTrip, timezone: Timezone) -> Result<()> {
    run.visits.iter().zip(1_u32..).try_for_each(|(visit, sequence)| {
        let at = visit.position;
        visits.row(&[
            ("service_date", &run.service_date()),
            ("trip_id_performed", &run.id),
            ("trip_stop_sequence", &sequence),
            ("scheduled_stop_sequence", &OrBlank(run.scheduled.map(|trip| trip.sequence(at)))),
            ("pattern_id", &run.pattern_id),
            ("vehicle_id", &vehicle_id(run)),
            ("stop_id", &visit.stop_id),
            ("schedule_arrival_time", &local(timed(run).map(|trip| trip.arrival(at)), timezone)),
            (
                "schedule_departure_time",
                &local(timed(run).map(|trip| trip.departure(at)), timezone),
            ),
            ("actual_departure_time", &local(actual(visit), timezone)),
            ("boarding_1", &OrBlank(visit.moves.map(|moves| moves.boardings))),
            ("alighting_1", &OrBlank(visit.moves.and_then(|moves| moves.alightings))),
            ("departure_load", &visit.load),
        ])
    })
}
