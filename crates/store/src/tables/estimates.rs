//! The `profiles` and `forecasts` tables.

use super::network::indexes;
use super::{Columns, Rows};
use crate::layout::period_part;
use crate::{Draft, StoredFiles};
use elbowroom_model::{
    Calendar, DayType, Estimate, Forecast, Network, Period, Profile, Result, Source, Timetable,
};

pub fn write_profile(
    draft: &Draft,
    network: &Network,
    calendar: &Calendar,
    period: Period,
    profile: &Profile,
) -> Result<()> {
    let rows = profile.patterns.iter().map(Vec::len).sum();
    let columns = Columns::default().repeated("day_type", period.day_type.name(), rows).repeated(
        "band",
        &calendar.band_name(period.band),
        rows,
    );
    with_hops(columns, network, &profile.patterns, |pattern| pattern)
        .write(draft, &period_part("profiles", calendar, period))
}

pub fn read_profile(
    stored: &impl StoredFiles,
    network: &Network,
    calendar: &Calendar,
    period: Period,
) -> Result<Profile> {
    let rows = stored.rows(
        &period_part("profiles", calendar, period),
        &["pattern_id", "occupancy", "runs", "source", "load_factor"],
    )?;
    let owners = indexes(&rows, "pattern_id", network.patterns.iter().map(|pattern| &pattern.id))?;
    let hops = network.patterns.iter().map(|pattern| pattern.hops()).collect();
    Ok(Profile { patterns: read_hops(&rows, owners.into_iter(), hops)? })
}

/// With no timetable, pass an empty one: the table is written empty.
pub fn write_forecast(
    draft: &Draft,
    network: &Network,
    timetable: &Timetable,
    day_type: DayType,
    forecast: &Forecast,
) -> Result<()> {
    let trips = &timetable.trips;
    let departures = hops(&forecast.trips).map(|(trip, at, _)| {
        trips[trip].start + timetable.timings[trips[trip].timing][at].departure
    });
    let columns = Columns::default()
        .repeated("day_type", day_type.name(), forecast.trips.iter().map(Vec::len).sum())
        .int("trip_index", hops(&forecast.trips).map(|(trip, ..)| trip as i32))
        .labels(
            "trip_id",
            trips.iter().map(|trip| &trip.id),
            hops(&forecast.trips).map(|(trip, ..)| trip),
        )
        .int("departure_seconds", departures);
    with_hops(columns, network, &forecast.trips, |trip| trips[trip].pattern.index())
        .write(draft, &forecast_part(day_type))
}

pub fn read_forecast(
    stored: &impl StoredFiles,
    network: &Network,
    timetable: &Timetable,
    day_type: DayType,
) -> Result<Forecast> {
    let rows = stored.rows(
        &forecast_part(day_type),
        &["trip_index", "occupancy", "runs", "source", "load_factor"],
    )?;
    let owners = rows.ints("trip_index")?.values().iter().map(|&trip| trip as usize);
    let hops = timetable.trips.iter().map(|trip| network.patterns[trip.pattern].hops()).collect();
    Ok(Forecast { trips: read_hops(&rows, owners, hops)? })
}

fn forecast_part(day_type: DayType) -> String {
    format!("forecasts/{}.parquet", day_type.name())
}

/// Each hop with its owner, which is a pattern or a trip, and its position.
fn hops(owners: &[Vec<Estimate>]) -> impl Iterator<Item = (usize, usize, &Estimate)> {
    let owners = owners.iter().enumerate();
    owners.flat_map(|(owner, hops)| hops.iter().enumerate().map(move |(at, hop)| (owner, at, hop)))
}

fn with_hops(
    columns: Columns,
    network: &Network,
    owners: &[Vec<Estimate>],
    pattern_of: impl Fn(usize) -> usize,
) -> Columns {
    let stops = hops(owners)
        .map(|(owner, at, _)| network.patterns[pattern_of(owner)].stops[at].stop.index());
    let patterns = hops(owners).map(|(owner, ..)| pattern_of(owner));
    columns
        .labels("pattern_id", network.patterns.iter().map(|pattern| &pattern.id), patterns)
        .int("position", hops(owners).map(|(_, at, _)| at as i32))
        .labels("stop_id", network.stops.iter().map(|stop| &stop.id), stops)
        .float("occupancy", hops(owners).map(|(.., hop)| hop.occupancy))
        .int("runs", hops(owners).map(|(.., hop)| hop.runs as i32))
        .labels(
            "source",
            Source::ALL.map(Source::name),
            hops(owners).map(|(.., hop)| hop.source as usize),
        )
        .float("load_factor", hops(owners).map(|(.., hop)| hop.load_factor()))
}

fn read_hops(
    rows: &Rows,
    owners: impl Iterator<Item = usize>,
    hops: Vec<usize>,
) -> Result<Vec<Vec<Estimate>>> {
    let occupancy = rows.floats("occupancy")?;
    // The first release wrote none.
    let load_factor = if rows.has("load_factor") { rows.floats("load_factor")? } else { occupancy };
    let runs = rows.ints("runs")?;
    let sources = rows.text("source")?;
    let misfit = || rows.fault("its hops do not fit the network");
    let mut estimates = vec![Vec::new(); hops.len()];
    for (row, (owner, source)) in owners.zip(sources.map(Source::from_name)).enumerate() {
        let of_owner: &mut Vec<Estimate> = estimates.get_mut(owner).ok_or_else(misfit)?;
        of_owner.reserve_exact(hops[owner].saturating_sub(of_owner.len()));
        let excess = load_factor.value(row) - occupancy.value(row);
        of_owner.push(Estimate {
            excess_thousandths: (excess * 1000.0).round() as u16,
            occupancy: occupancy.value(row),
            runs: runs.value(row) as u32,
            source: source.unwrap_or_default(),
        });
    }
    let whole =
        estimates.iter().zip(hops).all(|(found, hops)| found.is_empty() || found.len() == hops);
    whole.then_some(estimates).ok_or_else(misfit)
}
