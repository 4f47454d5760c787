//! The `stops`, `lines`, `patterns` and `shapes` tables.

use arrow::array::Array;
use rustc_hash::FxHashMap;

use super::{Columns, Rows};
use crate::layout::whole;
use crate::{Draft, StoredFiles};
use elbowroom_model::{
    LatLon, Line, LineIx, Network, Pattern, PatternStop, Result, Stop, StopIx, StopKind,
};

const KINDS: [(&str, StopKind); 3] =
    [("stop", StopKind::Stop), ("station", StopKind::Station), ("entrance", StopKind::Entrance)];

/// `root` is empty for the public tables, or a folder that ends in `/`.
pub fn write_network(draft: &Draft, root: &str, network: &Network) -> Result<()> {
    let Network { stops, lines, patterns } = network;
    Columns::default()
        .text("stop_id", stops.iter().map(|stop| &stop.id))
        .text("stop_name", stops.iter().map(|stop| &stop.name))
        .float("lat", stops.iter().map(|stop| stop.position.map(|at| at.lat)))
        .float("lon", stops.iter().map(|stop| stop.position.map(|at| at.lon)))
        .text("stop_code", stops.iter().map(|stop| &stop.code))
        .text("kind", stops.iter().map(|stop| KINDS[stop.kind as usize].0))
        .text("station_id", stops.iter().map(|stop| stop.station.map_or("", |at| &stops[at].id)))
        .text("feed", stops.iter().map(|stop| &stop.feed))
        .flag("wheelchair", stops.iter().map(|stop| stop.wheelchair))
        .write(draft, &whole(root, "stops"))?;
    Columns::default()
        .text("line_id", lines.iter().map(|line| &line.id))
        .text("line_name", lines.iter().map(|line| &line.name))
        .text("long_name", lines.iter().map(|line| &line.long_name))
        .int("route_type", lines.iter().map(|line| line.route_type))
        .text("mode", lines.iter().map(|line| line.mode().name()))
        .text("feed", lines.iter().map(|line| &line.feed))
        .write(draft, &whole(root, "lines"))?;
    write_shapes(draft, root, patterns)?;
    let calls = || {
        patterns.iter().flat_map(|pattern| {
            pattern.stops.iter().enumerate().map(move |(at, call)| (pattern, at, call))
        })
    };
    let of_hop = |figure: fn(&PatternStop) -> f64| {
        calls().map(move |(pattern, at, call)| (at < pattern.hops()).then(|| figure(call)))
    };
    Columns::default()
        .text("pattern_id", calls().map(|(pattern, ..)| &pattern.id))
        .text("line_id", calls().map(|(pattern, ..)| &lines[pattern.line].id))
        .text("line_name", calls().map(|(pattern, ..)| &lines[pattern.line].name))
        .text("direction", calls().map(|(pattern, ..)| &pattern.direction))
        .int("position", calls().map(|(_, at, _)| at as i32))
        .text("stop_id", calls().map(|(.., call)| &stops[call.stop].id))
        .text("headsign", calls().map(|(pattern, ..)| &pattern.headsign))
        .flag("can_board", calls().map(|(.., call)| call.can_board))
        .flag("can_alight", calls().map(|(.., call)| call.can_alight))
        .float("metres", of_hop(|call| call.metres))
        .float("minutes", of_hop(|call| call.minutes))
        .float("assumed_occupancy", calls().map(|(.., call)| call.occupancy))
        .text(
            "stop_headsign",
            calls().map(|(pattern, at, _)| pattern.stop_headsigns.get(at).map_or("", |sign| sign)),
        )
        .write(draft, &whole(root, "patterns"))
}

fn write_shapes(draft: &Draft, root: &str, patterns: &[Pattern]) -> Result<()> {
    let hops = patterns
        .iter()
        .enumerate()
        .flat_map(|(index, pattern)| (0..).zip(&pattern.bends).map(move |hop| (index, hop)));
    let bends = hops.flat_map(|(pattern, (position, bends))| {
        (0..).zip(bends).map(move |(bend, at)| (pattern, position, bend, at))
    });
    Columns::default()
        .labels(
            "pattern_id",
            patterns.iter().map(|pattern| &pattern.id),
            bends.clone().map(|(pattern, ..)| pattern),
        )
        .int::<i32>("position", bends.clone().map(|(_, position, ..)| position))
        .int::<i32>("bend", bends.clone().map(|(.., bend, _)| bend))
        .float("lat", bends.clone().map(|(.., at)| at.lat))
        .float("lon", bends.map(|(.., at)| at.lon))
        .write(draft, &whole(root, "shapes"))
}

fn read_shapes(rows: &Rows, patterns: &mut [Pattern]) -> Result<()> {
    let owners = indexes(rows, "pattern_id", patterns.iter().map(|pattern| &pattern.id))?;
    let (position, lat, lon) = (rows.ints("position")?, rows.floats("lat")?, rows.floats("lon")?);
    for (row, owner) in owners.into_iter().enumerate() {
        let pattern = &mut patterns[owner];
        pattern.bends.resize(pattern.hops(), Vec::new());
        let hop = pattern.bends.get_mut(position.value(row) as usize);
        hop.ok_or_else(|| rows.fault("a position is not in its pattern"))?
            .push(LatLon { lat: lat.value(row), lon: lon.value(row) });
    }
    Ok(())
}

