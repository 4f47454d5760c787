//! What planning needs from the snapshot, loaded when a query first asks for it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use elbowroom_model::DayType;
use elbowroom_store::tables;

use super::timetable::{Loads, LoadsByDay, Schedule, Span, Transit};
use crate::router::Lazy;
use crate::{Error, Result, Router};

/// Enough for a week of queries in both directions, and a bound on a server's memory.
const SPANS_KEPT: usize = 12;

#[derive(Default)]
pub struct Planner {
    transit: Lazy<Option<Transit>>,
    /// By day type.
    loads: [Lazy<Arc<Loads>>; 3],
    /// The most recently used is last.
    recent: Mutex<Vec<Arc<Days>>>,
}

/// Everything that runs in a span.
pub struct Days {
    pub span: Span,
    pub forward: Schedule,
    pub backward: Schedule,
    pub loads: LoadsByDay,
}

impl Planner {
    pub fn transit(&self, router: &Router) -> Result<&Transit> {
        let transit = self.transit.get(|| {
            let snapshot = router.snapshot();
            let network = router.network();
            let timetable = tables::read_timetable(snapshot, "", network)?;
            let walking = &snapshot.rules().walking;
            Ok(timetable.map(|timetable| Transit::new(network, timetable, &router.walks, walking)))
        })?;
        transit.as_ref().ok_or_else(|| {
            Error::bad_query(
                "this network has no timetable, which `plan` needs; use `route`, which needs none, \
                 or give the pipeline a GTFS feed with timed trips",
            )
        })
    }

    pub fn days(&self, router: &Router, span: Span) -> Result<Arc<Days>> {
        let known = self.recent().iter().find(|days| days.span == span).cloned();
        // Built without the lock, so that queries about other days do not wait.
        let days = known.map_or_else(|| self.build(router, span).map(Arc::new), Ok)?;
        let mut recent = self.recent();
        recent.retain(|days| days.span != span);
        if recent.len() == SPANS_KEPT {
            recent.remove(0);
        }
        recent.push(Arc::clone(&days));
        Ok(days)
    }

    fn build(&self, router: &Router, span: Span) -> Result<Days> {
        let transit = self.transit(router)?;
        let snapshot = router.snapshot();
        let forward =
            Schedule::new(transit, router.network(), &router.walks, snapshot.rules(), span);
        let mut loads = LoadsByDay::default();
        for run in &forward.runs {
            let of_day = self.loads(router, run.day_type)?;
            if of_day.hops(run.trip).is_empty() {
                return Err(snapshot.damaged("forecasts", "a trip has no forecast").into());
            }
            loads.insert(run.day_type, of_day);
        }
        Ok(Days { span, backward: forward.mirrored(transit), forward, loads })
    }

    fn loads(&self, router: &Router, day_type: DayType) -> Result<&Arc<Loads>> {
        self.loads[day_type as usize].get(|| {
            let snapshot = router.snapshot();
            let timetable = &self.transit(router)?.timetable;
            let forecast = tables::read_forecast(snapshot, router.network(), timetable, day_type)?;
            Ok(Arc::new(Loads::new(forecast, &snapshot.rules().degrees)))
        })
    }

    fn recent(&self) -> MutexGuard<'_, Vec<Arc<Days>>> {
        self.recent.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
