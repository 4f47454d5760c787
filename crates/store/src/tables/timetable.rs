//! The `trips`, `timings`, `services`, `service_dates` and `transfers` tables.

use rustc_hash::FxHashMap;

use super::network::{indexes, optional_indexes};
use super::{Columns, Rows};
use crate::layout::whole;
use crate::{Draft, StoredFiles};
use elbowroom_model::{
    LineIx, Network, PatternIx, Result, Service, ServiceIx, StopIx, StopTime, Timetable, TimingIx,
    Transfer, TransferRule, Trip,
};

/// With no timetable, the tables are written empty.
pub fn write_timetable(
    draft: &Draft,
    root: &str,
    network: &Network,
    timetable: Option<&Timetable>,
) -> Result<()> {
    let none = Timetable::default();
    let Timetable { services, trips, timings, transfers, stop_headsigns } =
        timetable.unwrap_or(&none);
    Columns::default()
        .int("trip_index", 0..trips.len() as i32)
        .text("trip_id", trips.iter().map(|trip| &trip.id))
        .text("pattern_id", trips.iter().map(|trip| &network.patterns[trip.pattern].id))
        .text("service_id", trips.iter().map(|trip| &services[trip.service].id))
        .int("start_seconds", trips.iter().map(|trip| trip.start))
        .int("timing_index", trips.iter().map(|trip| trip.timing.0 as i32))
        .text("headsign", trips.iter().map(|trip| &trip.headsign))
        .text("block_id", trips.iter().map(|trip| &trip.block))
        .flag("from_frequency", trips.iter().map(|trip| trip.from_frequency))
        .flag("headway_only", trips.iter().map(|trip| trip.is_headway_only))
        .flag("wheelchair", trips.iter().map(|trip| trip.wheelchair))
        .write(draft, &whole(root, "trips"))?;
    let times = || timings.iter().flatten();
    Columns::default()
        .int(
            "timing_index",
            (0..).zip(timings).flat_map(|(index, timing)| timing.iter().map(move |_| index)),
        )
        .int("position", timings.iter().flat_map(|timing| 0..timing.len() as i32))
        .long("stop_sequence", times().map(|time| i64::from(time.sequence)))
        .int("arrival_seconds", times().map(|time| time.arrival))
        .int("departure_seconds", times().map(|time| time.departure))
        .labels(
            "stop_headsign",
            stop_headsigns,
            times().map(|time| time.headsign.map(|sign| sign as usize)),
        )
        .write(draft, &whole(root, "timings"))?;
    Columns::default()
        .text("service_id", services.iter().map(|service| &service.id))
        .int("weekdays", services.iter().map(|service| i32::from(service.weekdays)))
        .date("first_date", services.iter().map(|service| service.first))
        .date("last_date", services.iter().map(|service| service.last))
        .write(draft, &whole(root, "services"))?;
    let exceptions = || {
        services.iter().flat_map(|service| {
            let added = service.added.iter().map(move |&date| (service, date, true));
            added.chain(service.removed.iter().map(move |&date| (service, date, false)))
        })
    };
    Columns::default()
        .text("service_id", exceptions().map(|(service, ..)| &service.id))
        .date("date", exceptions().map(|(_, date, _)| date))
        .flag("runs", exceptions().map(|(.., runs)| runs))
        .write(draft, &whole(root, "service_dates"))?;
    let stop_id = |stop: Option<StopIx>| stop.map_or("", |stop| &network.stops[stop].id);
    let line_id = |line: Option<LineIx>| line.map_or("", |line| &network.lines[line].id);
    Columns::default()
        .text("from_stop_id", transfers.iter().map(|transfer| stop_id(transfer.from_stop)))
        .text("to_stop_id", transfers.iter().map(|transfer| stop_id(transfer.to_stop)))
        .text("from_line_id", transfers.iter().map(|transfer| line_id(transfer.from_line)))
        .text("to_line_id", transfers.iter().map(|transfer| line_id(transfer.to_line)))
        .text(
            "from_trip_id",
            transfers.iter().map(|transfer| transfer.from_trip.as_deref().unwrap_or("")),
        )
        .text(
            "to_trip_id",
            transfers.iter().map(|transfer| transfer.to_trip.as_deref().unwrap_or("")),
        )
        .int("transfer_type", transfers.iter().map(|transfer| transfer.rule as i32))
        .int("seconds", transfers.iter().map(|transfer| transfer.seconds))
        .write(draft, &whole(root, "transfers"))
}

/// `None` for a network that has no timed trips.
pub fn read_timetable(
    stored: &impl StoredFiles,
    root: &str,
    network: &Network,
) -> Result<Option<Timetable>> {
    let table = |name| stored.rows(&whole(root, name), &[]);
    let trips = table("trips")?;
    if trips.is_empty() {
        return Ok(None);
    }
    let services = read_services(&table("services")?, &table("service_dates")?)?;
    let (timings, stop_headsigns) = read_timings(&table("timings")?)?;
    let trips = read_trips(&trips, network, &services, &timings)?;
    let transfers = read_transfers(&table("transfers")?, network)?;
    Ok(Some(Timetable { services, trips, timings, transfers, stop_headsigns }))
}

