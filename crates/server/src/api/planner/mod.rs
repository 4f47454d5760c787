//! The planner's questions, as JSON or as a workbook.

#[cfg(feature = "sql")]
mod answer;
mod query;

use axum::extract::{Path, State};
use axum::http::HeaderMap;
use axum::response::{IntoResponse, Response};

use crate::access::may_plan;
use crate::app::Shared;
use crate::failure::Failure;
use crate::parameters::Parameters;
use query::PlannerQuery;

const REFUSAL: &str = if cfg!(feature = "sql") {
    "the planner's answers are only served on the server's own machine, unless it is started with --planner"
} else {
    "this is the demo's quick build, which leaves out the planner's answers; `cargo install --locked --path .` gives them"
};

/// Answers a planner's question with findings and tables. Not for the public: see `serve --planner`.
#[utoipa::path(get, path = "/api/v1/planner/{question}", tag = "Planning",
    params(("question" = String, Path, example = "overloads",
        description = "`overloads`, `line`, `flows`, `punctuality`, `trend`, `reach`, `devices` or `volumes`."), PlannerQuery),
    responses((status = OK, description = "The findings, and tables that describe their own columns.",
        content((Object = "application/json"), ("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet")))))]
#[cfg_attr(not(feature = "sql"), expect(unused_variables))]
pub(crate) async fn planner(
    State(app): State<Shared>,
    headers: HeaderMap,
    question: Result<Path<String>, axum::extract::rejection::PathRejection>,
    Parameters(query): Parameters<PlannerQuery>,
) -> Response {
    if may_plan(app.settings.planner, &headers) {
        #[cfg(feature = "sql")]
        {
            let question = question.map(|Path(name)| name).unwrap_or_default();
            let shared = app.clone();
            return app
                .answer(move |city| answer::answer(city, &shared.settings, &question, query))
                .await;
        }
    }
    Failure::forbidden(REFUSAL).into_response()
}
