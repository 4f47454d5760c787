//! What to tell a person who gets no journey, or a doubtful one.

use chrono::{NaiveDate, NaiveDateTime};
use elbowroom_model::Timezone;
use elbowroom_model::{HOUR, gtfs_origin, instant_of};

use super::answer::Journey;
use super::query::{HORIZON, PlanOptions};
use super::timetable::Transit;
use crate::shared::data::Data;
use crate::shared::places::Place;
use crate::{Error, Result};

/// Refuses a time outside the feed. The night after its last date counts while trips still run.
pub(crate) fn check_date(
    transit: &Transit,
    local: NaiveDateTime,
    timezone: Timezone,
) -> Result<()> {
    let Some((first, last)) = transit.dates else {
        return Err(Error::bad_query(
            "the timetable's calendars run no trip on any date; load a feed with service, or use \
             `route`, which needs no timetable",
        ));
    };
    let still_running = || {
        instant_of(local, timezone) <= gtfs_origin(last, timezone) + i64::from(transit.latest_end)
    };
    if local.date() >= first && (local.date() <= last || still_running()) {
        return Ok(());
    }
    Err(Error::bad_query(format!(
        "the timetable runs from {first} to {last}, and does not cover {}; ask for a time in that \
         range, such as {first}T08:00, load a feed that covers the date, or use `route`",
        local.date()
    )))
}

pub(crate) fn no_journey(
    data: &Data,
    transit: &Transit,
    places: [&Place; 2],
    date: NaiveDate,
    options: &PlanOptions,
) -> String {
    let walking = &data.rules().walking;
    let timetable = &transit.timetable;
    if let Some(reason) = places.iter().find_map(|place| data.places.out_of_reach(place, walking)) {
        return reason;
    }
    let mut reason = format!(
        "no journey from {} to {} {} within {} hours",
        places[0].name,
        places[1].name,
        if options.arrive_by { "leaves" } else { "arrives" },
        HORIZON / HOUR
    );
    if let Some(most) = options.max_transfers {
        reason += &format!(" with at most {most} transfer{}", if most == 1 { "" } else { "s" });
    }
    let is_unserved = |place: &&Place| {
        place.position.is_none()
            && place.stops.iter().all(|&stop| transit.nodes_at(stop).is_empty())
    };
    if let Some(place) = places.into_iter().find(is_unserved) {
        reason += &format!("; no timed trip calls at {}", place.name);
    } else if !timetable.services.iter().any(|service| service.runs_on(date)) {
        reason += &format!("; the timetable has no service on {date}");
    }
    reason
}

pub(crate) fn warnings(journeys: &[Journey]) -> Vec<String> {
    let mut warnings = Vec::new();
    for full in journeys.iter().flat_map(Journey::rides).filter(|leg| leg.ride.degree == 0.0) {
        let warning = format!(
            "line {} at {} is forecast to be full (degree 0), so there may be no room to board",
            full.ride.line_name,
            full.departure.format("%H:%M")
        );
        if !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }
    warnings
}
