//! Finds the next date's rows that are on a run or ride of this one.

use std::ops::Range;
use std::sync::Mutex;

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use elbowroom_infer::{Day, NightRow, VehicleIx, rows_under_way};
use elbowroom_model::Timezone;
use elbowroom_model::{DAY, Result, SERVICE_DAY_START, gtfs_origin, instant_of, locked};
use elbowroom_store::StoredFiles;
use rustc_hash::FxHashMap;

use super::meanings::Meanings;
use super::parts::Part;
use super::settings::Settings;
use crate::ingest::rows::Detail;
use crate::state::{Input, NIGHT_EDGES};

/// The Unix time at which a service day ends.
fn end_of(date: NaiveDate, timezone: Timezone) -> i64 {
    instant_of(
        date.and_time(NaiveTime::MIN) + TimeDelta::seconds(i64::from(DAY) + SERVICE_DAY_START),
        timezone,
    )
}

/// The Unix times around a service day's end at which a run may be under way.
pub(super) fn night(date: NaiveDate, timezone: Timezone) -> Range<i64> {
    end_of(date, timezone) - NIGHT_EDGES.0..end_of(date, timezone) + NIGHT_EDGES.1
}

/// The next date's rows that a day takes.
#[derive(Default)]
pub(super) struct Taken {
    /// Their identities, sorted. Unlike a row's number, one outlasts a new version of its file.
    pub identities: Vec<u64>,
    /// The Unix time up to which each of their vehicles' positions are needed.
    pub tracked_until: FxHashMap<VehicleIx, i64>,
}

/// `parts` are those of both dates.
pub(super) fn rows_to_take(
    stored: &impl StoredFiles,
    settings: &Settings,
    (day, date): (&Day, NaiveDate),
    vehicles: &[String],
    parts: &[Part],
) -> Result<Taken> {
    let origin = gtfs_origin(date, settings.timezone);
    let rows = Mutex::new(Vec::new());
    for part in parts.iter().filter(|part| part.file.input != Input::Positions) {
        part.each_stretch(stored, &night(date, settings.timezone), |stretch| {
            let meanings =
                Meanings::new((day.city, date), vehicles, (settings, part.file), &stretch);
            locked(&rows).extend(stretch.rows.iter().map(|row| NightRow {
                identity: stretch.identity(row),
                time: (row.time - origin) as i32,
                card: row.card,
                vehicle: meanings.vehicle(row),
                place: meanings.place(row),
                is_count: part.file.input == Input::Counts,
                ends_ride: row.is_exit || matches!(row.detail, Detail::Cancels(_)),
            }));
            Ok(())
        })?;
    }
    let end = (end_of(date, settings.timezone) - origin) as i32;
    let mut taken = Taken::default();
    for row in rows_under_way(day, std::mem::take(&mut *locked(&rows)), end) {
        taken.identities.push(row.identity);
        let until = origin + i64::from(row.time + day.parameters.positions.longest_gap);
        taken.tracked_until.extend(row.vehicle.map(|vehicle| (vehicle, until)));
    }
    taken.identities.sort_unstable();
    taken.identities.dedup();
    Ok(taken)
}
