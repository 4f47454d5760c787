//! GTFS-ride: a GTFS feed with the riders of each trip added.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use chrono::NaiveDate;
use elbowroom_etl::date_ranges;
use elbowroom_input::{NetworkReader, NetworkSource, Pipeline, copy_feed, read_network};
use elbowroom_model::spelling::option;
use elbowroom_model::{Context, Result, gtfs_origin};
use elbowroom_store::Snapshot;

use crate::csv_file::{CsvFile, OrBlank};
use crate::folder::write_folder;
use crate::gtfs::{clock, compact};
use crate::operated_feed::OperatedFeed;
use crate::runs::{PerformedTrip, each_run};
use crate::schedule::{Schedule, Scheduled};
use crate::{Scope, Written};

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
const BOARD_ALIGHT_ALONE: u8 = 0;
const BOARD_ALIGHT_AND_RIDERSHIP: u8 = 4;

/// The ridership that a feed may already carry, which would contradict ours.
const RIDE_FILES: [&str; 3] = ["rider_trip.txt", "ridership.txt", "trip_capacity.txt"];

const NOTE: &str = "\
This is a GTFS-ride feed. `load_count` is the number on board as the vehicle departs the stop
(`load_type` 1), and `current_load` is that as a percentage of its capacity. Alightings, loads and
times are estimates, rounded so that each trip balances. A trip that nothing is known of has no
rows, which does not mean that it ran empty. Where only a load
was counted, `boardings` and `alightings` are empty, and the line has no total for that date.
";

/// It includes the pipeline's GTFS, in the version of the last day, and the days that ran on that. If
/// none did, or there is no GTFS, a feed is made of the runs as they were operated.
pub fn write_gtfs_ride(scope: &Scope, pipeline: &Pipeline, path: &Path) -> Result<Written> {
    let span = scope.span()?;
    let timezone = scope.snapshot.rules().timezone;
    let with_feed = with_feed_of(pipeline, scope.snapshot, span.1)?;
    let feed = with_feed.as_ref().map(read_network).transpose()?;
    let feed = feed.filter(|feed| feed.timezone == timezone);
    let schedule =
        feed.as_ref().map(|feed| Schedule::new(&feed.network, feed.timetable.as_ref(), timezone));
    let mut days = Vec::new();
    let mut other_days = Vec::new();
    for day in scope.days().into_iter().filter(|day| day.runs > 0) {
        match &schedule {
            Some(schedule) if !ran_on(scope, day.date, schedule)? => other_days.push(day.date),
            _ => days.push(day.date),
        }
    }
    let mut warning = None;
    let mut schedule = schedule.as_ref();
    if let Some(last) = other_days.last() {
        let dates = date_ranges(&other_days);
        warning = Some(if days.is_empty() {
            days = other_days;
            schedule = None;
            format!(
                "{dates} ran on another network than today's feed has, so the export has a feed of its own, with a trip for each run"
            )
        } else {
            format!(
                "{dates} ran on another network than the export's feed has, and is left out; export it apart, with {} {last}",
                option("until")
            )
        });
    }
    let (first, last) = days.first().copied().zip(days.last().copied()).unwrap_or(span);
    let runs = write_folder(scope, path, NOTE, |folder| {
        let mut operated = None;
        if let Some(pipeline) = with_feed.as_ref().filter(|_| schedule.is_some()) {
            copy_feed(pipeline, folder)?;
            RIDE_FILES
                .iter()
                .map(|name| folder.join(name))
                .filter(|file| file.exists())
                .try_for_each(fs::remove_file)
                .in_file(folder)?;
        } else {
            operated = Some(OperatedFeed::create(folder, timezone)?);
        }
        let mut ride = RideFiles {
            snapshot: scope.snapshot,
            schedule,
            stops: CsvFile::create(folder, "board_alight.txt", BOARD_ALIGHT)?,
            taken: BTreeSet::new(),
            totals: BTreeMap::new(),
        };
        let mut runs = 0;
        for &day in &days {
            runs += each_run(scope, day, |run| {
                let Some(pattern) = run.pattern else { return Ok(()) };
                operated.iter_mut().try_for_each(|operated| operated.add(run, pattern))?;
                ride.add(run)
            })?;
        }
        operated.map_or(Ok(()), OperatedFeed::finish)?;
        // A date whose own day is left out has only the trips that ran into another.
        ride.totals.retain(|(date, _), _| days.contains(date));
        ride.finish(folder, (first, last)).map(|()| runs)
    })?;
    let mut written = Written::of_runs(runs, first, last);
    written.warnings.extend(warning);
    Ok(written)
}

/// The pipeline with only that version of its feed which serves a date. `None` unless it has just one
/// GTFS feed, whose files can be copied as they are: with their times on the snapshot's clock.
fn with_feed_of(
    pipeline: &Pipeline,
    snapshot: &Snapshot,
    date: NaiveDate,
) -> Result<Option<Pipeline>> {
    let reader = NetworkReader::of(pipeline);
    if !matches!(pipeline.network, NetworkSource::Gtfs(_)) || reader.has_feed_timezone() {
        return Ok(None);
    }
    let serving = snapshot.manifest().network_on(date).and_then(|network| network.feeds.first());
    let mut files = reader.feeds()?.into_iter().flat_map(|feed| feed.files);
    let source = match files.find(|file| serving.is_some_and(|serving| serving.file == file.title))
    {
        Some(file) => NetworkSource::Gtfs(file.path),
        None => reader.source_on(date)?,
    };
    Ok(Some(pipeline.with_network(source)))
}

