//! GTFS Schedule, from a zip or a folder.

mod copy;
mod files;
mod patterns;
mod places;
mod services;
mod shapes;
mod speeds;
mod timings;
mod transfers;
mod trips;

use std::path::Path;

use elbowroom_model::Timezone;
use elbowroom_model::{Error, Network, Result, Timetable};

use super::Feed;
use crate::parse_timezone;
use crate::table::{Dialect, Named};
pub(super) use copy::copy;
use files::Files;

pub(super) fn read(path: &Path, dialect: &Dialect, timezone: Option<Timezone>) -> Result<Feed> {
    let mut files = Files::open(path, dialect)?;
    let timezone = choose_timezone(&mut files, timezone)?;
    let mut network = Network::default();
    let stops = places::read_stops(&mut files, &mut network.stops)?;
    let lines = places::read_routes(&mut files, &mut network.lines)?;
    let mut timetable = Timetable::default();
    let services = services::read(&mut files, &mut timetable.services)?;
    let mut trips = trips::read(&mut files, &lines, &services)?;
    let calls = trips::read_calls(&mut files, &trips, &stops, &mut timetable.stop_headsigns)?;
    trips::read_frequencies(&mut files, &mut trips)?;
    trips::make_stops_of_called_stations(&mut files, &mut network.stops, &calls);
    let shapes = shapes::read(&mut files);
    patterns::build(&mut files, &trips.list, &calls, &shapes, &mut network, &mut timetable);
    timetable.transfers = transfers::read(&mut files, &stops, &lines, &trips)?;
    let timetable = (!timetable.trips.is_empty()).then_some(timetable);
    Ok(Feed { network, timetable, timezone, warnings: files.warnings })
}

fn choose_timezone(files: &mut Files<'_>, given: Option<Timezone>) -> Result<Timezone> {
    let mut own = None;
    files.read_if_present(
        "agency.txt",
        Named::new(&[], &["agency_timezone", "agency_name"]),
        |row| {
            if own.is_none() && !row.text(0).is_empty() {
                own = Some(parse_timezone(row.text(0)).map_err(|cause| row.error(cause)));
            }
            Ok(())
        },
    )?;
    match (given, own) {
        (Some(given), Some(Ok(own))) if given != own && !keep_the_same_time(given, own) => {
            let note = format!("its time zone is {own}, but the pipeline file's {given} is used");
            files.warn("agency.txt", note);
            Ok(given)
        }
        (Some(given), _) => Ok(given),
        (None, Some(own)) => own,
        (None, None) => Err(Error::in_file(
            &files.label("agency.txt"),
            "there is no `agency_timezone`. Set `timezone` in the pipeline file",
        )),
    }
}

/// Whether two names, such as an old and a new one, are for the same clock.
pub(super) fn keep_the_same_time(first: Timezone, second: Timezone) -> bool {
    let noons = [(1, 15), (3, 20), (7, 15)]
        .map(|(month, day)| chrono::NaiveDate::from_ymd_opt(2024, month, day));
    let origin = elbowroom_model::gtfs_origin;
    noons.into_iter().flatten().all(|date| origin(date, first) == origin(date, second))
}
