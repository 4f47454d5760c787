//! The planner's study of the days of an export.

use chrono::NaiveDate;
use elbowroom_input::DistrictSource;
use elbowroom_model::{DayType, Error, Result};
use elbowroom_planning::{Period, Study};
use elbowroom_router::Router;
use elbowroom_store::DayReport;
use elbowroom_store::like_days::complete_days;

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
        let [trip_loads, trip_lineage] = scope.published()?.trip_loads(&dates)?;
        Result::<_>::Ok(Period { first, last, trip_loads, trip_lineage, od_pairs, districts })
    };
    let mut study =
        Study::new(router, period(scope).map(summarise).transpose()?, scope.filter.day_type)?;
    study.is_simulated = scope.simulated;
    Ok(study)
}

/// The complete ones among some days in order, or of a day type that has none, the best there are.
pub(crate) fn complete<'a>(scope: &Scope, days: &[&'a DayReport]) -> Vec<&'a DayReport> {
    let of_type = |day_type| {
        complete_days(
            days.iter().copied().filter(|day| scope.day_type(day.date) == day_type).collect(),
        )
    };
    let mut days = DayType::ALL.map(of_type).concat();
    days.sort_by_key(|day| day.date);
    days
}
