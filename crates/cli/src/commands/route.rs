//! `elbowroom route`.

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use elbowroom_input::Routing;
use elbowroom_model::{Error, Result, counted, rounded};
use elbowroom_router::{
    Algorithm, FuzzyPenalty, Leg, LengthUnit, RideLeg, Route, RouteAnswer, RouteOptions, RouteQuery,
};

use crate::caller::Caller;
use crate::question::directions;
use crate::question::{Answer, Question, RestrictionFlags};

/// Find routes that weigh length, transfers and crowding
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// Give one route for each Pareto-optimal triple of length, transfers and degree
    #[arg(long, conflicts_with = "alternatives")]
    all: bool,
    /// Give up to N routes that really differ, labelled shortest, fewest transfers and roomiest
    #[arg(long, value_name = "N")]
    alternatives: Option<usize>,
    /// Use no leg of a lower degree, from 0 to 1
    #[arg(long, value_name = "DEGREE", default_value_t = defaults().min_degree)]
    min_degree: f64,
    /// Change vehicles at most N times [default: no limit]
    #[arg(long, value_name = "N")]
    max_transfers: Option<u32>,
    #[command(flatten)]
    restrictions: RestrictionFlags,
    #[command(flatten)]
    costs: Costs,
    /// exact finds the least cost; the others are the paper's
    #[arg(long, default_value_t, value_parser = one_of::<Algorithm>(Algorithm::NAMES))]
    #[arg(help_heading = PAPER)]
    algorithm: Algorithm,
    /// What penalty and fuzzy add for each walk
    #[arg(long, value_name = "N", default_value_t = defaults().walk_penalty, help_heading = PAPER)]
    walk_penalty: f64,
    /// What penalty and fuzzy add for each boarding
    #[arg(long, value_name = "N", default_value_t = defaults().transfer_penalty)]
    #[arg(help_heading = PAPER)]
    transfer_penalty: f64,
    /// Whether fuzzy takes penalty + (1 - degree), or penalty * (1 - degree)
    #[arg(long, value_name = "FORM", default_value_t, help_heading = PAPER)]
    #[arg(value_parser = one_of::<FuzzyPenalty>(FuzzyPenalty::NAMES))]
    fuzzy_penalty: FuzzyPenalty,
}

/// The terms of Eq. 28.
#[derive(clap::Args)]
#[command(next_help_heading = "Cost (length + c1 * transfers + c2 * (1 - degree))")]
pub(super) struct Costs {
    /// What length is measured in [default: the pipeline's, or else stops]
    #[arg(long, value_name = "UNIT")]
    #[arg(value_parser = one_of::<LengthUnit>(LengthUnit::NAMES))]
    length: Option<LengthUnit>,
    /// The length of a walk, when length is in stops
    #[arg(long, value_name = "N", default_value_t = defaults().walk_stops)]
    walk_stops: f64,
    /// c1: the cost of a transfer, in units of length [default: the pipeline's, or else 10]
    #[arg(long, value_name = "C1")]
    transfer_cost: Option<f64>,
    /// c2: the cost of degree 0 against degree 1 [default: the pipeline's, or else 20]
    #[arg(long, value_name = "C2")]
    comfort_cost: Option<f64>,
}

const PAPER: &str = "The paper's algorithms";

const EXAMPLES: &str = "\
Examples:
  elbowroom route city.toml --from Harbour --to University --at 08:00
  elbowroom route city.toml --from -34.6037,-58.3816 --to 1042 --alternatives 3
  elbowroom route city.toml --pairs pairs.csv --at 2024-05-06T08:00 > routes.jsonl
  elbowroom route pipelines/paper-example.toml --from 1 --to 18 --all --length metres";

fn defaults() -> RouteOptions {
    RouteOptions::default()
}

