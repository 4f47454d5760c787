//! The profiles: the whole network in one band, one line through the day, and the fullest hops.

use std::collections::HashMap;

use axum::Json;
use axum::extract::State;
use axum::response::{IntoResponse, Response};
use elbowroom_model::{DayType, Estimate, Network, Pattern, Period, Source};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::network::LinePattern;
use crate::app::Shared;
use crate::city::City;
use crate::failure::Failure;
use crate::parameters::{Parameters, within};

/// The hops of a pattern, as lists of one length. Hop `n` leaves the stop at position `n`.
#[derive(Serialize, ToSchema)]
struct Hops {
    /// The departing load as a share of capacity, from 0 to 1.
    occupancy: Vec<f64>,
    /// The same with no cap.
    load_factor: Vec<f64>,
    /// The observed runs behind each figure.
    runs: Vec<u32>,
    /// `observed`, `nearby_bands`, `line` or `assumed`.
    source: Vec<&'static str>,
}

impl Hops {
    fn new(hops: &[Estimate]) -> Self {
        Self {
            occupancy: hops.iter().map(|hop| hop.occupancy).collect(),
            load_factor: hops.iter().map(Estimate::load_factor).collect(),
            runs: hops.iter().map(|hop| hop.runs).collect(),
            source: hops.iter().map(|hop| hop.source.name()).collect(),
        }
    }
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct OccupancyQuery {
    /// `weekday`, `saturday` or `sunday`; today's by default.
    #[param(value_type = Option<String>, pattern = "^(weekday|saturday|sunday)$")]
    day_type: Option<DayType>,
    /// The start of a band, as `/api/v1/status` lists them; the present one by default.
    #[param(example = "07:00")]
    band: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct Occupancy<'a> {
    snapshot: &'a str,
    day_type: &'a str,
    band: String,
    /// The patterns that run in this band.
    patterns: Vec<PatternHops<'a>>,
}

#[derive(Serialize, ToSchema)]
struct PatternHops<'a> {
    pattern_id: &'a str,
    #[serde(flatten)]
    hops: Hops,
}

/// The occupancy of every hop in one band.
#[utoipa::path(get, path = "/api/v1/occupancy", tag = "Occupancy", params(OccupancyQuery),
    responses((status = OK, description = "The band's hops.", body = Occupancy)))]
pub(crate) async fn occupancy(
    State(app): State<Shared>,
    Parameters(query): Parameters<OccupancyQuery>,
) -> Response {
    app.answer(move |city| {
        let period = period(city, query.day_type, query.band)?;
        let running = patterns_in(city, period)?.filter(|(_, hops)| !hops.is_empty());
        let patterns = running
            .map(|(pattern, hops)| PatternHops { pattern_id: &pattern.id, hops: Hops::new(hops) });
        let answer = Occupancy {
            snapshot: city.id(),
            day_type: period.day_type.name(),
            band: city.rules().calendar.band_name(period.band),
            patterns: patterns.collect(),
        };
        Ok(Json(answer).into_response())
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct ProfileQuery {
    /// As `/api/v1/lines` gives it.
    line_id: String,
    /// `weekday`, `saturday` or `sunday`; today's by default.
    #[param(value_type = Option<String>, pattern = "^(weekday|saturday|sunday)$")]
    day_type: Option<DayType>,
}

#[derive(Serialize, ToSchema)]
struct LineProfile<'a> {
    snapshot: &'a str,
    line_id: &'a str,
    day_type: &'a str,
    patterns: Vec<PatternDay<'a>>,
}

#[derive(Serialize, ToSchema)]
struct PatternDay<'a> {
    #[serde(flatten)]
    pattern: LinePattern<'a>,
    /// Every band. One in which the pattern does not run has no hops.
    bands: Vec<BandHops>,
}

#[derive(Serialize, ToSchema)]
struct BandHops {
    band: String,
    #[serde(flatten)]
    hops: Hops,
}

/// One line's occupancy along its stops, through the day.
#[utoipa::path(get, path = "/api/v1/profile", tag = "Occupancy", params(ProfileQuery),
    responses((status = OK, description = "The line's day.", body = LineProfile)))]
