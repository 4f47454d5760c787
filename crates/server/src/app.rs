//! What requests share, the table of routes, and what is done for every request.

use std::sync::Arc;
use std::time::Instant;

use axum::Router;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use tower_http::compression::predicate::SizeAbove;
use tower_http::compression::{CompressionLayer, CompressionLevel};
use tower_http::cors::{AllowOrigin, Any, CorsLayer};

use crate::city::City;
use crate::failure::Failure;
use crate::metrics::Requests;
use crate::snapshots::Current;
use crate::workers::Workers;
use crate::{Origin, Settings, api, page};

const MAX_ADDRESS_BYTES: usize = 4096;
/// Below this, compressing an answer costs more time than it saves.
const COMPRESS_FROM_BYTES: u16 = 16 * 1024;

pub type Shared = Arc<App>;

pub struct App {
    pub settings: Settings,
    pub current: Arc<Current>,
    pub workers: Workers,
    pub requests: Requests,
    policy: HeaderValue,
}

impl App {
    pub fn new(current: Arc<Current>, settings: Settings) -> Self {
        let workers = Workers::new(settings.threads.get().saturating_add(settings.queue));
        let policy = page::content_security_policy(&settings);
        Self { settings, current, workers, requests: Requests::default(), policy }
    }

    /// Has a worker build an answer from the current snapshot, and write it out too.
    pub async fn answer<T: IntoResponse>(
        &self,
        build: impl FnOnce(&City) -> Result<T, Failure> + Send + 'static,
    ) -> Response {
        let city = self.current.city();
        self.workers.run(move || build(&city).map(T::into_response)).await.into_response()
    }
}

pub fn routes(app: Shared) -> Router {
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Precise(2))
        .compress_when(SizeAbove::new(COMPRESS_FROM_BYTES.into()));
    let mut routes = api::routes()
        .merge(page::routes())
        .fallback(async || Failure::not_found("there is no such route; /openapi.json lists them"))
        .method_not_allowed_fallback(async || Failure::method_not_allowed())
        .layer(middleware::from_fn_with_state(app.clone(), attend))
        .layer(compression);
    if !app.settings.allowed_origins.is_empty() {
        routes = routes.layer(cross_origin(&app.settings.allowed_origins));
    }
    routes.with_state(app)
}

async fn attend(State(app): State<Shared>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let route = request.extensions().get::<MatchedPath>().cloned();
    let address = request.uri().path_and_query().map_or(0, |address| address.as_str().len());
    let mut response = if address > MAX_ADDRESS_BYTES {
        Failure::address_too_long(MAX_ADDRESS_BYTES).into_response()
    } else {
        next.run(request).await
    };
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, app.policy.clone());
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
