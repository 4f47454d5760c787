//! The planner's study of the days of an export.

use chrono::NaiveDate;
use elbowroom_input::DistrictSource;
use elbowroom_model::{Error, Result};
use elbowroom_planning::{Period, Study};
use elbowroom_router::Router;

use crate::Scope;

/// From `--since`, or else for as long as the profiles' window, to the last day in scope.
pub(crate) fn period(scope: &Scope) -> Option<(NaiveDate, NaiveDate)> {
    let last = scope.days().last()?.date;
    let (start, end) = scope.snapshot.manifest().report.window.unwrap_or((last, last));
    Some((scope.filter.since.unwrap_or(last - (end - start)), last))
}

pub(crate) fn open_router(scope: &Scope) -> Result<Router> {
    Router::open(scope.snapshot.folder()).map_err(Error::from)
}

pub(crate) fn of_scope<'a>(
    scope: &Scope,
    router: &'a Router,
    districts: Option<&DistrictSource>,
) -> Result<Study<'a>> {
    let summarise = |(first, last)| {
        let stored = scope.snapshot.manifest().report.days.iter().map(|day| day.date);
        let dates = Vec::from_iter(stored.filter(|date| (first..=last).contains(date)));
        let [od_pairs, districts] = scope.published()?.od_pairs(&dates, districts)?;
        Result::<_>::Ok(Period {
            first,
            last,
            trip_loads: scope.published()?.trip_loads(&dates)?,
            od_pairs,
            districts,
        })
    };
    let mut study =
        Study::new(router, period(scope).map(summarise).transpose()?, scope.filter.day_type)?;
    study.is_simulated = scope.simulated;
    Ok(study)
}
