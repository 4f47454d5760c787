//! The experiment of the paper's Table 3: every model on the same random pairs of stops.

use std::cmp::Ordering;
use std::path::Path;
use std::time::Instant;

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use elbowroom_model::{DayType, Error, Result};
use elbowroom_router::{
    Algorithm, Leg, Route, RouteAnswer, RouteOptions, RouteQuery, Router, Time,
};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::table::{AlgorithmResult, Matrix, Means, Table};
use crate::random_m::random_m;

/// Table 3's `wPenalty` and `trPenalty`.
const PENALTIES: [(f64, f64); 5] = [(1.0, 0.0), (1.0, 1.0), (3.0, 3.0), (5.0, 5.0), (10.0, 10.0)];

/// Pairs without a route are drawn again, up to this many times for each pair that is wanted.
const DRAWS: usize = 50;

/// What to compare the algorithms on.
pub struct Comparison {
    pub m: Matrix,
    /// It picks the band. By default, a weekday's morning.
    pub at: Option<Time>,
    /// What every search starts from. The algorithm and the penalties are set for each row.
    pub options: RouteOptions,
    /// How many pairs of stops to draw.
    pub pairs: usize,
    /// For the pairs, and for the random M.
    pub seed: u64,
}

impl Comparison {
    /// Runs on the current snapshot of a pipeline's `output` folder.
    pub fn run(&self, output: &Path) -> Result<Table> {
        let router = match self.m {
            Matrix::Random => Router::open_with_m(output, |network| random_m(network, self.seed))?,
            Matrix::Pipeline => Router::open(output)?,
        };
        let at = self.at.unwrap_or_else(|| weekday_morning(&router));
        Experiment { router: &router, m: self.m, at, options: self.options, seed: self.seed }
            .run(self.pairs)
    }
}

/// Not the present, so that a comparison gives the same table whenever it is run.
fn weekday_morning(router: &Router) -> Time {
    let manifest = router.snapshot().manifest();
    let first = manifest.report.timetable.map_or(NaiveDate::default(), |(first, _)| first);
    let is_weekday = |&date: &NaiveDate| manifest.rules.calendar.day_type(date) == DayType::Weekday;
    let date = first.iter_days().find(is_weekday).unwrap_or(first);
    let at = |time| Time::from(date.and_time(time));
    let morning = at(NaiveTime::MIN + TimeDelta::hours(8));
    let mut times =
        [morning].into_iter().chain(manifest.rules.calendar.bands.iter().copied().map(at));
    times
        .find(|&at| router.served_stops(at).is_ok_and(|stops| !stops.is_empty()))
        .unwrap_or(morning)
}

/// A comparison, once its snapshot is open and its time is settled.
struct Experiment<'a> {
    router: &'a Router,
    m: Matrix,
    at: Time,
    options: RouteOptions,
    seed: u64,
}

