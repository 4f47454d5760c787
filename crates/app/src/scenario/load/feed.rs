//! The feed to try, as an edited timetable.

use chrono::NaiveDate;
use elbowroom_input::Feed;
use elbowroom_model::spelling::option;
use elbowroom_model::{Error, Gait, Network, Result, StreetWalks, Streets, Timetable, Walks};
use elbowroom_scenario::{EditedTimetable, Schedule};
use elbowroom_store::Snapshot;
use elbowroom_store::tables::read_streets;

/// Fails unless the feed has trips on that date.
pub(crate) fn edited_timetable(
    Feed { network, timetable, .. }: Feed,
    date: NaiveDate,
    snapshot: &Snapshot,
) -> Result<EditedTimetable> {
    let timetable = timetable.unwrap_or_default();
    if !Schedule::new(&network, &timetable, date).has_trips() {
        return Err(no_trips(&timetable, date));
    }
    let walks = walks(&network, snapshot)?.into();
    Ok(EditedTimetable { network: network.into(), walks, timetable: timetable.into(), date })
}

/// Between the new stops, by the snapshot's rules and on its streets.
fn walks(network: &Network, snapshot: &Snapshot) -> Result<Walks> {
    let walking = &snapshot.rules().walking;
    let map = read_streets(snapshot)?;
    let on_streets = match map.segments.is_empty() {
        true => StreetWalks::default(),
        false => StreetWalks::new(&Streets::new(map), network, walking.radius_metres, Gait::OnFoot),
    };
    Ok(Walks::on_streets(network, walking, &on_streets))
}

fn no_trips(timetable: &Timetable, date: NaiveDate) -> Error {
    Error::new(match timetable.date_range() {
        Some((first, last)) => format!(
            "the new feed has no trips on {date}; name a like day from {first} to {last} with {}",
            option("feed_date")
        ),
        None => "the new feed has no timed trips; give one with stop_times.txt and a calendar"
            .to_owned(),
    })
}
