//! From a route query to its answer.

use chrono::NaiveDateTime;
use elbowroom_model::{Rides, service_date};

use super::bands::Bands;
use super::no_route::why_none;
use super::request::Request;
use super::walk_edges::WalkEdges;
use super::{alternatives, describe, exact, paper};
use crate::shared::data::Data;
use crate::{Algorithm, Result, Route, RouteAnswer, RouteQuery, Time};

/// M and D, in the form that the searches read.
pub(crate) struct RouteFinder {
    bands: Bands,
    walk_edges: WalkEdges,
}

impl RouteFinder {
    /// On the snapshot's own M.
    pub(crate) fn new(data: &Data) -> Self {
        Self::on_bands(data, Bands::stored(&data.rules().calendar))
    }

    /// On another M, in every band.
    pub(crate) fn on_m(data: &Data, m: Rides) -> Self {
        Self::on_bands(data, Bands::given(data.network(), m))
    }

    fn on_bands(data: &Data, bands: Bands) -> Self {
        Self { bands, walk_edges: WalkEdges::new(&data.walks, &data.rules().walking) }
    }

    pub(crate) fn route(&self, data: &Data, query: &RouteQuery) -> Result<RouteAnswer> {
        query.options.validate()?;
        let (from, to) = (data.places.resolve(&query.from)?, data.places.resolve(&query.to)?);
        let rules = data.rules();
        let local = data.local_time(query.at);
        let period = rules.calendar.period(local);
        let graph = self.bands.get(data, period)?;
        let request = Request::new(data, graph, &self.walk_edges, [&from, &to], query.options);
        let routes = routes(&request)?;
        let reason = routes.is_empty().then(|| why_none(&request, &rules.walking)).transpose()?;
        // Without a date the user asks about a time of day, and the feed's age matters only if
        // it may be why there is no route.
        let outside = outside_timetable(data, local);
        Ok(RouteAnswer {
            from: query.from.clone(),
            to: query.to.clone(),
            from_name: from.name,
            to_name: to.name,
            snapshot: data.snapshot_id().to_owned(),
            day_type: period.day_type.name().to_owned(),
            band: rules.calendar.band_name(period.band),
            length_unit: query.options.length,
            warnings: outside
                .filter(|_| query.at.is_dated() || routes.is_empty())
                .into_iter()
                .collect(),
            routes,
            reason,
        })
    }

    pub(crate) fn served_stops<'a>(&self, data: &'a Data, at: Time) -> Result<Vec<&'a str>> {
        let band = self.bands.get(data, data.rules().calendar.period(data.local_time(at)))?;
        let stops = data.network().stops.iter().zip(0..);
        Ok(stops.filter(|&(_, index)| band.serves(index)).map(|(stop, _)| &*stop.id).collect())
    }
}

/// The routes that the request's options ask for, cheapest first.
fn routes(request: &Request) -> Result<Vec<Route>> {
    let options = &request.options;
    let paths = match options.algorithm {
        Algorithm::Classic => paper::classic(request)?.into_iter().collect(),
        Algorithm::Penalty | Algorithm::Fuzzy => paper::penalised(request)?.into_iter().collect(),
        Algorithm::Exact => match options.alternatives {
            None if options.all => exact::front(request)?,
            None | Some(1) => exact::cheapest(request)?.into_iter().collect(),
            Some(count) => alternatives::pick(request, exact::front(request)?, count),
        },
    };
    let mut routes: Vec<_> = paths.iter().map(|path| describe::route(request, path)).collect();
    if options.all || options.alternatives.is_some() {
        for (label, index) in alternatives::labels(&paths) {
            routes[index].labels.push(label);
        }
    }
    Ok(routes)
}

fn outside_timetable(data: &Data, local: NaiveDateTime) -> Option<String> {
    let (first, last) = data.snapshot.manifest().report.timetable?;
    let covered = [local.date(), service_date(local)].map(|date| (first..=last).contains(&date));
    (covered == [false; 2]).then(|| {
        format!(
            "the timetable runs from {first} to {last}, and does not cover {}; routes use the \
                 lines that it has on such a day",
            local.date()
        )
    })
}