pub(super) fn one_of<T>(names: &'static [&str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = elbowroom_router::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// The router's defaults, as a pipeline's `[routing]` changes them.
pub(super) fn usual_options(routing: Routing) -> Result<RouteOptions> {
    let mut options = defaults();
    options.length = routing.length.map_or(Ok(options.length), str::parse)?;
    options.transfer_cost = routing.transfer_cost.unwrap_or(options.transfer_cost);
    options.comfort_cost = routing.comfort_cost.unwrap_or(options.comfort_cost);
    Ok(options)
}

impl Costs {
    pub(super) fn over(&self, usual: RouteOptions) -> RouteOptions {
        let mut options = usual.measured_in(self.length.unwrap_or(usual.length));
        options.walk_stops = self.walk_stops;
        options.transfer_cost = self.transfer_cost.unwrap_or(options.transfer_cost);
        options.comfort_cost = self.comfort_cost.unwrap_or(options.comfort_cost);
        options
    }
}

impl Arguments {
    fn over(&self, usual: RouteOptions) -> RouteOptions {
        let mut options = self.costs.over(usual);
        options.algorithm = self.algorithm;
        options.all = self.all;
        options.alternatives = self.alternatives;
        options.min_degree = self.min_degree;
        options.max_transfers = self.max_transfers;
        options.walk_penalty = self.walk_penalty;
        options.transfer_penalty = self.transfer_penalty;
        options.fuzzy_penalty = self.fuzzy_penalty;
        options
    }
}

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    // Wrong usage is told before any file is read.
    arguments.over(defaults()).validate().map_err(Error::usage)?;
    let restrictions = arguments.restrictions.checked()?;
    let pipeline = arguments.question.pipeline()?;
    let options = arguments.over(usual_options(pipeline.routing)?);
    arguments.question.answer(&pipeline, caller, |router, from, to, at| {
        router.route(&RouteQuery::new(from, to).at(at).with(options).within(restrictions.clone()))
    })
}

impl Answer for RouteAnswer {
    fn text(&self) -> String {
        let Self { from_name, to_name, day_type, band, .. } = self;
        let mut lines = vec![format!(
            "{from_name} to {to_name}, {day_type}, in the band from {band}; times leave out waiting"
        )];
        lines.extend(self.reason.iter().map(|reason| format!("No route: {reason}.")));
        for (route, number) in self.routes.iter().zip(1..) {
            lines.push(format!("\nRoute {number}{}", summary(route, self.length_unit)));
            lines.extend(steps(route).iter().map(|step| format!("  {step}")));
        }
        lines.join("\n")
    }

    fn geojson(&self) -> serde_json::Value {
        self.to_geojson()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn summary(route: &Route, unit: LengthUnit) -> String {
    let labels: Vec<_> = route.labels.iter().map(ToString::to_string).collect();
    let labels =
        if labels.is_empty() { String::new() } else { format!(" ({})", labels.join(", ")) };
    let minutes = directions::minutes(route.minutes);
    let length = match unit {
        LengthUnit::Stops => format!("{}, {minutes}", counted(route.length, "stop")),
        LengthUnit::Metres => format!("{:.0} m, {minutes}", route.length),
        _ => minutes,
    };
    let transfers = counted(route.transfers, "transfer");
    let cost = rounded(route.cost, 2);
    format!("{labels}: {length}, {transfers}, degree {}, cost {cost}", route.degree)
}

fn steps(route: &Route) -> Vec<String> {
    if route.legs.is_empty() {
        return vec!["You are already there".to_owned()];
    }
    let of_leg = |leg: &Leg| match leg {
        Leg::Ride(ride) => ride_steps(ride),
        Leg::Walk(walk) => vec![directions::walk(walk)],
        _ => Vec::new(),
    };
    route.legs.iter().flat_map(of_leg).collect()
}

fn ride_steps(ride: &RideLeg) -> Vec<String> {
    let on = directions::stop(&ride.from_stop_name, &ride.from_stop_id);
    let mut steps = vec![
        format!("At {on}, take line {} toward {}", ride.line_name, ride.headsign),
        format!(
            "    {}, {}: {}",
            counted(ride.stops, "stop"),
            directions::minutes(ride.minutes),
            directions::crowding(ride)
        ),
    ];
    let others: Vec<_> = (ride.alternatives.iter())
        .map(|other| {
            let stops = counted(other.stops, "stop");
            format!("{} ({stops}, {:.0}% full)", other.line_name, 100.0 * other.density)
        })
        .collect();
    match others.as_slice() {
        [] => {}
        few if few.len() <= 4 => steps.push(format!("    or line {}", few.join(", "))),
        many => {
            steps.push(format!("    or line {} and {} more", many[..3].join(", "), many.len() - 3))
        }
    }
    steps.push(format!("Get off at {}", directions::stop(&ride.to_stop_name, &ride.to_stop_id)));
    steps
}
