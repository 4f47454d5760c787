//! One version of the feed, as a folder of GTFS files.

use std::fs;
use std::path::Path;

use chrono::NaiveDate;
use elbowroom_model::{
    Context, LineIx, Network, Result, StopIx, StopKind, Timetable, Timezone, clock_time,
};

use super::versions::Version;
use crate::files::write_table;
use crate::folder::PUBLISHER;

const URL: &str = "https://example.org";

pub(super) fn write(folder: &Path, version: &Version, timezone: Timezone) -> Result<()> {
    let Version { network, timetable, first, last, .. } = version;
    fs::create_dir_all(folder).in_file(folder)?;
    write_table(
        &folder.join("feed_info.txt"),
        "feed_publisher_name,feed_publisher_url,feed_lang,feed_start_date,feed_end_date,feed_version",
        [[PUBLISHER, URL, "en", &date(*first), &date(*last), &version.name()]],
    )?;
    write_table(
        &folder.join("agency.txt"),
        "agency_id,agency_name,agency_url,agency_timezone",
        [["simulated", PUBLISHER, URL, timezone.name()]],
    )?;
    write_places(folder, network)?;
    write_services(folder, timetable)?;
    write_trips(folder, network, timetable)?;
    write_shapes(folder, network)?;
    write_transfers(folder, network, timetable)
}

fn write_places(folder: &Path, network: &Network) -> Result<()> {
    let stops = network.stops.iter().map(|stop| {
        let location_type = match stop.kind {
            StopKind::Stop => "0",
            StopKind::Station => "1",
            StopKind::Entrance => "2",
        };
        [
            stop.id.clone(),
            stop.code.clone(),
            stop.name.clone(),
            or_blank(stop.position.map(|at| at.lat)),
            or_blank(stop.position.map(|at| at.lon)),
            location_type.to_owned(),
            or_blank(stop.station.map(|station| &network.stops[station].id)),
            wheelchair(stop.wheelchair),
        ]
    });
    write_table(
        &folder.join("stops.txt"),
        "stop_id,stop_code,stop_name,stop_lat,stop_lon,location_type,parent_station,wheelchair_boarding",
        stops,
    )?;
    let routes = network.lines.iter().map(|line| {
        let route_type = line.route_type.unwrap_or(line.mode().route_type()).to_string();
        [line.id.clone(), line.name.clone(), line.long_name.clone(), route_type]
    });
    let header = "route_id,route_short_name,route_long_name,route_type";
    write_table(&folder.join("routes.txt"), header, routes)
}

fn write_services(folder: &Path, timetable: &Timetable) -> Result<()> {
    let weeks = timetable.services.iter().map(|service| {
        let days = (0..7).map(|day| (service.weekdays >> day & 1).to_string());
        [service.id.clone()].into_iter().chain(days).chain([service.first, service.last].map(date))
    });
    write_table(
        &folder.join("calendar.txt"),
        "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date",
        weeks,
    )?;
    let exceptions = timetable.services.iter().flat_map(|service| {
        let added = service.added.iter().map(|&day| (day, "1"));
        let all = added.chain(service.removed.iter().map(|&day| (day, "2")));
        all.map(|(day, exception)| [service.id.clone(), date(day), exception.to_owned()])
    });
    write_table(&folder.join("calendar_dates.txt"), "service_id,date,exception_type", exceptions)
}

fn write_trips(folder: &Path, network: &Network, timetable: &Timetable) -> Result<()> {
    let trips = timetable.trips.iter().map(|trip| {
        let pattern = &network.patterns[trip.pattern];
        [
            network.lines[pattern.line].id.clone(),
            timetable.services[trip.service].id.clone(),
            trip.id.clone(),
            trip.headsign.clone(),
            pattern.direction.clone(),
            trip.block.clone(),
            or_blank((!pattern.bends.is_empty()).then_some(trip.pattern.0)),
            wheelchair(trip.wheelchair),
        ]
    });
    write_table(
        &folder.join("trips.txt"),
        "route_id,service_id,trip_id,trip_headsign,direction_id,block_id,shape_id,wheelchair_accessible",
        trips,
    )?;
    let stop_times = timetable.trips.iter().flat_map(|trip| {
        let calls =
            network.patterns[trip.pattern].stops.iter().zip(&timetable.timings[trip.timing]);
        calls.zip(1..).map(|((call, time), sequence): (_, u32)| {
            [
                trip.id.clone(),
                clock_time(trip.start + time.arrival),
                clock_time(trip.start + time.departure),
                network.stops[call.stop].id.clone(),
                sequence.to_string(),
                or_blank(time.headsign.map(|sign| &timetable.stop_headsigns[sign as usize])),
                or_blank((!call.can_board).then_some(1)),
                or_blank((!call.can_alight).then_some(1)),
            ]
        })
    });
    write_table(
        &folder.join("stop_times.txt"),
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence,stop_headsign,pickup_type,drop_off_type",
        stop_times,
    )
}

/// A pattern's shape has the pattern's index for its id.
fn write_shapes(folder: &Path, network: &Network) -> Result<()> {
    let shaped = network.patterns.iter().enumerate().filter(|(_, own)| !own.bends.is_empty());
    let points = shaped.flat_map(|(index, pattern)| {
        let points = network.way(pattern, 0..pattern.hops()).into_iter().enumerate();
        points.map(move |(sequence, at)| {
            let [lat, lon] = [at.lat, at.lon].map(|degrees| format!("{degrees:.6}"));
            [index.to_string(), lat, lon, sequence.to_string()]
        })
    });
    let header = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence";
    write_if_any(&folder.join("shapes.txt"), header, points)
}

fn write_transfers(folder: &Path, network: &Network, timetable: &Timetable) -> Result<()> {
    let stop = |stop: Option<StopIx>| or_blank(stop.map(|stop| &network.stops[stop].id));
    let line = |line: Option<LineIx>| or_blank(line.map(|line| &network.lines[line].id));
    let rules = timetable.transfers.iter().map(|rule| {
        [
            stop(rule.from_stop),
            stop(rule.to_stop),
            line(rule.from_line),
            line(rule.to_line),
            (rule.rule as u8).to_string(),
            or_blank(rule.seconds),
        ]
    });
    let header =
        "from_stop_id,to_stop_id,from_route_id,to_route_id,transfer_type,min_transfer_time";
    write_if_any(&folder.join("transfers.txt"), header, rules)
}

fn write_if_any<const COLUMNS: usize>(
    path: &Path,
    header: &str,
    rows: impl Iterator<Item = [String; COLUMNS]>,
) -> Result<()> {
    let mut rows = rows.peekable();
    if rows.peek().is_some() { write_table(path, header, rows) } else { Ok(()) }
}

fn date(date: NaiveDate) -> String {
    date.format("%Y%m%d").to_string()
}

fn wheelchair(is_taken: Option<bool>) -> String {
    or_blank(is_taken.map(|is_taken| if is_taken { 1 } else { 2 }))
}

fn or_blank(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
