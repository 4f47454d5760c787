//! What earlier days' records leave for a day, besides their traces and flows.

use chrono::NaiveDate;
use elbowroom_infer::{City, CountedRiders};
use elbowroom_model::LineIx;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::settings::Settings;
use crate::ingest::rows::Stretch;
use crate::state::{CountedRecord, State};

#[derive(Serialize)]
pub(crate) struct Inherited<'a> {
    /// Those of the day's rows that the day before took, by their identities, sorted.
    taken_rows: &'a [u64],
    counted: Vec<&'a CountedRecord>,
}

pub(crate) fn inherited<'a>(
    state: &'a State,
    settings: &Settings,
    date: NaiveDate,
) -> Inherited<'a> {
    let day_before = date.pred_opt().and_then(|before| state.days.get(&before));
    let earlier =
        settings.earlier_dates(date).into_iter().filter_map(|(date, _)| state.days.get(&date));
    Inherited {
        taken_rows: day_before.map_or(&[], |day| &day.overnight_rows),
        counted: earlier.flat_map(|day| &day.counted).collect(),
    }
}

impl Inherited<'_> {
    pub(super) fn drop_taken(&self, stretch: &mut Stretch) {
        if !self.taken_rows.is_empty() {
            stretch
                .retain_by_identity(|identity| self.taken_rows.binary_search(&identity).is_err());
        }
    }

    pub(super) fn counted_riders(&self, city: &City) -> Vec<CountedRiders> {
        let lines = city.network.lines.iter().enumerate();
        let lines: FxHashMap<&str, LineIx> =
            lines.map(|(index, line)| (line.name.as_str(), LineIx::new(index))).collect();
        let riders = self.counted.iter().filter_map(
            |&&CountedRecord { ref line, part, counted, tapping }| {
                Some(CountedRiders { line: *lines.get(line.as_str())?, part, counted, tapping })
            },
        );
        riders.collect()
    }
}
