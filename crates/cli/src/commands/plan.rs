//! `elbowroom plan`.

use elbowroom_app::{PlanChoices, PlanRequest, RestrictionChoices, Result};

use crate::flags::Flags;
use crate::question::Question;

/// Find journeys on the timetable: the fastest, and those with fewer transfers or more room
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    choices: Flags<PlanChoices>,
    #[command(flatten, next_help_heading = "Restrictions")]
    restrictions: Flags<RestrictionChoices>,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom plan city.toml --from Harbour --to University --at 08:00
  elbowroom plan city.toml --from Harbour --to University --at 2024-05-06T09:00 --arrive-by
  elbowroom plan city.toml --from -16.9203,145.7710 --to 750047 --window 60 --format json
  elbowroom plan city.toml --from Harbour --to Zoo --modes bus,tram --max-occupancy 0.5
  elbowroom plan city.toml --pairs pairs.csv --at 2024-05-06T08:00 > journeys.jsonl";

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let request = PlanRequest {
        ends: Default::default(),
        choices: arguments.choices.read()?,
        restrictions: arguments.restrictions.read()?,
    };
    arguments.question.answer(|ends| PlanRequest { ends, ..request.clone() })
}
