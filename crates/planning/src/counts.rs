//! What passenger counts cannot tell.

use elbowroom_model::Result;
use elbowroom_sql::Database;
use elbowroom_store::DayReport;
use serde::Deserialize;

use crate::days::rows_on;

pub(crate) const NET_RISES: &str = "The counts seem to give only loads, so their boardings and alightings are the net changes at each stop, and the true numbers are higher.";

/// Among fewer stops with boardings, it may be chance that nobody got off at any.
const FEWEST_STOPS: usize = 20;

/// Whether a day's counted runs never have riders get on and off at one stop, as happens when the
/// boardings are worked out from the loads.
pub(crate) fn has_net_rises(database: &Database, day: &DayReport) -> Result<bool> {
    #[derive(Deserialize)]
    struct Stops {
        with_boardings: usize,
        with_both: usize,
    }
    if day.counts == 0 {
        return Ok(false);
    }
    let query = format!(
        "SELECT count(*) AS with_boardings, count(*) FILTER (WHERE alightings > 0) AS with_both
         FROM {} WHERE source = 'counts' AND position > 0 AND boardings > 0",
        rows_on("loads", &[day.date])
    );
    let stops = database.rows::<Stops>(&query, &[])?.pop();
    Ok(stops.is_some_and(|stops| stops.with_boardings >= FEWEST_STOPS && stops.with_both == 0))
}
