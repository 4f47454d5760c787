//! The table of all routes, and what is done for every request.

use std::time::Instant;

use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use tower_http::compression::predicate::SizeAbove;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::cors::{AllowOrigin, Any, CorsLayer};

use crate::app::Shared;
use crate::failure::Failure;
use crate::{Origin, api, page};

const MAX_ADDRESS_BYTES: usize = 4096;
/// Below this, compressing an answer costs more time than it saves.
const COMPRESS_FROM_BYTES: u16 = 16 * 1024;

pub(crate) fn routes(app: Shared) -> Router {
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Precise(2))
        .compress_when(SizeAbove::new(COMPRESS_FROM_BYTES.into()));
    let policy = page::content_security_policy(&app.settings);
    let mut routes = api::routes()
        .merge(page::routes())
        .fallback(async || Failure::not_found("there is no such route; /openapi.json lists them"))
        .method_not_allowed_fallback(async || Failure::method_not_allowed())
        .layer(middleware::from_fn_with_state((app.clone(), policy), around_request))
        .layer(compression);
    if !app.settings.allowed_origins.is_empty() {
        routes = routes.layer(cross_origin(&app.settings.allowed_origins));
    }
    routes.with_state(app)
}

/// Refuses an overlong address, adds the headers that every answer has, and counts the request.
async fn around_request(
    State((app, policy)): State<(Shared, HeaderValue)>,
    request: Request,
    next: Next,
) -> Response {
    let started = Instant::now();
    let route = request.extensions().get::<MatchedPath>().cloned();
    let address = request.uri().path_and_query().map_or(0, |address| address.as_str().len());
    let mut response = if address > MAX_ADDRESS_BYTES {
        Failure::address_too_long(MAX_ADDRESS_BYTES).into_response()
    } else {
        next.run(request).await
    };
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, policy);
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    // The page's address holds a rider's places, which are no business of the tile server's.
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("strict-origin"));
    let route = match route.as_ref().map(MatchedPath::as_str) {
        Some(route) if route.starts_with("/page/") => "/page",
        route => route.unwrap_or("unknown"),
    };
    app.requests.record(route, response.status().as_u16(), started.elapsed());
    response
}

fn cross_origin(origins: &[Origin]) -> CorsLayer {
    let allowed = if origins.iter().any(|origin| origin.0 == "*") {
        AllowOrigin::any()
    } else {
        AllowOrigin::list(origins.iter().map(|origin| origin.0.clone()))
    };
    CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::HEAD])
        .allow_headers(Any)
        .expose_headers([header::RETRY_AFTER])
}
