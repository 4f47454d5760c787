//! The planner's answers for the days of an export.

use std::io::Write;
use std::path::Path;

use chrono::NaiveDate;
use elbowroom_input::DistrictSource;
use elbowroom_model::{Context, Error, Result};
use elbowroom_planning::{Period, Question, Study, workbook};
use elbowroom_router::Router;
use elbowroom_store::destination::write_file;

use crate::{Scope, Written};

/// The fullest lines, whose days are given as trips by stops.
const LINES_IN_WORKBOOK: usize = 12;

/// From `--since`, or else for as long as the profiles' window, to the last day in scope.
pub(super) fn period(scope: &Scope) -> Option<(NaiveDate, NaiveDate)> {
    let last = scope.days().last()?.date;
    let (start, end) = scope.snapshot.manifest().report.window.unwrap_or((last, last));
    Some((scope.filter.since.unwrap_or(last - (end - start)), last))
}

pub(super) fn open_router(scope: &Scope) -> Result<Router> {
    Router::open(scope.snapshot.folder()).map_err(Error::from)
}

pub(super) fn study<'a>(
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

pub fn write_workbook(
    scope: &Scope,
    districts: Option<&DistrictSource>,
    title: &str,
    path: &Path,
) -> Result<Written> {
    scope.span()?;
    let router = open_router(scope)?;
    let study = study(scope, &router, districts)?;
    let mut answers = study.all_answers(0)?;
    answers.push(study.answer(&Question::Trips)?);
    answers.extend(study.fullest_lines(LINES_IN_WORKBOOK)?);
    let contents = workbook(&study, title, &answers)?;
    write_file(scope.snapshot, path, |file| file.write_all(&contents).in_file(path))?;
    Ok(Written {
        summary: format!("the planner's tables for {}", study.describe_days()),
        warnings: Vec::new(),
    })
}
