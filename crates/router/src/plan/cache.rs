//! The forms of the timetable and its loads that a search reads, built when a query first asks for it.

use std::sync::Arc;

use elbowroom_model::Gait;
use once_cell::sync::OnceCell;

use super::timetable::{Loads, LoadsByDay, PreparedTimetable, Schedule, Span, dated_runs};
use crate::shared::allowed::Allowed;
use crate::shared::data::TransitData;
use crate::shared::forecasts::ForecastKey;
use crate::shared::recent::Recent;
use crate::{Error, Result};

/// Enough for a week of queries in both directions, and a bound on a server's memory.
const SPANS_KEPT: usize = 12;
/// Enough for each day of a week, and for the first days of another season.
const FORECASTS_KEPT: usize = 10;

const NO_TIMETABLE: &str = "this network has no timetable, which `plan`, `reach` and `matrix` need; \
    use `route`, which needs none, or give the pipeline a GTFS feed with timed trips";

/// Each part is built once, by the first thread that asks. A failure is not kept, as its cause may
/// pass.
#[derive(Default)]
pub(crate) struct Cache {
    /// By gait.
    prepared: [OnceCell<PreparedTimetable>; 2],
    loads: Recent<ForecastKey, Loads, FORECASTS_KEPT>,
    recent: Recent<(Span, Allowed), Days, SPANS_KEPT>,
}

/// Everything that runs in a span, and that a query allows.
pub(crate) struct Days {
    pub span: Span,
    pub forward: Schedule,
    pub backward: Schedule,
    pub loads: LoadsByDay,
}

impl Cache {
    pub(crate) fn prepared(&self, data: &TransitData, gait: Gait) -> Result<&PreparedTimetable> {
        self.prepared[gait as usize].get_or_try_init(|| {
            let timetable = data.timetable()?;
            if timetable.trips.is_empty() {
                return Err(Error::bad_query(NO_TIMETABLE));
            }
            let walks = data.walks_for(gait)?;
            Ok(PreparedTimetable::new(
                data.network(),
                Arc::clone(timetable),
                walks,
                &data.rules().walking,
            ))
        })
    }

    pub(crate) fn days(
        &self,
        data: &TransitData,
        span: Span,
        allowed: &Allowed,
    ) -> Result<Arc<Days>> {
        self.recent.get((span, allowed.clone()), || self.build(data, span, allowed))
    }

    fn build(&self, data: &TransitData, span: Span, allowed: &Allowed) -> Result<Days> {
        let prepared = self.prepared(data, allowed.gait)?;
        let (runs, keys) = dated_runs(data, prepared, span)?;
        let loads = keys.into_iter().map(|key| self.loads.get(key, || Loads::new(data, key)));
        let loads = LoadsByDay(loads.collect::<Result<_>>()?);
        let forward = Schedule::new(data, prepared, &runs, allowed, &loads);
        Ok(Days { span, backward: forward.mirrored(prepared), forward, loads })
    }
}
