//! `elbowroom route`.

use elbowroom_app::{
    CostChoices, PaperChoices, RestrictionChoices, Result, RouteChoices, RouteRequest,
};

use crate::flags::Flags;
use crate::question::{Format, Question};

/// Find routes that weigh length, transfers and crowding
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// How to write the answer; with --pairs, text means json
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    choices: Flags<RouteChoices>,
    #[command(flatten, next_help_heading = "Restrictions")]
    restrictions: Flags<RestrictionChoices>,
    #[command(flatten, next_help_heading = COST)]
    costs: Flags<CostChoices>,
    #[command(flatten, next_help_heading = "The paper's algorithms")]
    paper: Flags<PaperChoices>,
}

pub(super) const COST: &str = "Cost (length + c1 * transfers + c2 * (1 - degree))";

const EXAMPLES: &str = "\
Examples:
  elbowroom route city.toml --from Harbour --to University --at 08:00
  elbowroom route city.toml --from -34.6037,-58.3816 --to 1042 --alternatives 3
  elbowroom route city.toml --pairs pairs.csv --at 2024-05-06T08:00 > routes.jsonl
  elbowroom route pipelines/paper-example.toml --from 1 --to 18 --all --length metres";

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let request = RouteRequest {
        ends: Default::default(),
        choices: arguments.choices.read()?,
        restrictions: arguments.restrictions.read()?,
        costs: arguments.costs.read()?,
        paper: arguments.paper.read()?,
    };
    arguments.question.answer(arguments.format, |ends| RouteRequest { ends, ..request.clone() })
}
