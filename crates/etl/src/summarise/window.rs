//! Writes the summaries that each night makes anew, of the latest days.

use elbowroom_input::ProfileSettings;
use elbowroom_model::Result;
use elbowroom_store::schema;
use elbowroom_store::{Draft, Rules};

use super::od_pairs::od_pairs;
use super::trip_loads::trip_loads;
use crate::ingest::Networks;
use crate::state::State;
use crate::summaries::Districts;
use crate::summarise::occupancy::window;

/// A large city has a million pairs a day, so a night adds up only a week of them.
const DAYS_OF_PAIRS: i64 = 7;

pub(crate) fn write_window(
    draft: &Draft,
    networks: &Networks<Draft>,
    state: &State,
    (profile, rules): (&ProfileSettings, &Rules),
    districts: &Districts,
) -> Result<()> {
    let today = &networks.current;
    let newest = state.newest_day();
    let dates = newest.map(|last| window(state, last, profile).1).unwrap_or_default();
    let mut week = Vec::from_iter(state.real_days().map(|(date, _)| date));
    week.retain(|&date| {
        newest.is_some_and(|last| (0..DAYS_OF_PAIRS).contains(&(last - date).num_days()))
    });
    let (trips, pairs) = rayon::join(
        || {
            trip_loads(draft, &dates, today, rules)?
                .write(draft, &schema::trip_loads::TABLE.whole())
        },
        || {
            od_pairs(draft, (networks, state), &week, &rules.calendar, districts)?
                .write(draft, &schema::od_pairs::TABLE.whole())
        },
    );
    trips.and(pairs)?;
    districts.columns(&today.network).write(draft, &schema::districts::TABLE.whole())
}
