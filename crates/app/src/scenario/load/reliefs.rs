//! A second bus at the very times of another.
//!
//! The reader of feeds counts a trip that is listed twice only once: it moves the copy to a service
//! of its own, named `SERVICE~N`, that lacks the dates they share. In an edited feed, though, a few
//! new copies are relief buses, which are what the user wants to try.

use elbowroom_input::Feed;
use elbowroom_model::{ServiceIx, Timetable};
use rustc_hash::FxHashMap;

/// With one copy in this many trips or more, the feed was merged badly and not edited.
const TRIPS_A_COPY: usize = 3;
/// What the reader's warning of copies says.
const WARNING: &str = "listed twice";

/// Lets the new feed's copies of trips run, unless the day's own timetable had copies too.
pub(crate) fn restore_reliefs(feed: &mut Feed, day: Option<&Timetable>) {
    let Some(timetable) = &mut feed.timetable else { return };
    let listed = listed_services(timetable);
    let copies = timetable.trips.iter().filter(|trip| listed.contains_key(&trip.service)).count();
    let is_few = TRIPS_A_COPY * copies < timetable.trips.len().max(TRIPS_A_COPY + 1);
    if is_few && day.is_some_and(|day| listed_services(day).is_empty()) {
        for trip in &mut timetable.trips {
            trip.service = listed.get(&trip.service).copied().unwrap_or(trip.service);
        }
        feed.warnings.retain(|warning| !warning.contains(WARNING));
    }
}

/// For each service that the reader made for copies, the one that the feed lists them under.
fn listed_services(timetable: &Timetable) -> FxHashMap<ServiceIx, ServiceIx> {
    let ids = || timetable.services.iter().map(|service| &*service.id).zip((0..).map(ServiceIx));
    let by_id = FxHashMap::from_iter(ids());
    ids().filter_map(|(id, made)| Some((made, *by_id.get(id.rsplit_once('~')?.0)?))).collect()
}
