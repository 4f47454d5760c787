//! The lines and stops of the network.

use axum::Json;
use axum::extract::State;
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use elbowroom_model::{LatLon, Network, Pattern, rounded};
use serde::Serialize;
use utoipa::ToSchema;

use crate::app::Shared;
use crate::parameters::{Nothing, Parameters};

#[derive(Serialize, ToSchema)]
struct Lines<'a> {
    snapshot: &'a str,
    lines: Vec<Line<'a>>,
}

#[derive(Serialize, ToSchema)]
struct WholeNetwork<'a> {
    snapshot: &'a str,
    stops: Vec<NetworkStop<'a>>,
    lines: Vec<Line<'a>>,
    /// The credit to show beside walks, if they follow OpenStreetMap's streets.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    streets_credit: Option<&'a str>,
}

#[derive(Serialize, ToSchema)]
struct NetworkStop<'a> {
    stop_id: &'a str,
    stop_name: &'a str,
    /// Null where the network gives no position.
    lat: Option<f64>,
    lon: Option<f64>,
}

#[derive(Serialize, ToSchema)]
struct Line<'a> {
    line_id: &'a str,
    /// What riders call the line.
    line_name: &'a str,
    long_name: &'a str,
    /// As in GTFS, where the network gives one.
    route_type: Option<i32>,
    patterns: Vec<LinePattern<'a>>,
}

/// One line's ordered stops in one direction.
#[derive(Serialize, ToSchema)]
pub(crate) struct LinePattern<'a> {
    pattern_id: &'a str,
    /// As the network writes it; empty if it does not.
    direction: &'a str,
    headsign: &'a str,
    stop_ids: Vec<&'a str>,
    /// For each hop, the longitudes and latitudes at which it bends between its two stops. Only
    /// `/api/v1/network` has it, and only where the feed has a shape.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    bends: Vec<Vec<[f64; 2]>>,
}

impl<'a> LinePattern<'a> {
    pub(crate) fn new(network: &'a Network, pattern: &'a Pattern) -> Self {
        let stop_ids = pattern.stops.iter().map(|call| network.stops[call.stop].id.as_str());
        Self {
            pattern_id: &pattern.id,
            direction: &pattern.direction,
            headsign: &pattern.headsign,
            stop_ids: stop_ids.collect(),
            bends: Vec::new(),
        }
    }

    fn with_bends(network: &'a Network, pattern: &'a Pattern) -> Self {
        // To about a metre, which keeps a large network's answer small.
        let point = |at: &LatLon| [rounded(at.lon, 5), rounded(at.lat, 5)];
        let bends = pattern.bends.iter().map(|hop| hop.iter().map(point).collect());
        Self { bends: bends.collect(), ..Self::new(network, pattern) }
    }
}

/// Every line, with its patterns.
#[utoipa::path(get, path = "/api/v1/lines", tag = "Network",
    responses((status = OK, description = "The lines.", body = Lines)))]
pub(crate) async fn lines(State(app): State<Shared>, _: Parameters<Nothing>) -> Response {
    app.answer(|city| {
        Ok(Json(Lines { snapshot: city.id(), lines: lines_of(city.network(), LinePattern::new) })
            .into_response())
    })
    .await
}

/// Every stop and line: all that is needed to draw the network.
#[utoipa::path(get, path = "/api/v1/network", tag = "Network", responses(
    (status = OK, description = "The network.", body = WholeNetwork),
    (status = NOT_MODIFIED, description = "`If-None-Match` holds the `ETag` of this snapshot."),
))]
pub(crate) async fn network(
    State(app): State<Shared>,
    _: Parameters<Nothing>,
    headers: HeaderMap,
) -> Response {
    app.answer(move |city| {
        let tag = format!("W/\"{}-{}\"", env!("CARGO_PKG_VERSION"), city.id());
        if is_known(&headers, &tag) {
            return Ok(([(header::ETAG, tag)], StatusCode::NOT_MODIFIED).into_response());
        }
        let stops = city.network().stops.iter().map(|stop| NetworkStop {
            stop_id: &stop.id,
            stop_name: &stop.name,
            lat: stop.position.map(|at| at.lat),
            lon: stop.position.map(|at| at.lon),
        });
        let stops = stops.collect();
        let all_lines = lines_of(city.network(), LinePattern::with_bends);
        let streets_credit = city.has_streets.then_some("Streets © OpenStreetMap contributors");
        let whole = WholeNetwork { snapshot: city.id(), stops, lines: all_lines, streets_credit };
        Ok(([(header::ETAG, tag)], Json(whole)).into_response())
    })
    .await
}

/// `If-None-Match` is `*` or a list, in which weak and strong tags compare alike (RFC 9110).
fn is_known(headers: &HeaderMap, tag: &str) -> bool {
    let lists = headers.get_all(header::IF_NONE_MATCH).iter().filter_map(|list| list.to_str().ok());
    let mut known = lists.flat_map(|list| list.split(',')).map(str::trim);
    known
        .any(|known| known == "*" || known.trim_start_matches("W/") == tag.trim_start_matches("W/"))
}

fn lines_of<'a>(
    whole: &'a Network,
    describe: fn(&'a Network, &'a Pattern) -> LinePattern<'a>,
) -> Vec<Line<'a>> {
    let mut found: Vec<_> = whole
        .lines
        .iter()
        .map(|line| Line {
            line_id: &line.id,
            line_name: &line.name,
            long_name: &line.long_name,
            route_type: line.route_type,
            patterns: Vec::new(),
        })
        .collect();
    for pattern in &whole.patterns {
        found[pattern.line.index()].patterns.push(describe(whole, pattern));
    }
    found
}