fn read_services(rows: &Rows, exceptions: &Rows) -> Result<Vec<Service>> {
    let id = rows.text("service_id")?;
    let weekdays = rows.ints("weekdays")?;
    let first = rows.dates("first_date")?;
    let last = rows.dates("last_date")?;
    let mut services: Vec<Service> = (0..rows.len())
        .map(|row| Service {
            id: id.get(row).to_owned(),
            weekdays: weekdays.value(row) as u8,
            first: first[row],
            last: last[row],
            ..Service::default()
        })
        .collect();
    let service = indexes(exceptions, "service_id", services.iter().map(|service| &service.id))?;
    let runs = exceptions.flags("runs")?;
    for (row, date) in exceptions.dates("date")?.into_iter().enumerate() {
        let service = &mut services[service[row]];
        if runs.value(row) { &mut service.added } else { &mut service.removed }.push(date);
    }
    Ok(services)
}

/// With the stops' headsigns, in the order in which they first come.
fn read_timings(rows: &Rows) -> Result<(Vec<Vec<StopTime>>, Vec<String>)> {
    let signs = rows.later_text("stop_headsign")?;
    let mut stop_headsigns = Vec::new();
    let mut sign_indexes = FxHashMap::default();
    let position = rows.ints("position")?;
    let sequence = rows.longs("stop_sequence")?;
    let arrival = rows.ints("arrival_seconds")?;
    let departure = rows.ints("departure_seconds")?;
    let mut timings: Vec<Vec<StopTime>> = Vec::new();
    for row in 0..rows.len() {
        let sign = signs.map(|signs| signs.get(row)).filter(|sign| !sign.is_empty());
        let headsign = sign.map(|sign| {
            *sign_indexes.entry(sign).or_insert_with(|| {
                stop_headsigns.push(sign.to_owned());
                stop_headsigns.len() as u32 - 1
            })
        });
        let time = StopTime {
            arrival: arrival.value(row),
            departure: departure.value(row),
            sequence: sequence.value(row) as u32,
            headsign,
        };
        match timings.last_mut() {
            Some(timing) if position.value(row) > 0 => timing.push(time),
            _ => timings.push(vec![time]),
        }
    }
    Ok((timings, stop_headsigns))
}

fn read_trips(
    rows: &Rows,
    network: &Network,
    services: &[Service],
    timings: &[Vec<StopTime>],
) -> Result<Vec<Trip>> {
    let id = rows.text("trip_id")?;
    let headsign = rows.text("headsign")?;
    let block = rows.text("block_id")?;
    let pattern = indexes(rows, "pattern_id", network.patterns.iter().map(|pattern| &pattern.id))?;
    let service = indexes(rows, "service_id", services.iter().map(|service| &service.id))?;
    let start = rows.ints("start_seconds")?;
    let timing = rows.ints("timing_index")?;
    let from_frequency = rows.flags("from_frequency")?;
    // The first release did not read `exact_times`, which few frequencies have.
    let headway_only =
        if rows.has("headway_only") { rows.flags("headway_only")? } else { from_frequency };
    let wheelchair = rows.later_flags("wheelchair")?;
    let trips = (0..rows.len()).map(|row| {
        let timing = timing.value(row) as usize;
        if timings.get(timing).map(Vec::len) != Some(network.patterns[pattern[row]].stops.len()) {
            return Err(rows.fault("a trip's timing does not fit its pattern"));
        }
        Ok(Trip {
            id: id.get(row).to_owned(),
            pattern: PatternIx::new(pattern[row]),
            service: ServiceIx::new(service[row]),
            start: start.value(row),
            timing: TimingIx::new(timing),
            headsign: headsign.get(row).to_owned(),
            block: block.get(row).to_owned(),
            from_frequency: from_frequency.value(row),
            is_headway_only: headway_only.value(row),
            wheelchair: wheelchair[row],
        })
    });
    trips.collect()
}

fn read_transfers(rows: &Rows, network: &Network) -> Result<Vec<Transfer>> {
    let stops = |column| optional_indexes(rows, column, network.stops.iter().map(|stop| &stop.id));
    let lines = |column| optional_indexes(rows, column, network.lines.iter().map(|line| &line.id));
    let from_stop = stops("from_stop_id")?;
    let to_stop = stops("to_stop_id")?;
    let from_line = lines("from_line_id")?;
    let to_line = lines("to_line_id")?;
    let from_trip = rows.text("from_trip_id")?;
    let to_trip = rows.text("to_trip_id")?;
    let code = rows.ints("transfer_type")?;
    let given = |id: &str| (!id.is_empty()).then(|| id.to_owned());
    let transfers = rows.ints("seconds")?.iter().enumerate().map(|(row, seconds)| {
        Ok(Transfer {
            from_stop: from_stop[row].map(StopIx::new),
            to_stop: to_stop[row].map(StopIx::new),
            from_line: from_line[row].map(LineIx::new),
            to_line: to_line[row].map(LineIx::new),
            from_trip: given(from_trip.get(row)),
            to_trip: given(to_trip.get(row)),
            rule: TransferRule::from_code(code.value(row))
                .ok_or_else(|| rows.fault("a transfer_type is unknown"))?,
            seconds,
        })
    });
    transfers.collect()
}
