//! The `profiles` and `forecasts` tables.
//!
//! Both end in the same columns, from `pattern_id` on, which shared code names as `profiles` does.

use super::network::indexes;
use super::{Columns, Rows};
use crate::layout::period_part;
use crate::schema::{forecasts, profiles};
use crate::{Draft, StoredFiles};
use elbowroom_model::{
    Calendar, DayType, Estimate, Forecast, Network, Period, Profile, Result, Source, Timetable,
};

/// The columns that hold an [`Estimate`].
const ESTIMATE: &[&str] = &[
    profiles::occupancy.name,
    profiles::runs.name,
    profiles::source.name,
    profiles::load_factor.name,
];

pub fn write_profile(
    draft: &Draft,
    root: &str,
    network: &Network,
    calendar: &Calendar,
    period: Period,
    profile: &Profile,
) -> Result<()> {
    let rows = profile.patterns.iter().map(Vec::len).sum();
    let columns = Columns::default()
        .repeated(profiles::day_type, period.day_type.name(), rows)
        .repeated(profiles::band, &calendar.band_name(period.band), rows);
    with_hops(columns, network, &profile.patterns, |pattern| pattern)
        .write(draft, &(root.to_owned() + &period_part(profiles::TABLE, calendar, period)))
}

pub fn read_profile(
    stored: &impl StoredFiles,
    network: &Network,
    calendar: &Calendar,
    period: Period,
) -> Result<Profile> {
    let rows = stored.rows(
        &period_part(profiles::TABLE, calendar, period),
        &[&[profiles::pattern_id.name], ESTIMATE].concat(),
    )?;
    let owners =
        indexes(&rows, profiles::pattern_id, network.patterns.iter().map(|pattern| &pattern.id))?;
    let hops = network.patterns.iter().map(|pattern| pattern.hops()).collect();
    Ok(Profile { patterns: read_hops(&rows, owners.into_iter(), hops)? })
}

/// With no timetable, pass an empty one: the table is written empty.
pub fn write_forecast(
    draft: &Draft,
    root: &str,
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
        .repeated(forecasts::day_type, day_type.name(), forecast.trips.iter().map(Vec::len).sum())
        .int(forecasts::trip_index, hops(&forecast.trips).map(|(trip, ..)| trip as i32))
        .labels(
            forecasts::trip_id,
            trips.iter().map(|trip| &trip.id),
            hops(&forecast.trips).map(|(trip, ..)| trip),
        )
        .int(forecasts::departure_seconds, departures);
    with_hops(columns, network, &forecast.trips, |trip| trips[trip].pattern.index())
        .write(draft, &forecast_part(root, day_type))
}

pub fn read_forecast(
    stored: &impl StoredFiles,
    network: &Network,
    timetable: &Timetable,
    day_type: DayType,
) -> Result<Forecast> {
    let rows = stored
        .rows(&forecast_part("", day_type), &[&[forecasts::trip_index.name], ESTIMATE].concat())?;
    let owners = rows.get(forecasts::trip_index)?.iter().map(|&trip| trip as usize);
    let hops = timetable.trips.iter().map(|trip| network.patterns[trip.pattern].hops()).collect();
    Ok(Forecast { trips: read_hops(&rows, owners, hops)? })
}

pub(super) fn forecast_part(root: &str, day_type: DayType) -> String {
    root.to_owned() + &forecasts::TABLE.part(day_type.name())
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
        .labels(profiles::pattern_id, network.patterns.iter().map(|pattern| &pattern.id), patterns)
        .int(profiles::position, hops(owners).map(|(_, at, _)| at as i32))
        .labels(profiles::stop_id, network.stops.iter().map(|stop| &stop.id), stops)
        .float(profiles::occupancy, hops(owners).map(|(.., hop)| hop.occupancy))
        .int(profiles::runs, hops(owners).map(|(.., hop)| hop.runs as i32))
        .labels(
            profiles::source,
            Source::ALL.map(Source::name),
            hops(owners).map(|(.., hop)| hop.source as usize),
        )
        .float(profiles::load_factor, hops(owners).map(|(.., hop)| hop.load_factor()))
}

fn read_hops(
    rows: &Rows,
    owners: impl Iterator<Item = usize>,
    hops: Vec<usize>,
) -> Result<Vec<Vec<Estimate>>> {
    let occupancy = rows.get(profiles::occupancy)?;
    let load_factor = rows.get(profiles::load_factor)?.unwrap_or(occupancy);
    let runs = rows.get(profiles::runs)?;
    let sources = rows.get(profiles::source)?;
    let misfit = || rows.fault("its hops do not fit the network");
    let mut estimates = vec![Vec::new(); hops.len()];
    for (row, (owner, source)) in owners.zip(sources.map(Source::from_name)).enumerate() {
        let of_owner: &mut Vec<Estimate> = estimates.get_mut(owner).ok_or_else(misfit)?;
        of_owner.reserve_exact(hops[owner].saturating_sub(of_owner.len()));
        let excess = load_factor[row] - occupancy[row];
        of_owner.push(Estimate {
            excess_thousandths: (excess * 1000.0).round() as u16,
            occupancy: occupancy[row],
            runs: runs[row] as u32,
            source: source.unwrap_or_default(),
        });
    }
    let whole =
        estimates.iter().zip(hops).all(|(found, hops)| found.is_empty() || found.len() == hops);
    whole.then_some(estimates).ok_or_else(misfit)
}