pub fn read_network(stored: &impl StoredFiles, root: &str) -> Result<Network> {
    let stops = read_stops(&stored.rows(&whole(root, "stops"), &[])?)?;
    let lines = read_lines(&stored.rows(&whole(root, "lines"), &[])?)?;
    let mut patterns = read_patterns(&stored.rows(&whole(root, "patterns"), &[])?, &stops, &lines)?;
    // The first release wrote none.
    for name in stored.names(&whole(root, "shapes")) {
        read_shapes(&stored.rows(&name, &[])?, &mut patterns)?;
    }
    Ok(Network { stops, lines, patterns })
}

/// The index that each row's id has among `ids`; `None` for null.
pub(super) fn optional_indexes<'a>(
    rows: &Rows,
    column: &str,
    ids: impl Iterator<Item = &'a String>,
) -> Result<Vec<Option<usize>>> {
    let known: FxHashMap<&str, usize> = ids.map(String::as_str).zip(0..).collect();
    Ok(rows.text(column)?.map(|id| known.get(id).copied()).collect())
}

/// The index that each row's id has among `ids`.
pub(super) fn indexes<'a>(
    rows: &Rows,
    column: &str,
    ids: impl Iterator<Item = &'a String>,
) -> Result<Vec<usize>> {
    let found = optional_indexes(rows, column, ids)?.into_iter().collect::<Option<_>>();
    found.ok_or_else(|| rows.fault(format!("a {column} is not in the network")))
}

fn read_stops(rows: &Rows) -> Result<Vec<Stop>> {
    let id = rows.text("stop_id")?;
    let name = rows.text("stop_name")?;
    let code = rows.text("stop_code")?;
    let lat = rows.floats("lat")?;
    let lon = rows.floats("lon")?;
    let feed = rows.later_text("feed")?;
    let wheelchair = rows.later_flags("wheelchair")?;
    let kinds = rows.text("kind")?;
    let kinds = kinds.map(|name| KINDS.iter().find(|kind| kind.0 == name).map(|kind| kind.1));
    let mut stops: Vec<Stop> = kinds
        .enumerate()
        .map(|(row, kind)| Stop {
            id: id.get(row).to_owned(),
            name: name.get(row).to_owned(),
            code: code.get(row).to_owned(),
            position: lat
                .is_valid(row)
                .then(|| LatLon { lat: lat.value(row), lon: lon.value(row) }),
            kind: kind.unwrap_or_default(),
            station: None,
            feed: feed.map_or("", |feed| feed.get(row)).to_owned(),
            wheelchair: wheelchair[row],
        })
        .collect();
    let stations = optional_indexes(rows, "station_id", stops.iter().map(|stop| &stop.id))?;
    for (stop, station) in stops.iter_mut().zip(stations) {
        stop.station = station.map(StopIx::new);
    }
    Ok(stops)
}

fn read_lines(rows: &Rows) -> Result<Vec<Line>> {
    let id = rows.text("line_id")?;
    let name = rows.text("line_name")?;
    let long_name = rows.text("long_name")?;
    let feed = rows.later_text("feed")?;
    let lines = rows.ints("route_type")?.iter().enumerate().map(|(row, route_type)| Line {
        id: id.get(row).to_owned(),
        name: name.get(row).to_owned(),
        long_name: long_name.get(row).to_owned(),
        route_type,
        feed: feed.map_or("", |feed| feed.get(row)).to_owned(),
    });
    Ok(lines.collect())
}

fn read_patterns(rows: &Rows, stops: &[Stop], lines: &[Line]) -> Result<Vec<Pattern>> {
    let id = rows.text("pattern_id")?;
    let direction = rows.text("direction")?;
    let headsign = rows.text("headsign")?;
    let signs = rows.later_text("stop_headsign")?;
    let line = indexes(rows, "line_id", lines.iter().map(|line| &line.id))?;
    let stop = indexes(rows, "stop_id", stops.iter().map(|stop| &stop.id))?;
    let can_board = rows.flags("can_board")?;
    let can_alight = rows.flags("can_alight")?;
    let hops = rows
        .floats("metres")?
        .iter()
        .zip(rows.floats("minutes")?)
        .zip(rows.floats("assumed_occupancy")?);
    let mut patterns: Vec<Pattern> = Vec::new();
    for (row, ((metres, minutes), occupancy)) in hops.enumerate() {
        let call = PatternStop {
            stop: StopIx::new(stop[row]),
            can_board: can_board.value(row),
            can_alight: can_alight.value(row),
            metres: metres.unwrap_or(0.0),
            minutes: minutes.unwrap_or(0.0),
            occupancy,
        };
        match patterns.last_mut() {
            Some(pattern) if pattern.id == id.get(row) => pattern.stops.push(call),
            _ => patterns.push(Pattern {
                id: id.get(row).to_owned(),
                line: LineIx::new(line[row]),
                direction: direction.get(row).to_owned(),
                headsign: headsign.get(row).to_owned(),
                stop_headsigns: Vec::new(),
                stops: vec![call],
                bends: Vec::new(),
            }),
        }
        let sign = signs.map_or("", |signs| signs.get(row));
        if let Some(pattern) = patterns.last_mut().filter(|_| !sign.is_empty()) {
            pattern.stop_headsigns.resize(pattern.stops.len() - 1, String::new());
            pattern.stop_headsigns.push(sign.to_owned());
        }
    }
    Ok(patterns)
}