/// Whether a feed has the stops and the line of each of a day's runs, and the trip of each that had one.
fn ran_on(scope: &Scope, date: NaiveDate, feed: &Schedule) -> Result<bool> {
    let stops: BTreeSet<&String> = feed.network.stops.iter().map(|stop| &stop.id).collect();
    let lines: BTreeSet<&String> = feed.network.lines.iter().map(|line| &line.id).collect();
    let mut fits = true;
    each_run(scope, date, |run| {
        fits &= lines.contains(&run.line_id)
            && run.visits.iter().all(|visit| stops.contains(&visit.stop_id))
            && (run.scheduled.is_none() || run.find_in(feed).is_some());
        Ok(())
    })?;
    Ok(fits)
}

struct RideFiles<'a> {
    snapshot: &'a Snapshot,
    /// The included feed, unless that is made of the runs.
    schedule: Option<&'a Schedule<'a>>,
    stops: CsvFile,
    /// A trip runs once on a date, so a second vehicle on it is an added trip.
    taken: BTreeSet<(NaiveDate, String)>,
    /// By date and line.
    totals: BTreeMap<(NaiveDate, String), Total>,
}

#[derive(Default)]
struct Total {
    boardings: i64,
    runs: usize,
    has_taps: bool,
    lacks_boardings: bool,
}

impl RideFiles<'_> {
    fn add(&mut self, run: &PerformedTrip) -> Result<()> {
        let scheduled = self.schedule.and_then(|schedule| run.find_in(schedule));
        let date = scheduled.map_or(run.day, |scheduled| scheduled.dated.date);
        let is_free = |scheduled: &Scheduled| {
            scheduled.trip().from_frequency || self.taken.insert((date, run.trip_id.clone()))
        };
        let scheduled = scheduled.filter(is_free);
        let total = self.totals.entry((date, run.line_id.clone())).or_default();
        total.boardings += run.boardings().unwrap_or(0);
        total.runs += 1;
        total.has_taps |= run.source != "counts";
        total.lacks_boardings |= run.boardings().is_none();

        let is_added = scheduled.is_none() && self.schedule.is_some();
        let source = match run.source.as_str() {
            _ if run.is_counted() => PASSENGER_COUNTER,
            "taps" => MODEL_ESTIMATE,
            _ => MIXED_SOURCES,
        };
        let origin = gtfs_origin(date, self.snapshot.rules().timezone);
        let date = compact(date);
        run.visits.iter().try_for_each(|visit| {
            let sequence = scheduled.map(|scheduled| scheduled.sequence(visit.position));
            self.stops.row(&[
                ("trip_id", if scheduled.is_some() { &run.trip_id } else { &run.id }),
                ("stop_id", &visit.stop_id),
                ("stop_sequence", &sequence.unwrap_or(visit.position as u32 + 1)),
                ("record_use", &HAS_COUNTS),
                ("schedule_relationship", if is_added { &ADDED } else { &SCHEDULED }),
                ("boardings", &OrBlank(visit.moves.map(|moves| moves.boardings))),
                ("alightings", &OrBlank(visit.moves.and_then(|moves| moves.alightings))),
                ("current_load", &OrBlank(visit.percent_full)),
                ("load_count", &visit.load),
                ("load_type", &DEPARTING),
                ("service_date", &date),
                ("service_departure_time", &OrBlank(clock(visit.departure - origin))),
                ("source", &source),
            ])
        })
    }

    /// `days` are the first and the last that were exported.
    fn finish(mut self, folder: &Path, days: (NaiveDate, NaiveDate)) -> Result<()> {
        let dates = || self.totals.keys().map(|(date, _)| *date);
        let (first, last) = dates().min().zip(dates().max()).unwrap_or(days);
        // A total is of all boardings, which a sample of counted trips does not give.
        let dates = BTreeSet::from_iter(dates());
        let due = BTreeMap::from_iter(
            dates.into_iter().filter_map(|date| Some((date, self.schedule?.trips_by_line(date)))),
        );
        self.totals.retain(|(date, line), total| {
            let due = due.get(date).and_then(|lines| lines.get(line.as_str()));
            !total.lacks_boardings && (total.has_taps || due.is_none_or(|&due| total.runs >= due))
        });
        if !self.totals.is_empty() {
            let mut file = CsvFile::create(folder, "ridership.txt", RIDERSHIP)?;
            for ((date, line), total) in &self.totals {
                file.row(&[
                    ("total_boardings", &total.boardings),
                    ("total_alightings", &total.boardings),
                    ("ridership_start_date", &compact(*date)),
                    ("ridership_end_date", &compact(*date)),
                    ("route_id", line),
                ])?;
            }
            file.finish()?;
        }
        let mut file = CsvFile::create(folder, "ride_feed_info.txt", FEED_INFO)?;
        file.row(&[
            (
                "ride_files",
                if self.totals.is_empty() {
                    &BOARD_ALIGHT_ALONE
                } else {
                    &BOARD_ALIGHT_AND_RIDERSHIP
                },
            ),
            ("ride_start_date", &compact(first)),
            // It is optional, and has to be later than the start.
            ("ride_end_date", &OrBlank((last > first).then(|| compact(last)))),
            ("ride_feed_version", &self.snapshot.manifest().id),
        ])?;
        file.finish().and(self.stops.finish())
    }
}
