//! What planning needs from the snapshot, loaded when a query first asks for it.

use std::sync::{Arc, Mutex};

use elbowroom_model::{DayType, locked};
use elbowroom_store::tables;
use once_cell::sync::OnceCell;

use super::timetable::{Loads, LoadsByDay, Schedule, Span, Transit};
use crate::shared::data::Data;
use crate::{Error, Result};

/// Enough for a week of queries in both directions, and a bound on a server's memory.
const SPANS_KEPT: usize = 12;

/// Each table is read once, by the first thread that asks. A failure is not kept, as its cause may
/// pass.
#[derive(Default)]
pub(crate) struct Cache {
    transit: OnceCell<Option<Transit>>,
    /// By day type.
    loads: [OnceCell<Arc<Loads>>; 3],
    /// The most recently used is last.
    recent: Mutex<Vec<Arc<Days>>>,
}

/// Everything that runs in a span.
pub(crate) struct Days {
    pub span: Span,
    pub forward: Schedule,
    pub backward: Schedule,
    pub loads: LoadsByDay,
}

impl Cache {
    pub(crate) fn transit(&self, data: &Data) -> Result<&Transit> {
        let transit = self.transit.get_or_try_init(|| {
            let snapshot = &data.snapshot;
            let network = data.network();
            let timetable = tables::read_timetable(snapshot, "", network)?;
            let walking = &snapshot.rules().walking;
            Ok::<_, Error>(
                timetable.map(|timetable| Transit::new(network, timetable, &data.walks, walking)),
            )
        })?;
        transit.as_ref().ok_or_else(|| {
            Error::bad_query(
                "this network has no timetable, which `plan` needs; use `route`, which needs none, \
                 or give the pipeline a GTFS feed with timed trips",
            )
        })
    }

    pub(crate) fn days(&self, data: &Data, span: Span) -> Result<Arc<Days>> {
        let known = locked(&self.recent).iter().find(|days| days.span == span).cloned();
        // Built without the lock, so that queries about other days do not wait.
        let days = known.map_or_else(|| self.build(data, span).map(Arc::new), Ok)?;
        let mut recent = locked(&self.recent);
        recent.retain(|days| days.span != span);
        if recent.len() == SPANS_KEPT {
            recent.remove(0);
        }
        recent.push(Arc::clone(&days));
        Ok(days)
    }

    fn build(&self, data: &Data, span: Span) -> Result<Days> {
        let transit = self.transit(data)?;
        let snapshot = &data.snapshot;
        let forward = Schedule::new(transit, data.network(), &data.walks, snapshot.rules(), span);
        let mut loads = LoadsByDay::default();
        for run in &forward.runs {
            let of_day = self.loads(data, run.day_type)?;
            if of_day.hops(run.trip).is_empty() {
                return Err(snapshot.damaged("forecasts", "a trip has no forecast").into());
            }
            loads.insert(run.day_type, of_day);
        }
        Ok(Days { span, backward: forward.mirrored(transit), forward, loads })
    }

    fn loads(&self, data: &Data, day_type: DayType) -> Result<&Arc<Loads>> {
        self.loads[day_type as usize].get_or_try_init(|| {
            let snapshot = &data.snapshot;
            let timetable = &self.transit(data)?.timetable;
            let forecast = tables::read_forecast(snapshot, data.network(), timetable, day_type)?;
            Ok(Arc::new(Loads::new(forecast, &snapshot.rules().degrees)))
        })
    }
}
