//! The files beside `forecasts` from which the forecast of any date follows. They are no published
//! tables, so a release may change them, if it also changes their names.
//!
//! ```text
//! state/routing/outlook-CHECKSUMS.json           each date's season, and each season's spread
//! state/routing/season-N/trips/TYPE.parquet      each trip's vehicles and scatter
//! state/routing/season-N/forecasts/TYPE.parquet  as `forecasts`, for a season that comes later
//! ```

use elbowroom_model::{DayType, Result};

use super::Columns;
use super::estimates::forecast_part;
use crate::layout::ROUTING_FOLDER;
use crate::{Draft, StoredFile, StoredFiles};

const DETAILS: [&str; 8] = [
    "capacity",
    "scatter",
    "smaller_share",
    "smaller_seats",
    "smaller_full",
    "larger_share",
    "larger_seats",
    "larger_full",
];

/// A trip's capacity and scatter, and then the share, seats and full load of two kinds of vehicle.
pub type TripDetails = [f64; DETAILS.len()];

/// It has the checksums of the forecasts that it goes with. An earlier release would carry the file
/// on to a snapshot with other forecasts, where it is then not found.
pub fn outlook_name(root: &str, stored: impl Fn(&str) -> Option<StoredFile>) -> String {
    let parts = DayType::ALL.into_iter().filter_map(|it| stored(&forecast_part(root, it)));
    let checksums = String::from_iter(parts.map(|file| file.checksum));
    format!("{root}{ROUTING_FOLDER}outlook-{checksums}.json")
}

pub fn season_root(root: &str, season: usize) -> String {
    format!("{root}{ROUTING_FOLDER}season-{season}/")
}

pub fn trip_details_name(season_root: &str, day_type: DayType) -> String {
    format!("{season_root}trips/{}.parquet", day_type.name())
}

/// A row for each trip of the timetable.
pub fn write_trip_details(draft: &Draft, name: &str, trips: &[TripDetails]) -> Result<()> {
    let columns = DETAILS.iter().enumerate().fold(Columns::default(), |columns, (at, &name)| {
        columns.float(name, trips.iter().map(|trip| trip[at]))
    });
    columns.write(draft, name)
}

pub fn read_trip_details(
    stored: &impl StoredFiles,
    name: &str,
    trips: usize,
) -> Result<Vec<TripDetails>> {
    let rows = stored.rows(name, &[])?;
    if rows.len() != trips {
        return Err(rows.fault("its trips do not fit the timetable"));
    }
    let columns: Vec<_> = DETAILS.iter().map(|name| rows.floats(name)).collect::<Result<_>>()?;
    Ok((0..trips).map(|trip| std::array::from_fn(|at| columns[at].value(trip))).collect())
}
