//! A second bus at the very times of another.
//!
//! The reader of feeds counts a trip that is listed twice only once. In an edited feed, though, a
//! few new copies are relief buses, which are what the user wants to try.

use elbowroom_input::{Feed, doubles_in, restore_doubles};
use elbowroom_model::Timetable;

/// With one copy in this many trips or more, the feed was merged badly and not edited.
const TRIPS_A_COPY: usize = 3;

/// Lets the new feed's copies of trips run, unless the day's own timetable had copies too.
pub(crate) fn restore_reliefs(feed: &mut Feed, day: Option<&Timetable>) {
    let Some(timetable) = &feed.timetable else { return };
    let is_few = TRIPS_A_COPY * doubles_in(timetable) < timetable.trips.len().max(TRIPS_A_COPY + 1);
    if is_few && day.is_some_and(|day| doubles_in(day) == 0) {
        restore_doubles(feed);
    }
}
