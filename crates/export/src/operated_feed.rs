//! A GTFS feed of the runs as they were operated: each run is a trip, and each day a service.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use chrono::NaiveDate;
use elbowroom_model::{Line, Pattern, Result, Stop, Timezone, gtfs_origin};

use crate::csv_file::{CsvFile, OrBlank};
use crate::gtfs::{clock, compact};
use crate::runs::PerformedTrip;

pub(crate) struct OperatedFeed {
    folder: PathBuf,
    timezone: Timezone,
    trips: CsvFile,
    stop_times: CsvFile,
    dates: BTreeSet<NaiveDate>,
    /// Those that the runs name, as the network of their first day has them.
    lines: BTreeMap<String, Line>,
    stops: BTreeMap<String, Stop>,
}

impl OperatedFeed {
    pub(crate) fn create(folder: &Path, timezone: Timezone) -> Result<Self> {
        let mut agency =
            CsvFile::create(folder, "agency.txt", "agency_name agency_url agency_timezone")?;
        agency.row(&[
            ("agency_name", &"Unnamed agency"),
            ("agency_url", &"https://example.org"),
            ("agency_timezone", &timezone),
        ])?;
        agency.finish()?;
        let stop_times = "trip_id arrival_time departure_time stop_id stop_sequence";
        Ok(Self {
            folder: folder.to_owned(),
            timezone,
            trips: CsvFile::create(
                folder,
                "trips.txt",
                "route_id service_id trip_id direction_id",
            )?,
            stop_times: CsvFile::create(folder, "stop_times.txt", stop_times)?,
            dates: BTreeSet::new(),
            lines: BTreeMap::new(),
            stops: BTreeMap::new(),
        })
    }

    /// A stop's `stop_sequence` is its position plus 1.
    pub(crate) fn add(&mut self, run: &PerformedTrip, pattern: &Pattern) -> Result<()> {
        self.dates.insert(run.day);
        self.lines
            .entry(run.line_id.clone())
            .or_insert_with(|| run.network.lines[pattern.line].clone());
        self.trips.row(&[
            ("route_id", &run.line_id),
            ("service_id", &compact(run.day)),
            ("trip_id", &run.id),
            ("direction_id", &OrBlank(run.direction())),
        ])?;
        let origin = gtfs_origin(run.day, self.timezone);
        for (position, call) in pattern.stops.iter().enumerate() {
            let stop = &run.network.stops[call.stop];
            if !self.stops.contains_key(&stop.id) {
                self.stops.insert(stop.id.clone(), stop.clone());
            }
            let time = OrBlank(
                time_at(run, pattern, position).and_then(|time| clock((time - origin).max(0))),
            );
            self.stop_times.row(&[
                ("trip_id", &run.id),
                ("arrival_time", &time),
                ("departure_time", &time),
                ("stop_id", &stop.id),
                ("stop_sequence", &(position + 1)),
            ])?;
        }
        Ok(())
    }

    pub(crate) fn finish(self) -> Result<()> {
        let mut stops =
            CsvFile::create(&self.folder, "stops.txt", "stop_id stop_name stop_lat stop_lon")?;
        for stop in self.stops.values() {
            stops.row(&[
                ("stop_id", &stop.id),
                ("stop_name", if stop.name.is_empty() { &stop.id } else { &stop.name }),
                ("stop_lat", &OrBlank(stop.position.map(|at| at.lat))),
                ("stop_lon", &OrBlank(stop.position.map(|at| at.lon))),
            ])?;
        }
        let mut routes =
            CsvFile::create(&self.folder, "routes.txt", "route_id route_short_name route_type")?;
        for line in self.lines.values() {
            routes.row(&[
                ("route_id", &line.id),
                ("route_short_name", &line.name),
                ("route_type", &line.route_type.unwrap_or(line.mode().route_type())),
            ])?;
        }
        let mut dates =
            CsvFile::create(&self.folder, "calendar_dates.txt", "service_id date exception_type")?;
        for date in self.dates.into_iter().map(compact) {
            dates.row(&[("service_id", &date), ("date", &date), ("exception_type", &1)])?;
        }
        [self.trips, self.stop_times, stops, routes, dates]
            .into_iter()
            .try_for_each(CsvFile::finish)
    }
}

/// GTFS needs a time at both ends, also of a run that was seen for a part of its way. Those come
/// from the pattern's usual minutes.
fn time_at(run: &PerformedTrip, pattern: &Pattern, position: usize) -> Option<i64> {
    let seconds = |from: usize, to: usize| {
        (60.0 * pattern.stops[from..to].iter().map(|hop| hop.minutes).sum::<f64>()).round() as i64
    };
    let first = run.visits.first()?;
    let last = run.visits.last()?;
    match run.visits.iter().find(|visit| visit.position == position) {
        Some(visit) => Some(visit.departure),
        None if position == 0 => Some(first.departure - seconds(0, first.position)),
        None => {
            (position == pattern.hops()).then(|| last.departure + seconds(last.position, position))
        }
    }
}
