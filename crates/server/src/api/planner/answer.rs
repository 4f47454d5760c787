//! From a planner's request to its response.

use axum::Json;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use chrono::NaiveDate;
use elbowroom_model::DayType;
use elbowroom_planning::{Answer, Error, Question, Study, workbook};
use serde::Serialize;

use super::query::{Format, PlannerQuery};
use crate::city::City;
use crate::failure::Failure;
use crate::parameters::within;
use crate::settings::Settings;

const WORKBOOK: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
/// Of a table that is read and not drawn. The workbook has them all.
const MOST_ROWS: usize = 2000;
const MOST_MINUTES: u32 = 240;

#[derive(Serialize)]
struct Body<'a> {
    snapshot: &'a str,
    question: &'a str,
    day_type: Option<DayType>,
    day_types: &'a [DayType],
    period: Option<(NaiveDate, NaiveDate)>,
    days: usize,
    max_load_factor: f64,
    is_sample: bool,
    caveats: Vec<String>,
    #[serde(flatten)]
    answer: Answer,
}

pub(super) fn answer(
    city: &City,
    settings: &Settings,
    name: &str,
    query: PlannerQuery,
) -> Result<Response, Failure> {
    let mut study = Study::new(&city.router, None, query.day_type)?;
    study.is_simulated = settings.is_simulated;
    study.crowding_levels = settings.levels_for(city);
    let format = query.format;
    let question = question(name, query, settings)?;
    let mut answer = study.answer(&question)?;
    if format == Some(Format::Xlsx) {
        // The name is one of the questions', and so safe in a header.
        let file = format!("attachment; filename=\"{name}.xlsx\"");
        let headers = [(header::CONTENT_TYPE, WORKBOOK), (header::CONTENT_DISPOSITION, &file)];
        return Ok((headers, workbook(&study, "Elbowroom", &[answer])?).into_response());
    }
    if !matches!(question, Question::Volumes | Question::Reach { .. }) {
        answer.tables.iter_mut().for_each(|table| table.rows.truncate(MOST_ROWS));
    }
    let body = Body {
        snapshot: city.id(),
        question: name,
        day_type: (!answer.is_of_all_days).then_some(study.day_type),
        day_types: &study.day_types,
        period: study.period(),
        days: if answer.is_of_all_days { study.all_day_count() } else { study.day_count() },
        max_load_factor: study.max_load_factor(),
        is_sample: study.is_sample,
        caveats: study.caveats()?,
        answer,
    };
    Ok(Json(body).into_response())
}

fn question(name: &str, query: PlannerQuery, settings: &Settings) -> Result<Question, Failure> {
    let PlannerQuery { line_id, pattern_id, stop_id, from, at, minutes, .. } = query;
    let minutes = within("minutes", minutes, Question::MINUTES, MOST_MINUTES)? as u32;
    Ok(match name {
        "overloads" => Question::Overloads,
        "line" => Question::Line { line_id, pattern_id },
        "flows" => Question::Flows { stop_id },
        "punctuality" => Question::Punctuality,
        "trend" => Question::Trend,
        "reach" => Question::Reach { from, at, minutes, time_limit: Some(settings.search_time) },
        "devices" => Question::Devices,
        "volumes" => Question::Volumes,
        _ => return Err(Failure::not_found("there is no such question; /openapi.json lists them")),
    })
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::NotFound(reason) => Self::not_found(reason),
            Error::Search(cause) => cause.into(),
            Error::Failed(cause) => Self::internal(cause),
        }
    }
}