pub(crate) async fn profile(
    State(app): State<Shared>,
    Parameters(query): Parameters<ProfileQuery>,
) -> Response {
    app.answer(move |city| {
        let network = city.network();
        let calendar = &city.rules().calendar;
        let line = network.lines.iter().position(|line| line.id == query.line_id);
        let line = line.ok_or_else(|| {
            let id = &query.line_id;
            Failure::not_found(format!("no line has the id {id:?}; /api/v1/lines lists them"))
        })?;
        let day_type = period(city, query.day_type, None)?.day_type;
        let day = (0..calendar.bands.len())
            .map(|band| city.router.data().profile(Period { day_type, band }));
        let day = day.collect::<Result<Vec<_>, _>>().map_err(Failure::internal)?;
        let of_line =
            network.pattern_indexes().filter(|&p| network.patterns[p].line.index() == line);
        let patterns = of_line.map(|pattern| {
            let bands = day.iter().enumerate().map(|(band, of_band)| BandHops {
                band: calendar.band_name(band),
                hops: Hops::new(of_band.hops(pattern)),
            });
            let pattern = LinePattern::new(network, &network.patterns[pattern]);
            PatternDay { pattern, bands: bands.collect() }
        });
        let answer = LineProfile {
            snapshot: city.id(),
            line_id: &query.line_id,
            day_type: day_type.name(),
            patterns: patterns.collect(),
        };
        Ok(Json(answer).into_response())
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct FullestQuery {
    /// `weekday`, `saturday` or `sunday`; today's by default.
    #[param(value_type = Option<String>, pattern = "^(weekday|saturday|sunday)$")]
    day_type: Option<DayType>,
    /// The start of a band, as `/api/v1/status` lists them; the present one by default.
    #[param(example = "07:00")]
    band: Option<String>,
    /// How many hops to list.
    #[param(minimum = 1, maximum = 1000, default = 10)]
    limit: Option<u32>,
    /// The most hops to list of any one line. By default there is no such limit.
    #[param(minimum = 1, maximum = 1000)]
    per_line: Option<u32>,
}

#[derive(Serialize, ToSchema)]
struct Fullest<'a> {
    snapshot: &'a str,
    day_type: &'a str,
    band: String,
    hops: Vec<FullHop<'a>>,
}

#[derive(Serialize, ToSchema)]
struct FullHop<'a> {
    line_id: &'a str,
    line_name: &'a str,
    pattern_id: &'a str,
    headsign: &'a str,
    position: usize,
    from_stop_id: &'a str,
    from_stop_name: &'a str,
    to_stop_id: &'a str,
    to_stop_name: &'a str,
    /// The departing load as a share of capacity.
    occupancy: f64,
    /// The same with no cap.
    load_factor: f64,
    runs: u32,
}

impl<'a> FullHop<'a> {
    fn new(network: &'a Network, pattern: &'a Pattern, position: usize, hop: &Estimate) -> Self {
        let [from, to] = [position, position + 1].map(|at| &network.stops[pattern.stops[at].stop]);
        let line = &network.lines[pattern.line];
        Self {
            line_id: &line.id,
            line_name: &line.name,
            pattern_id: &pattern.id,
            headsign: &pattern.headsign,
            position,
            from_stop_id: &from.id,
            from_stop_name: &from.name,
            to_stop_id: &to.id,
            to_stop_name: &to.name,
            occupancy: hop.occupancy,
            load_factor: hop.load_factor(),
            runs: hop.runs,
        }
    }
}

/// The fullest hops of one band, among those that were observed.
#[utoipa::path(get, path = "/api/v1/fullest", tag = "Occupancy", params(FullestQuery),
    responses((status = OK, description = "The hops, fullest first.", body = Fullest)))]
pub(crate) async fn fullest(
    State(app): State<Shared>,
    Parameters(query): Parameters<FullestQuery>,
) -> Response {
    app.answer(move |city| {
        let limit = within("limit", query.limit, 10, 1000)?;
        let per_line = within("per_line", query.per_line, 1000, 1000)?;
        let period = period(city, query.day_type, query.band)?;
        let mut hops = Vec::new();
        for (pattern, of_pattern) in patterns_in(city, period)? {
            let seen = of_pattern.iter().enumerate().filter(|(_, h)| h.source == Source::Observed);
            hops.extend(seen.map(|(at, hop)| FullHop::new(city.network(), pattern, at, hop)));
        }
        hops.sort_by(|a, b| b.load_factor.total_cmp(&a.load_factor).then(b.runs.cmp(&a.runs)));
        let mut listed = HashMap::new();
        hops.retain(|hop| {
            *listed.entry(hop.line_id).and_modify(|n| *n += 1).or_insert(1) <= per_line
        });
        hops.truncate(limit);
        let band = city.rules().calendar.band_name(period.band);
        let answer = Fullest { snapshot: city.id(), day_type: period.day_type.name(), band, hops };
        Ok(Json(answer).into_response())
    })
    .await
}

fn patterns_in(
    city: &City,
    period: Period,
) -> Result<impl Iterator<Item = (&Pattern, &Vec<Estimate>)>, Failure> {
    let of_period = city.router.data().profile(period).map_err(Failure::internal)?;
    Ok(city.network().patterns.iter().zip(&of_period.patterns))
}

fn period(city: &City, day_type: Option<DayType>, band: Option<String>) -> Result<Period, Failure> {
    let calendar = &city.rules().calendar;
    let now = calendar.period(city.now());
    let names: Vec<_> = (0..calendar.bands.len()).map(|band| calendar.band_name(band)).collect();
    let band = band.map_or(Ok(now.band), |band| {
        names.iter().position(|name| *name == band).ok_or_else(|| {
            Failure::bad_query(format!("no band starts at {band:?}; give {}", names.join(", ")))
        })
    })?;
    Ok(Period { day_type: day_type.unwrap_or(now.day_type), band })
}
