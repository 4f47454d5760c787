//! stops.txt, routes.txt and transfers.txt.

use elbowroom_model::{Line, LineIx, Result, Stop, StopIx, StopKind, Transfer, TransferRule};
use rustc_hash::FxHashMap;

use super::files::Files;
use super::trips::{Call, Trips};
use crate::cells::{counted, number, shown, some_of, whole_number};
use crate::networks::Faults;
use crate::networks::geometry::place_stops;
use crate::table::Named;

pub type Indexes<Ix> = FxHashMap<String, Ix>;

pub fn read_stops(files: &mut Files<'_>, stops: &mut Vec<Stop>) -> Result<Indexes<StopIx>> {
    let optional = ["stop_name", "stop_code", "location_type", "parent_station"];
    let table = Named::new(&["stop_id", "stop_lat", "stop_lon"], &optional);
    let mut indexes = Indexes::default();
    let mut repeats = Faults::default();
    let mut given = Vec::new();
    let mut parents = Vec::new();
    let mut boarding_areas = Vec::new();
    files.read("stops.txt", table, |row| {
        let id = row.id(0).map(|_| row.text(0).to_owned())?;
        let parent = row.text(6).to_owned();
        let kind = match row.parsed(5, "a number from 0 to 4", whole_number)? {
            None | Some(0) => StopKind::Stop,
            Some(1) => StopKind::Station,
            Some(2) => StopKind::Entrance,
            Some(other) => {
                boarding_areas.extend((other == 4).then_some((id, parent)));
                return Ok(());
            }
        };
        if indexes.contains_key(&id) {
            repeats.add(|| row.error(format!("stop {} is listed again", shown(&id))));
            return Ok(());
        }
        indexes.insert(id.clone(), StopIx::new(stops.len()));
        given.push(row.decimal(1)?.zip(row.decimal(2)?));
        parents.push(parent);
        stops.push(Stop {
            id,
            name: row.text(3).into(),
            code: row.text(4).into(),
            kind,
            ..Stop::default()
        });
        Ok(())
    })?;
    for (index, parent) in parents.iter().enumerate() {
        let is_station = |at: &StopIx| stops[*at].kind == StopKind::Station && at.index() != index;
        let station = indexes.get(parent).copied().filter(is_station);
        if stops[index].name.is_empty() {
            let inherited = station.map(|at| &stops[at].name).filter(|name| !name.is_empty());
            stops[index].name = inherited.unwrap_or(&stops[index].id).clone();
        }
        given[index] = given[index].or_else(|| given[station?.index()]);
        stops[index].station = station.filter(|_| stops[index].kind != StopKind::Station);
    }
    for (id, platform) in boarding_areas {
        if let Some(&platform) = indexes.get(&platform) {
            indexes.entry(id).or_insert(platform);
        }
    }
    files.warnings.extend(repeats.warning("such row", "left out"));
    files.warnings.extend(place_stops(&files.label("stops.txt"), stops, &given)?);
    Ok(indexes)
}

/// Patterns call only at stops, so a station or an entrance at which trips call becomes one.
pub fn open_called_stations(files: &mut Files<'_>, stops: &mut [Stop], calls: &[Call]) {
    let mut opened = Vec::new();
    for call in calls {
        let stop = &mut stops[call.stop.index()];
        if stop.kind != StopKind::Stop {
            stop.kind = StopKind::Stop;
            opened.push(shown(&stop.id));
        }
    }
    if opened.is_empty() {
        return;
    }
    for index in 0..stops.len() {
        let station = stops[index].station;
        stops[index].station = station.filter(|at| stops[at.index()].kind == StopKind::Station);
    }
    let count = counted(opened.len() as u64, "station");
    let ids = some_of(opened, 5);
    files.warn("stop_times.txt", format!("trips call at {count}, read as plain stops: {ids}"));
}

pub fn read_routes(files: &mut Files<'_>, lines: &mut Vec<Line>) -> Result<Indexes<LineIx>> {
    let table = Named::new(&["route_id"], &["route_short_name", "route_long_name", "route_type"]);
    let mut indexes = Indexes::default();
    let mut repeats = Faults::default();
    files.read("routes.txt", table, |row| {
        let id = row.id(0).map(|_| row.text(0))?;
        if indexes.contains_key(id) {
            repeats.add(|| row.error(format!("route {} is listed again", shown(id))));
            return Ok(());
        }
        indexes.insert(id.to_owned(), LineIx::new(lines.len()));
        let name = [row.text(1), row.text(2)].into_iter().find(|name| !name.is_empty());
        lines.push(Line {
            id: id.into(),
            name: name.unwrap_or(id).into(),
            long_name: row.text(2).into(),
            route_type: whole_number(row.text(3)).and_then(|code| code.try_into().ok()),
        });
        Ok(())
    })?;
    files.warnings.extend(repeats.warning("such row", "left out"));
    Ok(indexes)
}

pub fn read_transfers(
    files: &mut Files<'_>,
    stops: &Indexes<StopIx>,
    lines: &Indexes<LineIx>,
    trips: &Trips,
) -> Result<Vec<Transfer>> {
    let columns = [
        "from_stop_id",
        "to_stop_id",
        "from_route_id",
        "to_route_id",
        "from_trip_id",
        "to_trip_id",
        "transfer_type",
        "min_transfer_time",
    ];
    /// The outer `None` is an id that the feed does not have; the inner one, no id.
    fn find<Ix: Copy>(indexes: &Indexes<Ix>, id: &str) -> Option<Option<Ix>> {
        if id.is_empty() { Some(None) } else { indexes.get(id).map(|&index| Some(index)) }
    }
    let mut transfers = Vec::new();
    let mut unknown = Faults::default();
    files.read_if_present("transfers.txt", Named::new(&[], &columns), |row| {
        let code = row.parsed(6, "a number from 0 to 5", whole_number)?.unwrap_or(0);
        let seconds = row.parsed(7, "a number of seconds", number)?;
        let trip = |id: &str| Some(find(&trips.indexes, id)?.map(|_| id.to_owned()));
        let transfer = || {
            Some(Transfer {
                from_stop: find(stops, row.text(0))?,
                to_stop: find(stops, row.text(1))?,
                from_line: find(lines, row.text(2))?,
                to_line: find(lines, row.text(3))?,
                from_trip: trip(row.text(4))?,
                to_trip: trip(row.text(5))?,
                rule: TransferRule::from_code(code.try_into().ok()?)?,
                seconds: seconds.map(|seconds| seconds.clamp(0.0, 86_400.0).ceil() as i32),
            })
        };
        match transfer() {
            Some(transfer) => transfers.push(transfer),
            None => unknown.add(|| row.error("its stop, route, trip or type is unknown")),
        }
        Ok(())
    })?;
    files.warnings.extend(unknown.warning("such row", "left out"));
    Ok(transfers)
}
