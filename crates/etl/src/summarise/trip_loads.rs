//! Reads the days that `trip_loads` sums up.

use chrono::NaiveDate;
use elbowroom_infer::{City, in_order};
use elbowroom_model::Result;
use elbowroom_store::schema::runs;
use elbowroom_store::tables::Columns;
use elbowroom_store::{Rules, StoredFiles};

use crate::summaries::{RenamedTrips, TripLoads};
use crate::summarise::occupancy::own_day_types;

/// `dates` are in order, and `today` gives trips that were renamed since their new ids.
pub(crate) fn trip_loads(
    stored: &(impl StoredFiles + Sync),
    dates: &[NaiveDate],
    today: &City,
    rules: &Rules,
) -> Result<Columns> {
    let renamed = today.timetable.as_ref().map(|timetable| {
        let day_types =
            timetable.services.iter().map(|service| own_day_types(service, &rules.calendar));
        RenamedTrips::new(&today.network, timetable, &Vec::from_iter(day_types))
    });
    let mut trips = TripLoads::new(renamed.unwrap_or_default());
    let mut dates = dates.to_vec();
    dates.retain(|&date| !stored.names(&runs::TABLE.day_part(date)).is_empty());
    let read = |day: usize| {
        Ok((dates[day], stored.rows(&runs::TABLE.day_part(dates[day]), TripLoads::READS)?))
    };
    in_order(dates.len(), read, |(date, rows)| {
        trips.add_day(date, rules.calendar.day_type(date), &rows)
    })?;
    Ok(trips.columns(rules.standards.max_load_factor))
}
