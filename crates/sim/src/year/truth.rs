//! What really happened in a year: on each day, to each id, and on each trip.

use std::path::{Path, PathBuf};

use elbowroom_model::{Result, clock_time};
use elbowroom_store::tables::Columns;

use super::almanac::{Almanac, BREAK_SEASON};
use super::versions::{Version, serving};
use crate::day::Day;
use crate::files::write_table;
use crate::folder::YEAR_TRUTH_FILES;
use crate::truth::Table;

const DAYS_HEADER: &str = "service_date,day_type,is_holiday,is_school_day,season,feed_version,\
    level,weekday_factor,trips,boardings,taps,file";

pub(crate) struct YearTruth<'a> {
    almanac: &'a Almanac,
    versions: &'a [Version],
    days_file: PathBuf,
    days: Vec<[String; 12]>,
    runs: Table,
}

impl<'a> YearTruth<'a> {
    /// Writes the tables that no day adds to.
    pub(super) fn new(
        folder: &Path,
        almanac: &'a Almanac,
        versions: &'a [Version],
    ) -> Result<Self> {
        let [days_file, ids, trips, runs] = YEAR_TRUTH_FILES.map(|name| folder.join(name));
        write_table(&ids, "feed_version,kind,id,identity,name", versions.iter().flat_map(id_rows))?;
        let header = "feed_version,trip_id,identity,line_id,departure,is_school_trip";
        write_table(&trips, header, versions.iter().flat_map(trip_rows))?;
        Ok(Self { almanac, versions, days_file, days: Vec::new(), runs: Table::new(runs) })
    }

    /// `taps` is how many of the day's rides are in its file.
    pub(crate) fn add(&mut self, day: &Day, taps: usize) -> Result<()> {
        let (almanac, date, version) = (self.almanac, day.date, serving(self.versions, day.date));
        self.days.push([
            date.to_string(),
            almanac.day_type(date).name().to_owned(),
            almanac.holidays.contains(&date).to_string(),
            almanac.is_school_day(date).to_string(),
            if almanac.is_break(date) { BREAK_SEASON } else { "" }.to_owned(),
            version.name(),
            format!("{:.4}", almanac.level(date)),
            format!("{:.2}", almanac.weekday_factor(date)),
            day.runs.len().to_string(),
            day.taps.len().to_string(),
            taps.to_string(),
            almanac.upload(date).name().to_owned(),
        ]);
        self.runs.add(runs(day, version))
    }

    pub(crate) fn finish(self) -> Result<()> {
        write_table(&self.days_file, DAYS_HEADER, self.days).and(self.runs.finish())
    }
}

fn id_rows(version: &Version) -> impl Iterator<Item = [String; 5]> {
    let row = move |kind: &str, identity: usize, id: &str, name: &str| {
        [&version.name(), kind, id, &identity.to_string(), name].map(str::to_owned)
    };
    let lines = version.network.lines.iter().enumerate();
    let stops = version.network.stops.iter().enumerate();
    let services = version.timetable.services.iter().enumerate();
    lines
        .map(move |(index, line)| row("line", index, &line.id, &line.name))
        .chain(stops.map(move |(index, stop)| row("stop", index, &stop.id, &stop.name)))
        .chain(services.map(move |(index, service)| row("service", index, &service.id, "")))
}

fn trip_rows(version: &Version) -> impl Iterator<Item = [String; 6]> {
    let network = &version.network;
    version.trips.iter().map(move |own| {
        [
            version.name(),
            own.trip.id.clone(),
            own.identity.to_string(),
            network.lines[network.patterns[own.trip.pattern].line].id.clone(),
            clock_time(own.trip.start),
            own.is_school_trip.to_string(),
        ]
    })
}

fn runs(day: &Day, version: &Version) -> Columns {
    let runs = || day.runs.iter();
    let trips = || runs().map(|run| run.trip.map(|trip| &version.trips[trip.index()]));
    let mut boardings = vec![0_i64; day.runs.len()];
    day.taps.iter().for_each(|tap| boardings[tap.run as usize] += 1);
    let peaks = day.loads.iter().map(|loads| loads.iter().max().map(|&peak| i64::from(peak)));
    Columns::default()
        .date("service_date", runs().map(|_| day.date))
        .long("run", 0..day.runs.len() as i64)
        .text("trip_id", trips().map(|own| own.map_or("", |own| &own.trip.id)))
        .long("identity", trips().map(|own| own.map(|own| own.identity as i64)))
        .long("boardings", boardings)
        .long("peak_load", peaks)
        .long("capacity", runs().map(|run| i64::from(run.vehicle.capacity)))
}
