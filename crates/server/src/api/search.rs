//! Routes, journeys and stops: the router's answers, with the command line's flags as parameters.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use elbowroom_router::{
    Algorithm, FuzzyPenalty, LengthUnit, PlanAnswer, PlanOptions, PlanQuery, RouteAnswer,
    RouteOptions, RouteQuery, StopMatch,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::format::Format;
use crate::app::Shared;
use crate::parameters::{Parameters, Restricted, RestrictionParameters, time, within};

/// Sets each option that the query gives. The rest keep the router's defaults.
macro_rules! apply {
    ($parameters:ident, $options:ident: $($name:ident),+) => {
        $(if let Some(value) = $parameters.$name {
            $options.$name = value;
        })+
    };
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct RouteParameters {
    /// A stop id, a stop name or `lat,lon`.
    from: String,
    /// A stop id, a stop name or `lat,lon`.
    to: String,
    /// Local time, as `YYYY-MM-DDTHH:MM` or `HH:MM`; now by default.
    #[param(example = "08:00")]
    at: Option<String>,
    #[param(inline)]
    algorithm: Option<Algorithm>,
    /// One route for each Pareto-optimal triple of length, transfers and degree.
    all: Option<bool>,
    /// Up to this many routes that really differ.
    #[param(minimum = 1)]
    alternatives: Option<usize>,
    /// The pipeline's by default, or else `stops`.
    #[param(inline)]
    length: Option<LengthUnit>,
    /// The length of a walk, when length is in stops.
    #[param(minimum = 0, maximum = 1000000, default = json!(RouteOptions::default().walk_stops))]
    walk_stops: Option<f64>,
    /// The cost of a transfer: the pipeline's by default, or else 10.
    #[param(minimum = 0, maximum = 1000000)]
    transfer_cost: Option<f64>,
    /// The cost of degree 0 against degree 1: the pipeline's by default, or else 20.
    #[param(minimum = 0, maximum = 1000000)]
    comfort_cost: Option<f64>,
    /// What `penalty` and `fuzzy` add for each walk.
    #[param(minimum = 0, maximum = 1000000, default = json!(RouteOptions::default().walk_penalty))]
    walk_penalty: Option<f64>,
    /// What `penalty` and `fuzzy` add for each boarding.
    #[param(minimum = 0, maximum = 1000000, default = json!(RouteOptions::default().transfer_penalty))]
    transfer_penalty: Option<f64>,
    #[param(inline)]
    fuzzy_penalty: Option<FuzzyPenalty>,
    /// No leg has a lower degree than this.
    #[param(minimum = 0, maximum = 1)]
    min_degree: Option<f64>,
    /// No limit by default.
    max_transfers: Option<u32>,
    #[param(inline)]
    format: Option<Format>,
}

impl RouteParameters {
    fn options(&self, usual: RouteOptions, time_limit: Duration) -> RouteOptions {
        let mut options = usual.measured_in(self.length.unwrap_or(usual.length));
        apply!(self, options: algorithm, all, walk_stops, transfer_cost, comfort_cost);
        apply!(self, options: walk_penalty, transfer_penalty, fuzzy_penalty, min_degree);
        options.alternatives = self.alternatives;
        options.max_transfers = self.max_transfers;
        options.time_limit = Some(time_limit);
        options
    }
}

/// Routes that weigh length, transfers and crowding, as `elbowroom route` gives them.
#[utoipa::path(get, path = "/api/v1/route", tag = "Search", params(RouteParameters, RestrictionParameters),
    responses(
    (status = OK, description = "The routes, cheapest first, or the reason that there is none.",
        content((RouteAnswer = "application/json"), (Object = "application/geo+json"))),
))]
pub(crate) async fn route(
    State(app): State<Shared>,
    Restricted(given, restrictions): Restricted<RouteParameters>,
) -> Response {
    let options = given.options(app.settings.route_options, app.settings.search_time);
    app.answer(move |city| {
        let at = city.asked_about(time(given.at)?);
        let query = RouteQuery::new(given.from, given.to).at(at).with(options).within(restrictions);
        let answer = city.router.route(&query)?;
        Ok(given.format.unwrap_or_default().render(&answer, RouteAnswer::to_geojson))
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct PlanParameters {
    /// A stop id, a stop name or `lat,lon`.
    from: String,
    /// A stop id, a stop name or `lat,lon`.
    to: String,
    /// Local time, as `YYYY-MM-DDTHH:MM` or `HH:MM`; now by default.
    #[param(example = "08:00")]
    at: Option<String>,
    /// Take `at` as the latest arrival.
    arrive_by: Option<bool>,
    /// No limit by default.
    max_transfers: Option<u32>,
    /// The least time between two vehicles.
    #[param(maximum = 86400)]
    change_seconds: Option<u32>,
    /// Answer for every departure in this many minutes.
    #[serde(rename = "window")]
    #[param(maximum = 1440)]
    window_minutes: Option<u32>,
    /// How many minutes later than the fastest a roomier journey may arrive.
    #[serde(rename = "max_wait")]
    #[param(maximum = 1440, default = json!(PlanOptions::default().max_wait_minutes))]
    max_wait_minutes: Option<u32>,
    /// Weigh time and transfers only.
    ignore_crowding: Option<bool>,
    /// Order the `shortlist` by cost: the minutes that degree 1 is worth against degree 0.
    #[param(minimum = 0, maximum = 1000000)]
    comfort_cost: Option<f64>,
    #[param(inline)]
    format: Option<Format>,
}

impl PlanParameters {
    fn options(&self, time_limit: Duration) -> PlanOptions {
        let mut options = PlanOptions::default();
        apply!(self, options: arrive_by, window_minutes, max_wait_minutes, ignore_crowding);
        options.max_transfers = self.max_transfers;
        options.change_seconds = self.change_seconds;
        options.comfort_cost = self.comfort_cost;
        options.time_limit = Some(time_limit);
        options
    }
}

/// Journeys on the timetable, as `elbowroom plan` gives them.
#[utoipa::path(get, path = "/api/v1/plan", tag = "Search", params(PlanParameters, RestrictionParameters),
    responses(
    (status = OK, description = "The journeys, by arrival, or the reason that there is none.",
        content((PlanAnswer = "application/json"), (Object = "application/geo+json"))),
))]
pub(crate) async fn plan(
    State(app): State<Shared>,
    Restricted(given, restrictions): Restricted<PlanParameters>,
) -> Response {
    let options = given.options(app.settings.search_time);
    app.answer(move |city| {
        let at = city.asked_about(time(given.at)?);
        let query = PlanQuery::new(given.from, given.to).at(at).with(options).within(restrictions);
        let answer = city.router.plan(&query)?;
        Ok(given.format.unwrap_or_default().render(&answer, PlanAnswer::to_geojson))
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct StopsParameters {
    /// A stop's name, or part of it, in any letter case and with or without accents; or its id.
    q: String,
    /// How many places to list.
    #[param(minimum = 1, maximum = 100, default = 10)]
    limit: Option<u32>,
}

#[derive(Serialize, ToSchema)]
struct Stops {
    snapshot: String,
    /// The likeliest first.
    stops: Vec<StopMatch>,
}

/// The places that resemble some text, for a search box.
#[utoipa::path(get, path = "/api/v1/stops", tag = "Search", params(StopsParameters),
    responses((status = OK, description = "The places; there may be none.", body = Stops)))]
pub(crate) async fn stops(
    State(app): State<Shared>,
    Parameters(given): Parameters<StopsParameters>,
) -> Response {
    app.answer(move |city| {
        let found = city.router.find_stops(&given.q, within("limit", given.limit, 10, 100)?);
        Ok(Json(Stops { snapshot: city.id().to_owned(), stops: found }))
    })
    .await
}
