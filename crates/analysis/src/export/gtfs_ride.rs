//! GTFS-ride: a GTFS feed with the riders of each trip added.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use chrono::NaiveDate;
use elbowroom_model::{Result, gtfs_origin};

use crate::export::csv_file::{CsvFile, OrBlank};
use crate::export::destination::write_folder;
use crate::export::gtfs::{self, OperatedFeed, clock, compact};
use crate::export::runs::{Run, each_run};
use crate::export::{Scope, Written};

const BOARD_ALIGHT: &str = "trip_id stop_id stop_sequence record_use schedule_relationship \
    boardings alightings current_load load_count load_type service_date service_departure_time source";
const RIDERSHIP: &str =
    "total_boardings total_alightings ridership_start_date ridership_end_date route_id";
const FEED_INFO: &str = "ride_files ride_start_date ride_end_date ride_feed_version";

// The specification's codes.
const HAS_COUNTS: u8 = 0;
const SCHEDULED: u8 = 0;
const ADDED: u8 = 5;
const DEPARTING: u8 = 1;
const PASSENGER_COUNTER: u8 = 1;
const MODEL_ESTIMATE: u8 = 3;
const MIXED_SOURCES: u8 = 4;
const BOARD_ALIGHT_AND_RIDERSHIP: u8 = 4;

const NOTE: &str = "\
This is a GTFS-ride feed. `load_count` is the number on board as the vehicle departs the stop
(`load_type` 1), and `current_load` is that as a percentage of its capacity. Alightings, loads and
times are estimates, rounded so that each trip balances. A trip that nothing is known of has no
rows, which does not mean that it ran empty.
";

/// `feed` is the network's GTFS. Without one, a feed is made of the trips as they were operated.
pub fn write_gtfs_ride(scope: &Scope, feed: Option<&Path>, path: &Path) -> Result<Written> {
    let (first, last) = scope.span()?;
    let runs = write_folder(scope, path, NOTE, |folder| {
        let mut operated = match feed {
            Some(feed) => gtfs::copy(feed, folder).map(|()| None)?,
            None => Some(OperatedFeed::create(scope, folder)?),
        };
        let mut stops = CsvFile::create(folder, "board_alight.txt", BOARD_ALIGHT)?;
        let mut totals = CsvFile::create(folder, "ridership.txt", RIDERSHIP)?;
        let mut runs = 0;
        for day in scope.days() {
            let origin = gtfs_origin(day.date, scope.snapshot.rules().timezone);
            let mut taken = BTreeSet::new();
            let mut by_line = BTreeMap::new();
            runs += each_run(scope, day.date, |run| {
                let riders: i64 = run.visits.iter().map(|visit| visit.boardings).sum();
                *by_line.entry(run.line_id.clone()).or_default() += riders;
                let relationship = match &mut operated {
                    Some(operated) => {
                        operated.add(run, origin).map(|()| ScheduleRelationship::OwnTrip)?
                    }
                    None => relationship_of(run, &mut taken),
                };
                write_run(&mut stops, run, relationship, origin)
            })?;
            write_totals(&mut totals, day.date, &by_line)?;
        }
        write_feed_info(scope, folder, first, last)?;
        operated.map_or(Ok(()), OperatedFeed::finish)?;
        stops.finish().and(totals.finish()).map(|()| runs)
    })?;
    Ok(Written::of_runs(runs, first, last))
}

/// How a run relates to the feed's `trips.txt`.
#[derive(Clone, Copy, PartialEq)]
enum ScheduleRelationship {
    Scheduled,
    Added,
    /// The feed was made from the runs.
    OwnTrip,
}

/// A trip runs once a day, so a second vehicle on it is an added trip.
fn relationship_of(run: &Run, taken: &mut BTreeSet<String>) -> ScheduleRelationship {
    let in_feed = run.visits.iter().all(|visit| visit.scheduled_sequence.is_some());
    match in_feed && (run.from_frequency || taken.insert(run.trip_id.clone())) {
        true => ScheduleRelationship::Scheduled,
        false => ScheduleRelationship::Added,
    }
}

fn write_run(
    file: &mut CsvFile,
    run: &Run,
    relationship: ScheduleRelationship,
    origin: i64,
) -> Result<()> {
    let scheduled = relationship == ScheduleRelationship::Scheduled;
    let source = match run.source.as_str() {
        "counts" => PASSENGER_COUNTER,
        "taps" => MODEL_ESTIMATE,
        _ => MIXED_SOURCES,
    };
    let date = compact(run.date);
    run.visits.iter().zip(1..).try_for_each(|(visit, number)| {
        file.row(&[
            ("trip_id", if scheduled { &run.trip_id } else { &run.id }),
            ("stop_id", &visit.stop_id),
            ("stop_sequence", &visit.scheduled_sequence.filter(|_| scheduled).unwrap_or(number)),
            ("record_use", &HAS_COUNTS),
            (
                "schedule_relationship",
                if relationship == ScheduleRelationship::Added { &ADDED } else { &SCHEDULED },
            ),
            ("boardings", &visit.boardings),
            ("alightings", &visit.alightings),
            ("current_load", &OrBlank(visit.percent_full)),
            ("load_count", &visit.load),
            ("load_type", &DEPARTING),
            ("service_date", &date),
            ("service_departure_time", &OrBlank(visit.departure.map(|time| clock(time - origin)))),
            ("source", &source),
        ])
    })
}

fn write_totals(
    file: &mut CsvFile,
    date: NaiveDate,
    by_line: &BTreeMap<String, i64>,
) -> Result<()> {
    by_line.iter().try_for_each(|(line, riders)| {
        file.row(&[
            ("total_boardings", riders),
            ("total_alightings", riders),
            ("ridership_start_date", &compact(date)),
            ("ridership_end_date", &compact(date)),
            ("route_id", line),
        ])
    })
}

fn write_feed_info(scope: &Scope, folder: &Path, first: NaiveDate, last: NaiveDate) -> Result<()> {
    let mut file = CsvFile::create(folder, "ride_feed_info.txt", FEED_INFO)?;
    file.row(&[
        ("ride_files", &BOARD_ALIGHT_AND_RIDERSHIP),
        ("ride_start_date", &compact(first)),
        // It is optional, and has to be later than the start.
        ("ride_end_date", &OrBlank((last > first).then(|| compact(last)))),
        ("ride_feed_version", &scope.snapshot.manifest().id),
    ])?;
    file.finish()
}
