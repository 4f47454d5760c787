//! What really happened, for `elbowroom evaluate`.

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};

use elbowroom_model::{Context, Result};
use elbowroom_store::tables::{Columns, writer_properties};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;

use crate::day::Day;
use crate::faults::{Devices, Episode};
use crate::files::{Clock, tap_ids};
use crate::folder::FAULTS_FILE;

const TAPS_AT_ONCE: usize = 1 << 20;
const RUNS_AT_ONCE: usize = 1 << 15;

pub(crate) struct Truth {
    legs: Table,
    loads: Table,
    faults: Table,
}

impl Truth {
    pub(crate) fn new(folder: &Path) -> Self {
        let table = |name| Table::new(folder.join(name));
        Self {
            legs: table("legs.parquet"),
            loads: table("loads.parquet"),
            faults: table(FAULTS_FILE),
        }
    }

    pub(crate) fn add(&mut self, day: &Day, devices: &Devices, clock: &Clock) -> Result<()> {
        if !devices.faults.is_empty() {
            self.faults.add(faults(day, clock, &devices.episodes))?;
        }
        let (legs, loads) = rayon::join(
            || {
                pieces(day.taps.len(), TAPS_AT_ONCE)
                    .try_for_each(|taps| self.legs.add(legs(day, taps)))
            },
            || {
                let mut pieces = pieces(day.runs.len(), RUNS_AT_ONCE);
                pieces.try_for_each(|runs| self.loads.add(loads(day, clock, runs)))
            },
        );
        legs.and(loads)
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.legs.finish().and(self.loads.finish()).and(self.faults.finish())
    }
}

fn pieces(total: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..total).step_by(size).map(move |start| start..total.min(start + size))
}

fn legs(day: &Day, indexes: Range<usize>) -> Columns {
    let taps = &day.taps[indexes.clone()];
    let stop_ids = || day.network.stops.iter().map(|stop| &stop.id);
    Columns::default()
        .text("tap_id", indexes.map(tap_ids(day.date)))
        .date("service_date", taps.iter().map(|_| day.date))
        .labels("board_stop_id", stop_ids(), taps.iter().map(|tap| tap.board.index()))
        .labels("alight_stop_id", stop_ids(), taps.iter().map(|tap| tap.alight.index()))
}

fn loads(day: &Day, clock: &Clock, runs: Range<usize>) -> Columns {
    let network = day.network;
    let calls = || runs.clone().flat_map(|run| (0..day.loads[run].len()).map(move |at| (run, at)));
    let pattern = |run: usize| &network.patterns[day.runs[run].pattern];
    let vehicles = day.runs[runs.clone()].iter().map(|run| run.vehicle.to_string());
    let lines = network.lines.iter();
    let stops = network.stops.iter();
    let departure = |(run, at): (usize, usize)| clock.timestamp(day.runs[run].times[at]);
    Columns::default()
        .date("service_date", calls().map(|_| day.date))
        .long("run", calls().map(|(run, _)| run as i64))
        .labels("vehicle_id", vehicles, calls().map(|(run, _)| run - runs.start))
        .labels(
            "line_id",
            lines.map(|line| &line.id),
            calls().map(|(run, _)| pattern(run).line.index()),
        )
        .long("position", calls().map(|(_, at)| at as i64))
        .labels(
            "stop_id",
            stops.map(|stop| &stop.id),
            calls().map(|(run, at)| pattern(run).stops[at].stop.index()),
        )
        .long("load", calls().map(|(run, at)| i64::from(day.loads[run][at])))
        .time("departure_time", calls().map(departure))
}

fn faults(day: &Day, clock: &Clock, episodes: &[Episode]) -> Columns {
    let vehicle_id = |episode: &Episode| episode.vehicle.map(|vehicle| vehicle.to_string());
    let local = |time| clock.timestamp(time);
    Columns::default()
        .date("service_date", episodes.iter().map(|_| day.date))
        .text("vehicle_id", episodes.iter().map(|episode| vehicle_id(episode).unwrap_or_default()))
        .text("kind", episodes.iter().map(|episode| episode.fault.name()))
        .time("from_time", episodes.iter().map(|episode| local(episode.from)))
        .time("to_time", episodes.iter().map(|episode| local(episode.to)))
}

/// A Parquet file that grows by a row group at a time.
pub(crate) struct Table {
    path: PathBuf,
    writer: Option<ArrowWriter<File>>,
}

impl Table {
    pub(crate) fn new(path: PathBuf) -> Self {
        Self { path, writer: None }
    }

    pub(crate) fn add(&mut self, columns: Columns) -> Result<()> {
        let batch = columns.batch()?;
        let path = &self.path;
        let writer = match &mut self.writer {
            Some(writer) => writer,
            none => {
                let options =
                    ArrowWriterOptions::new().with_properties(writer_properties().build());
                let options = options.with_skip_arrow_metadata(true);
                let file = File::create(path).in_file(path)?;
                none.insert(
                    ArrowWriter::try_new_with_options(file, batch.schema(), options)
                        .in_file(path)?,
                )
            }
        };
        writer.write(&batch).and_then(|()| writer.flush()).in_file(path)
    }

    pub(crate) fn finish(self) -> Result<()> {
        self.writer.map(ArrowWriter::close).transpose().map(drop).in_file(&self.path)
    }
}
