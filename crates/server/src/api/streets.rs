//! The streets in a part of the map.

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::app::Shared;
use crate::failure::Failure;
use crate::parameters::Parameters;

/// A browser draws this many points without a pause.
const MOST_POINTS: usize = 60_000;

/// In degrees. A side that is left out is the edge of the globe.
#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct Bounds {
    south: Option<f64>,
    west: Option<f64>,
    north: Option<f64>,
    east: Option<f64>,
}

#[derive(Serialize, ToSchema)]
struct StreetsInBounds<'a> {
    snapshot: &'a str,
    /// Lines of longitudes and latitudes, the longest first.
    streets: Vec<Vec<[f64; 2]>>,
    /// False if the shorter ones are left out. Ask for a smaller part to get them.
    complete: bool,
}

/// The streets that can be walked, if the pipeline has any.
#[utoipa::path(get, path = "/api/v1/streets", tag = "Network", params(Bounds),
    responses((status = OK, description = "The streets that reach into the bounds.", body = StreetsInBounds)))]
pub(crate) async fn streets(
    State(app): State<Shared>,
    Parameters(bounds): Parameters<Bounds>,
) -> Response {
    app.answer(move |city| {
        let low = [bounds.west.unwrap_or(-180.0), bounds.south.unwrap_or(-90.0)];
        let high = [bounds.east.unwrap_or(180.0), bounds.north.unwrap_or(90.0)];
        let mut answer =
            StreetsInBounds { snapshot: city.id(), streets: Vec::new(), complete: true };
        let mut points = 0;
        for street in city
            .street_lines()
            .map_err(Failure::internal)?
            .iter()
            .filter(|street| street.reaches(low, high))
        {
            points += street.points.len();
            answer.complete = points <= MOST_POINTS;
            if !answer.complete {
                break;
            }
            answer.streets.push(street.points.clone());
        }
        Ok(Json(answer).into_response())
    })
    .await
}
