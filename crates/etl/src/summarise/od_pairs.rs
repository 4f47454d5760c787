//! Reads the days that `od_pairs` sums up.

use chrono::NaiveDate;
use elbowroom_model::{Calendar, DayType, Result};
use elbowroom_store::tables::Columns;
use elbowroom_store::{DayReport, StoredFiles};

use crate::ingest::Networks;
use crate::state::{State, pairs_name};
use crate::summaries::{Districts, PairSums, ShownPairs};

/// Over those of the dates that have journeys, on today's stops.
pub(crate) fn od_pairs<S: StoredFiles>(
    stored: &S,
    (networks, state): (&Networks<S>, &State),
    dates: &[NaiveDate],
    calendar: &Calendar,
    districts: &Districts,
) -> Result<Columns> {
    let today = &networks.current.network;
    let mut shown = ShownPairs::default();
    for day_type in DayType::ALL {
        let own = dates.iter().filter(|&&date| {
            calendar.day_type(date) == day_type && !stored.names(&pairs_name(date)).is_empty()
        });
        let days = DayReport::without_scraps(
            own.filter_map(|date| Some(&state.days.get(date)?.report)).collect(),
        );
        let mut sums = PairSums::default();
        for day in days {
            let then = networks.get(&state.days[&day.date].network)?;
            sums.add_day(stored.read(&pairs_name(day.date))?, &then.network, today);
        }
        shown.add(day_type, &sums, districts);
    }
    Ok(shown.columns(today, districts))
}