impl Experiment<'_> {
    fn run(&self, wanted: usize) -> Result<Table> {
        let (pairs, pairs_without_route) = self.draw(wanted)?;
        let mut options = self.options;
        options.all = true;
        // Legs are dropped at once: a front can hold hundreds of routes.
        let fronts = pairs.par_iter().map(|pair| Ok(Front::of(self.ask(pair, options)?, &options)));
        let fronts: Vec<Front> = fronts.collect::<Result<_>>()?;
        let heuristics = PENALTIES.into_iter().flat_map(|penalties| {
            [Algorithm::Penalty, Algorithm::Fuzzy].map(|algorithm| (algorithm, Some(penalties)))
        });
        let models = heuristics.chain([(Algorithm::Classic, None), (Algorithm::Exact, None)]);
        let RouteAnswer { day_type, band, warnings, .. } = self.ask(&pairs[0], self.options)?;
        Ok(Table {
            m: self.m,
            day_type,
            band,
            length_unit: options.length,
            seed: self.seed,
            pairs: pairs.len(),
            pairs_without_route,
            routes_in_front: mean(fronts.iter().map(|front| front.triples.len() as f64)),
            rows: models.map(|model| self.row(model, &pairs, &fronts)).collect::<Result<_>>()?,
            ignoring_crowds: Means::of(fronts.iter().flat_map(|front| &front.ignoring_crowds)),
            roomiest: Means::of(fronts.iter().flat_map(|front| &front.roomiest)),
            warnings,
        })
    }

    /// Pairs of different stops that have a route, and how many draws had none.
    fn draw(&self, wanted: usize) -> Result<(Vec<[&str; 2]>, usize)> {
        let stops = self.router.served_stops(self.at)?;
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut pairs = Vec::new();
        let mut without_route = 0;
        while pairs.len() < wanted && without_route < DRAWS * wanted {
            let Some(pair) = stops.choose_multiple_array(&mut random) else { break };
            match self.ask(&pair, self.options)?.routes.is_empty() {
                true => without_route += 1,
                false => pairs.push(pair),
            }
        }
        if pairs.is_empty() {
            return Err(Error::new(
                "no two stops have a route at that time; choose another with --at",
            ));
        }
        Ok((pairs, without_route))
    }

    fn row(
        &self,
        (algorithm, penalties): (Algorithm, Option<(f64, f64)>),
        pairs: &[[&str; 2]],
        fronts: &[Front],
    ) -> Result<AlgorithmResult> {
        let mut options = self.options;
        options.algorithm = algorithm;
        (options.walk_penalty, options.transfer_penalty) = penalties.unwrap_or_default();
        let timed = pairs.par_iter().map(|pair| {
            let start = Instant::now();
            let route = self.ask(pair, options)?.routes.pop();
            Ok((route, start.elapsed().as_secs_f64() * 1000.0))
        });
        let (routes, times): (Vec<_>, Vec<_>) = timed.collect::<Result<_>>()?;
        let found = || {
            routes.iter().zip(fronts).filter_map(|(route, front)| route.as_ref().zip(Some(front)))
        };
        let (walk_penalty, transfer_penalty) = penalties.unzip();
        Ok(AlgorithmResult {
            algorithm,
            walk_penalty,
            transfer_penalty,
            means: Means::of(routes.iter().flatten()),
            dominated: mean(found().map(|(route, front)| front.dominates(route).into())),
            double_walks: mean(found().map(|(route, _)| walks_twice(route).into())),
            milliseconds: mean(times.into_iter()),
        })
    }

    fn ask(&self, [from, to]: &[&str; 2], options: RouteOptions) -> Result<RouteAnswer> {
        Ok(self.router.route(&RouteQuery::new(*from, *to).at(self.at).with(options))?)
    }
}

/// What the table needs of a pair's Pareto-optimal routes.
struct Front {
    triples: Vec<[f64; 3]>,
    ignoring_crowds: Option<Route>,
    roomiest: Option<Route>,
}

impl Front {
    fn of(RouteAnswer { routes, .. }: RouteAnswer, options: &RouteOptions) -> Self {
        let least = |by: &dyn Fn(&Route) -> f64| {
            routes.iter().min_by(|one, other| by(one).total_cmp(&by(other))).cloned()
        };
        Self {
            triples: routes.iter().map(triple).collect(),
            ignoring_crowds: least(&|it| {
                it.length + options.transfer_cost * f64::from(it.transfers)
            }),
            roomiest: least(&|route| -route.degree),
        }
    }

    fn dominates(&self, route: &Route) -> bool {
        let own = triple(route);
        let no_worse = |other: &[f64; 3]| {
            other.iter().zip(&own).all(|(other, own)| other.total_cmp(own) != Ordering::Greater)
        };
        self.triples.iter().any(|other| *other != own && no_worse(other))
    }
}

/// The three criteria, each the lower the better.
fn triple(route: &Route) -> [f64; 3] {
    [route.length, route.transfers.into(), -route.degree]
}

fn walks_twice(route: &Route) -> bool {
    route.legs.windows(2).any(|legs| matches!(legs, [Leg::Walk(_), Leg::Walk(_)]))
}

impl Means {
    fn of<'a>(routes: impl Iterator<Item = &'a Route> + Clone) -> Self {
        let of = |figure: fn(&Route) -> f64| mean(routes.clone().map(figure));
        Self {
            ride_km: of(|route| {
                let ridden = |leg: &Leg| if let Leg::Ride(ride) = leg { ride.metres } else { 0.0 };
                route.legs.iter().map(ridden).sum::<f64>() / 1000.0
            }),
            walk_metres: of(|route| route.walk_metres),
            length: of(|route| route.length),
            transfers: of(|route| route.transfers.into()),
            legs: of(|route| route.legs.len() as f64),
            degree: of(|route| route.degree),
            cost: of(|route| route.cost),
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0_u32), |(sum, count), value| (sum + value, count + 1));
    sum / f64::from(count.max(1))
}
