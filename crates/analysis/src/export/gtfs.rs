//! The plain GTFS files that a GTFS-ride feed has to include.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use chrono::NaiveDate;
use elbowroom_model::{Context, Error, HOUR, Network, Result};
use elbowroom_store::tables;
use zip::ZipArchive;

use crate::export::Scope;
use crate::export::csv_file::{CsvFile, OrBlank};
use crate::export::runs::Run;

/// The ridership that a feed may already carry, which would contradict ours.
const RIDE_FILES: [&str; 5] = [
    "board_alight.txt",
    "ride_feed_info.txt",
    "rider_trip.txt",
    "ridership.txt",
    "trip_capacity.txt",
];
const BUS: i32 = 3;

pub(crate) fn compact(date: NaiveDate) -> String {
    date.format("%Y%m%d").to_string()
}

/// A GTFS time, which may pass 24 hours.
pub(crate) fn clock(seconds: i64) -> String {
    let seconds = seconds.max(0);
    format!("{:02}:{:02}:{:02}", seconds / i64::from(HOUR), seconds / 60 % 60, seconds % 60)
}

/// Copies a feed's files, from a zip or a folder, wherever in it they lie.
pub(crate) fn copy(feed: &Path, folder: &Path) -> Result<()> {
    let copy_all = || -> io::Result<usize> {
        if feed.is_dir() {
            let files = beside_trips(files_under(feed, 2)?);
            for (file, name) in &files {
                io::copy(&mut File::open(file)?, &mut File::create(folder.join(name))?)?;
            }
            return Ok(files.len());
        }
        let mut archive = ZipArchive::new(File::open(feed)?)?;
        let entries =
            (0..archive.len()).map(|index| Ok(archive.by_index(index)?.mangled_name()?));
        let entries: Vec<PathBuf> = entries.collect::<io::Result<_>>()?;
        let files = beside_trips(entries.clone());
        for (index, entry) in entries.iter().enumerate() {
            if let Some((_, name)) = files.iter().find(|(file, _)| file == entry) {
                io::copy(&mut archive.by_index(index)?, &mut File::create(folder.join(name))?)?;
            }
        }
        Ok(files.len())
    };
    match copy_all().context("GTFS-ride includes the network's GTFS, which cannot be copied") {
        Ok(0) => Err(Error::in_file(feed, "there is no trips.txt here to include in GTFS-ride")),
        copied => copied.map(drop).in_file(feed),
    }
}

fn files_under(folder: &Path, depth: usize) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        match entry?.path() {
            inner if inner.is_dir() && depth > 0 => files.extend(files_under(&inner, depth - 1)?),
            file => files.push(file),
        }
    }
    Ok(files)
}

/// The feed's files among these, each with the name that GTFS gives it.
fn beside_trips(files: Vec<PathBuf>) -> Vec<(PathBuf, String)> {
    let name = |file: &Path| file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let trips = files.iter().filter(|file| name(file) == "trips.txt");
    let root =
        trips.min_by_key(|file| (file.components().count(), *file)).and_then(|file| file.parent());
    let beside = files.iter().filter(|file| file.parent() == root);
    beside
        .map(|file| (file.clone(), name(file)))
        .filter(|(_, name)| name.ends_with(".txt") || name == "locations.geojson")
        .filter(|(_, name)| !name.starts_with('.') && !RIDE_FILES.contains(&name.as_str()))
        .collect()
}

/// A feed for a network that has none: each run is a trip, and each day a service.
pub(crate) struct OperatedFeed {
    folder: PathBuf,
    network: Network,
    trips: CsvFile,
    stop_times: CsvFile,
    dates: BTreeSet<NaiveDate>,
    /// Those that runs name. An old day's may have left the network.
    lines: BTreeSet<String>,
}

impl OperatedFeed {
    pub(crate) fn create(scope: &Scope, folder: &Path) -> Result<Self> {
        let mut agency =
            CsvFile::create(folder, "agency.txt", "agency_name agency_url agency_timezone")?;
        agency.row(&[
            ("agency_name", &"Unnamed agency"),
            ("agency_url", &"https://example.org"),
            ("agency_timezone", &scope.snapshot.rules().timezone),
        ])?;
        agency.finish()?;
        let stop_times = "trip_id arrival_time departure_time stop_id stop_sequence";
        Ok(Self {
            folder: folder.to_owned(),
            network: tables::read_network(scope.snapshot, "")?,
            trips: CsvFile::create(
                folder,
                "trips.txt",
                "route_id service_id trip_id direction_id",
            )?,
            stop_times: CsvFile::create(folder, "stop_times.txt", stop_times)?,
            dates: BTreeSet::new(),
            lines: BTreeSet::new(),
        })
    }

    /// `origin` is the Unix time from which the day's times count.
    pub(crate) fn add(&mut self, run: &Run, origin: i64) -> Result<()> {
        self.dates.insert(run.date);
        self.lines.insert(run.line_id.clone());
        self.trips.row(&[
            ("route_id", &run.line_id),
            ("service_id", &compact(run.date)),
            ("trip_id", &run.id),
            ("direction_id", &OrBlank(run.direction)),
        ])?;
        run.visits.iter().zip(1_u32..).try_for_each(|(visit, sequence)| {
            let time = OrBlank(visit.departure.map(|time| clock(time - origin)));
            self.stop_times.row(&[
                ("trip_id", &run.id),
                ("arrival_time", &time),
                ("departure_time", &time),
                ("stop_id", &visit.stop_id),
                ("stop_sequence", &sequence),
            ])
        })
    }

    pub(crate) fn finish(self) -> Result<()> {
        let mut stops =
            CsvFile::create(&self.folder, "stops.txt", "stop_id stop_name stop_lat stop_lon")?;
        for stop in &self.network.stops {
            stops.row(&[
                ("stop_id", &stop.id),
                ("stop_name", if stop.name.is_empty() { &stop.id } else { &stop.name }),
                ("stop_lat", &OrBlank(stop.position.map(|at| at.lat))),
                ("stop_lon", &OrBlank(stop.position.map(|at| at.lon))),
            ])?;
        }
        let mut routes =
            CsvFile::create(&self.folder, "routes.txt", "route_id route_short_name route_type")?;
        for id in &self.lines {
            let line = self.network.lines.iter().find(|line| line.id == *id);
            routes.row(&[
                ("route_id", id),
                ("route_short_name", line.map_or(id, |line| &line.name)),
                ("route_type", &line.and_then(|line| line.route_type).unwrap_or(BUS)),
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
