//! What the agency's systems would export: taps, vehicle positions and the fleet.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use chrono::{DateTime, NaiveDate, NaiveDateTime};
use chrono_tz::Tz;
use elbowroom_model::{Context, LatLon, Result, gtfs_origin};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::Seconds;
use crate::day::Day;
use crate::fleet::{Run, Vehicle};
use crate::random::{Random, Stream};
use crate::town::moved;

const DOUBLE_UPLOADS: f64 = 0.005;
const POSITION_EVERY: usize = 30;
const POSITION_ERROR_METRES: f64 = 8.0;
const DWELL: Seconds = 18;

/// The local time of each second of a day.
pub(crate) struct Clock(Vec<NaiveDateTime>);

impl Clock {
    pub(crate) fn new(day: &Day, timezone: Tz) -> Self {
        let origin = gtfs_origin(day.date, timezone);
        let end = day.runs.iter().flat_map(|run| run.times.last()).max().map_or(0, |&end| end);
        let instants =
            (0..=end).map(|second| DateTime::from_timestamp(origin + i64::from(second), 0));
        Self(instants.flatten().map(|utc| utc.with_timezone(&timezone).naive_local()).collect())
    }

    pub(crate) fn local(&self, time: Seconds) -> NaiveDateTime {
        self.0[time as usize]
    }

    fn texts(&self) -> Vec<String> {
        self.0.iter().map(NaiveDateTime::to_string).collect()
    }
}

/// Tap ids rise through the day, and no two days share one.
pub(crate) fn tap_ids(date: NaiveDate) -> impl Fn(usize) -> String + Sync {
    let prefix = date.format("%y%m%d").to_string();
    move |index| format!("{prefix}{index:08}")
}

/// Ten digits. The factor shares no divisor with the modulus, so no two riders share a card.
fn card_id(rider: u32) -> String {
    (1_000_000_000 + (u64::from(rider) * 2_654_435_761 + 40_503) % 9_000_000_000).to_string()
}

/// The taps must be in order of time. Rows that were uploaded twice come again at the end.
pub(crate) fn write_taps(path: &Path, day: &Day, clock: &Clock, seed: u64) -> Result<()> {
    let network = day.network;
    let times = clock.texts();
    let tap_id = tap_ids(day.date);
    let vehicles: Vec<_> = day.runs.iter().map(|run| run.vehicle.to_string()).collect();
    let mut random = Random::new(seed, Stream::Uploads(day.date), 0);
    let repeated = (0..day.taps.len()).filter(|_| random.chance(DOUBLE_UPLOADS));
    let mut writer =
        csv::WriterBuilder::new().buffer_capacity(1 << 18).from_path(path).in_file(path)?;
    let header = ["tap_id", "card_id", "time", "line_id", "vehicle_id", "stop_id"];
    writer.write_record(header).in_file(path)?;
    for index in (0..day.taps.len()).chain(repeated) {
        let tap = day.taps[index];
        let line = network.patterns[day.runs[tap.run as usize].pattern].line;
        let row = [
            &tap_id(index),
            &tap.rider.map(card_id).unwrap_or_default(),
            &times[tap.time as usize],
            &network.lines[line].id,
            &vehicles[tap.run as usize],
            &network.stops[tap.recorded].id,
        ];
        writer.write_record(row).in_file(path)?;
    }
    writer.flush().in_file(path)
}

pub(crate) fn write_positions(path: &Path, day: &Day, clock: &Clock, seed: u64) -> Result<()> {
    let write = || -> io::Result<()> {
        let mut file = io::BufWriter::new(GzEncoder::new(File::create(path)?, Compression::fast()));
        let times = clock.texts();
        let mut random = Random::new(seed, Stream::Positions(day.date), 0);
        writeln!(file, "vehicle_id,time,lat,lon")?;
        for run in &day.runs {
            let vehicle = run.vehicle;
            let end = run.times[run.times.len() - 1];
            for time in (run.times[0] - random.between(0, 29)..=end).step_by(POSITION_EVERY) {
                let Some(position) = position_at(day, run, time) else { continue };
                let [north, east] = [(); 2].map(|()| random.normal(POSITION_ERROR_METRES));
                let LatLon { lat, lon } = moved(position, north, east);
                writeln!(file, "{vehicle},{},{lat:.5},{lon:.5}", times[time as usize])?;
            }
        }
        file.into_inner()?.finish().map(drop)
    };
    write().in_file(path)
}

/// On the straight line between two stops, or standing at the second.
fn position_at(day: &Day, run: &Run, time: Seconds) -> Option<LatLon> {
    let calls = &day.network.patterns[run.pattern].stops;
    let stop = |position: usize| day.network.stops[calls[position].stop].position;
    let next = run.times.partition_point(|&left| left < time);
    let Some(last) = next.checked_sub(1) else { return stop(0) };
    let driving = run.times[next] - run.times[last] - DWELL;
    let done = (f64::from(time - run.times[last]) / f64::from(driving)).min(1.0);
    let (from, to) = (stop(last)?, stop(next)?);
    let east = (to.lon - from.lon + 180.0).rem_euclid(360.0) - 180.0;
    Some(LatLon { lat: from.lat + done * (to.lat - from.lat), lon: from.lon + done * east })
}

pub(crate) fn write_vehicles(path: &Path, vehicles: &BTreeSet<Vehicle>) -> Result<()> {
    let rows = vehicles.iter().map(|vehicle| format!("{vehicle},{}\n", vehicle.capacity));
    std::fs::write(path, format!("vehicle_id,capacity\n{}", rows.collect::<String>())).in_file(path)
}
