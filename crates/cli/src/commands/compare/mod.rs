//! `elbowroom compare`.

mod text;

use std::fs;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use elbowroom_app::{City, CompareRequest, CostChoices, Result};
use elbowroom_model::Context;
use elbowroom_paper::comparison::{Matrix, chart_svg};
use elbowroom_router::{FuzzyPenalty, Time};

use super::route::COST;
use crate::console::TextOrJson;
use crate::flags::Flags;

/// Compare the paper's algorithms and the exact one on random pairs of stops
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
// The comparison keeps to the paper's costs, whatever the pipeline's are.
#[command(mut_arg("walk_stops", |flag| flag.default_value("0")))]
#[command(mut_arg("length", |flag| flag.default_value("stops").help("What length is measured in")))]
#[command(mut_arg("transfer_cost", |flag| flag.default_value("10").help("c1: the cost of a transfer")))]
#[command(mut_arg("comfort_cost", |flag| flag.default_value("20").help("c2: the cost of degree 0")))]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// Which M to route on [default: both]
    #[arg(long, value_enum, value_name = "WHICH")]
    m: Option<WhichM>,
    /// How many pairs of stops
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = value_parser!(u32).range(1..=100_000))]
    pairs: u32,
    /// The same seed gives the same pairs and the same random M
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The time that picks the band of the pipeline's M [default: 08:00 on a weekday, or else the
    /// first band in which a line runs]
    #[arg(long, value_name = "TIME")]
    at: Option<Time>,
    /// Whether fuzzy takes penalty + (1 - degree), or penalty * (1 - degree)
    #[arg(long, value_name = "FORM", default_value_t)]
    #[arg(value_parser = PossibleValuesParser::new(FuzzyPenalty::NAMES).try_map(|name| name.parse::<FuzzyPenalty>()))]
    fuzzy_penalty: FuzzyPenalty,
    /// Also draw the paper's Fig. 16 in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// How to write the table
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    #[command(flatten, next_help_heading = COST)]
    costs: Flags<CostChoices>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum WhichM {
    /// The paper's: each ride's degree is uniform from 0.5 to 1
    Random,
    /// The one that `run` built
    Pipeline,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom compare pipelines/izmir.toml --m random --chart fig16.svg
  elbowroom compare city.toml --m pipeline --at 2024-05-06T17:30 --pairs 500 --format json";

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let tables = City::new(arguments.pipeline).compare(&CompareRequest {
        m: arguments.m.map(|m| match m {
            WhichM::Random => Matrix::Random,
            WhichM::Pipeline => Matrix::Pipeline,
        }),
        at: arguments.at,
        pairs: arguments.pairs as usize,
        seed: arguments.seed,
        costs: arguments.costs.read()?,
        fuzzy_penalty: arguments.fuzzy_penalty,
    })?;
    let text = tables.iter().map(text::table).collect::<Vec<_>>().join("\n");
    arguments.format.print(&text, &serde_json::json!({ "tables": tables }))?;
    match &arguments.chart {
        Some(file) => fs::write(file, chart_svg(&tables)).in_file(file)?,
        None => tracing::info!("Add --chart FILE.svg to draw the paper's Fig. 16."),
    }
    Ok(())
}
