//! JSON or GeoJSON, as a search's `format` asks.

use axum::Json;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use elbowroom_app::Mistake;
use elbowroom_app::text::Answer;
use utoipa::ToSchema;

use crate::failure::Failure;
use crate::parameters::Named;

#[derive(Clone, Copy, ToSchema)]
#[schema(rename_all = "lowercase")]
pub(super) enum Format {
    Json,
    Geojson,
}

impl Format {
    pub(super) fn take(given: &mut Named) -> Result<Self, Failure> {
        match given.take("format").as_deref() {
            None | Some("json") => Ok(Self::Json),
            Some("geojson") => Ok(Self::Geojson),
            _ => Err(Mistake::invalid("format", "give json or geojson").into()),
        }
    }

    pub(super) fn render(self, answer: &impl Answer) -> Response {
        let geojson = [(header::CONTENT_TYPE, "application/geo+json")];
        match self {
            Self::Json => Json(answer).into_response(),
            Self::Geojson => (geojson, Json(answer.geojson())).into_response(),
        }
    }
}
