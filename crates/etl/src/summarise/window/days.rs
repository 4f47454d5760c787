//! The table `days`.

use std::collections::BTreeMap;

use elbowroom_model::{Calendar, Result};
use elbowroom_store::Draft;
use elbowroom_store::schema::days;
use elbowroom_store::tables::Columns;

use crate::ingest::Networks;
use crate::state::State;

pub(super) fn write_days(
    draft: &Draft,
    networks: &Networks<Draft>,
    state: &State,
    calendar: &Calendar,
) -> Result<()> {
    let rows = || state.real_days().flat_map(|(_, day)| &day.feeds);
    let mut versions =
        BTreeMap::from_iter(rows().map(|row| ((&row.network, &row.feed), String::new())));
    for (&(digest, feed), version) in &mut versions {
        *version = networks.feed_version(digest, feed)?.unwrap_or_default();
    }
    Columns::default()
        .date(days::service_date, rows().map(|row| row.date))
        .text(days::day_type, rows().map(|row| calendar.day_type(row.date).name()))
        .text(days::season, rows().map(|row| calendar.season(row.date).unwrap_or_default()))
        .text(days::feed, rows().map(|row| &row.feed))
        .text(days::feed_version, rows().map(|row| &versions[&(&row.network, &row.feed)]))
        .int(days::trips_due, rows().map(|row| row.trips_due.map(|trips| trips as i32)))
        .int(days::trips_seen, rows().map(|row| row.trips_seen as i32))
        .flag(days::is_complete, rows().map(|row| row.reason.is_none()))
        .text(days::reason, rows().map(|row| row.reason.as_deref().unwrap_or_default()))
        .write(draft, &days::TABLE.whole())
}
