//! `elbowroom plan`.

mod text;

use elbowroom_model::{Error, Result};
use elbowroom_router::{PlanAnswer, PlanOptions, PlanQuery};

use crate::caller::Caller;
use crate::question::{Answer, Question, RestrictionFlags};

/// Find journeys on the timetable: the fastest, and those with fewer transfers or more room
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// Take --at as the latest arrival, and leave as late as possible
    #[arg(long)]
    arrive_by: bool,
    /// Answer for every departure this long after --at (with --arrive-by, every arrival before it)
    #[arg(long, value_name = "MINUTES", default_value_t = PlanOptions::default().window_minutes)]
    window: u32,
    /// How much longer than the fastest with no more transfers a roomier journey may take
    #[arg(long, value_name = "MINUTES", default_value_t = PlanOptions::default().max_wait_minutes)]
    max_wait: u32,
    /// Change vehicles at most N times; staying seated does not count [default: no limit]
    #[arg(long, value_name = "N")]
    max_transfers: Option<u32>,
    /// The least time between two vehicles, also at one stop [default: 60; 0 at timed transfers]
    #[arg(long, value_name = "SECONDS")]
    change_seconds: Option<u32>,
    /// Weigh time and transfers only
    #[arg(long, conflicts_with = "max_wait")]
    ignore_crowding: bool,
    /// Show the four cheapest journeys, if degree 1 is worth this many minutes against degree 0
    #[arg(long, value_name = "MINUTES")]
    comfort_cost: Option<f64>,
    #[command(flatten)]
    restrictions: RestrictionFlags,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom plan city.toml --from Harbour --to University --at 08:00
  elbowroom plan city.toml --from Harbour --to University --at 2024-05-06T09:00 --arrive-by
  elbowroom plan city.toml --from -16.9203,145.7710 --to 750047 --window 60 --format json
  elbowroom plan city.toml --from Harbour --to Zoo --modes bus,tram --max-occupancy 0.5
  elbowroom plan city.toml --pairs pairs.csv --at 2024-05-06T08:00 > journeys.jsonl";

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let mut options = PlanOptions::default();
    options.arrive_by = arguments.arrive_by;
    options.window_minutes = arguments.window;
    options.max_wait_minutes = arguments.max_wait;
    options.max_transfers = arguments.max_transfers;
    options.change_seconds = arguments.change_seconds;
    options.ignore_crowding = arguments.ignore_crowding;
    options.comfort_cost = arguments.comfort_cost;
    options.validate().map_err(Error::usage)?;
    let restrictions = arguments.restrictions.checked()?;
    arguments.question.answer(&arguments.question.pipeline()?, caller, |router, from, to, at| {
        let query = PlanQuery::new(from, to).at(at).with(options).within(restrictions.clone());
        let answer = router.plan(&query)?;
        Ok(Planned { answer, options })
    })
}

/// An answer, with the options that its text depends on.
#[derive(serde::Serialize)]
#[serde(transparent)]
struct Planned {
    answer: PlanAnswer,
    #[serde(skip)]
    options: PlanOptions,
}

impl Answer for Planned {
    fn text(&self) -> String {
        text::answer(&self.answer, &self.options)
    }

    fn geojson(&self) -> serde_json::Value {
        self.answer.to_geojson()
    }

    fn warnings(&self) -> &[String] {
        &self.answer.warnings
    }
}
