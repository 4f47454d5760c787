//! JSON or GeoJSON, as a search's `format` asks.

use axum::Json;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

#[derive(Clone, Copy, Default, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(super) enum Format {
    #[default]
    Json,
    Geojson,
}

impl Format {
    pub(super) fn render<T: Serialize>(self, answer: &T, to_geojson: fn(&T) -> Value) -> Response {
        let geojson = [(header::CONTENT_TYPE, "application/geo+json")];
        match self {
            Self::Json => Json(answer).into_response(),
            Self::Geojson => (geojson, Json(to_geojson(answer))).into_response(),
        }
    }
}
