//! Travel times to many places at once: `reach` and `matrix`, within a server's limits.

use std::time::Duration;

use axum::Json;
use axum::extract::State;
use axum::response::Response;
use elbowroom_router::{MatrixAnswer, MatrixQuery, ReachAnswer, ReachQuery, TravelOptions};
use serde::Deserialize;
use utoipa::IntoParams;

use super::format::Format;
use crate::app::Shared;
use crate::failure::Failure;
use crate::parameters::{Restricted, RestrictionParameters, time, within};

/// More than these is work for the command line.
const MOST_MINUTES: u32 = 240;
const LONGEST_WINDOW: u32 = 120;
const MOST_PLACES: usize = 100;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct ReachParameters {
    /// A stop id, a stop name or `lat,lon`.
    from: String,
    /// Local time, as `YYYY-MM-DDTHH:MM` or `HH:MM`; now by default.
    #[param(example = "08:00")]
    at: Option<String>,
    /// The longest time, with waits and walks.
    #[param(minimum = 1, maximum = 240, default = 30)]
    minutes: Option<u32>,
    /// Leave in each of this many minutes, and give the median time.
    #[param(maximum = 120)]
    window: Option<u32>,
    /// No limit by default.
    max_transfers: Option<u32>,
    /// The least time between two vehicles.
    #[param(maximum = 86400)]
    change_seconds: Option<u32>,
    #[param(inline)]
    format: Option<Format>,
}

/// The stops within reach of a place, as `elbowroom reach` gives them.
#[utoipa::path(get, path = "/api/v1/reach", tag = "Search", params(ReachParameters, RestrictionParameters),
    responses((status = OK, description = "The stops, the soonest first.",
        content((ReachAnswer = "application/json"), (Object = "application/geo+json")))))]
pub(crate) async fn reach(
    State(app): State<Shared>,
    Restricted(given, restrictions): Restricted<ReachParameters>,
) -> Response {
    let time_limit = app.settings.search_time;
    app.answer(move |city| {
        let minutes = within("minutes", given.minutes, 30, MOST_MINUTES)? as u32;
        let mut options = options(minutes, given.window, time_limit)?;
        options.max_transfers = given.max_transfers;
        options.change_seconds = given.change_seconds;
        let query = ReachQuery::new(given.from, minutes).at(time(given.at)?);
        let answer = city.router.reach(&query.with(options).within(restrictions))?;
        Ok(given.format.unwrap_or_default().render(&answer, ReachAnswer::to_geojson))
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct MatrixParameters {
    /// Up to 100 places, separated by semicolons; each is a stop id, a stop name or `lat,lon`.
    from: String,
    /// As `from`.
    to: String,
    /// Local time, as `YYYY-MM-DDTHH:MM` or `HH:MM`; now by default.
    #[param(example = "08:00")]
    at: Option<String>,
    /// What takes longer is out of reach.
    #[param(minimum = 1, maximum = 240, default = 120)]
    max_minutes: Option<u32>,
    /// Leave in each of this many minutes, and give the median time.
    #[param(maximum = 120)]
    window: Option<u32>,
    /// No limit by default.
    max_transfers: Option<u32>,
    /// The least time between two vehicles.
    #[param(maximum = 86400)]
    change_seconds: Option<u32>,
}

/// The travel times between all pairs of some places.
#[utoipa::path(get, path = "/api/v1/matrix", tag = "Search", params(MatrixParameters, RestrictionParameters),
    responses((status = OK, description = "The times, by origin and then by destination.", body = MatrixAnswer)))]
pub(crate) async fn matrix(
    State(app): State<Shared>,
    Restricted(given, restrictions): Restricted<MatrixParameters>,
) -> Response {
    let time_limit = app.settings.search_time;
    app.answer(move |city| {
        let usual = TravelOptions::default().max_minutes;
        let minutes = within("max_minutes", given.max_minutes, usual, MOST_MINUTES)? as u32;
        let mut options = options(minutes, given.window, time_limit)?;
        options.max_transfers = given.max_transfers;
        options.change_seconds = given.change_seconds;
        let query = MatrixQuery::new(places("from", &given.from)?, places("to", &given.to)?);
        let query = query.at(time(given.at)?).with(options).within(restrictions);
        Ok(Json(city.router.matrix(&query)?))
    })
    .await
}

fn options(
    minutes: u32,
    window: Option<u32>,
    time_limit: Duration,
) -> Result<TravelOptions, Failure> {
    let mut options = TravelOptions::default();
    options.max_minutes = minutes;
    options.window_minutes =
        within("window", window.map(|minutes| minutes.max(1)), 1, LONGEST_WINDOW)? as u32;
    options.time_limit = Some(time_limit);
    Ok(options)
}

fn places<'a>(name: &str, list: &'a str) -> Result<Vec<&'a str>, Failure> {
    let places: Vec<&str> = list.split(';').collect();
    if places.len() > MOST_PLACES {
        return Err(Failure::bad_query(format!(
            "{name} has {} places; give up to {MOST_PLACES}, or use `elbowroom matrix`",
            places.len()
        )));
    }
    Ok(places)
}
