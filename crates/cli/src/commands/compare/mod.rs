//! `elbowroom compare`.

mod text;

use std::fs;
use std::path::PathBuf;

use clap::value_parser;
use elbowroom_input::Pipeline;
use elbowroom_model::{Context, Error, Result};
use elbowroom_paper::comparison::{Comparison, Matrix, chart_svg};
use elbowroom_router::{FuzzyPenalty, RouteOptions, Time};

use super::route::{Costs, one_of};
use crate::console::{self, TextOrJson};

/// Compare the paper's algorithms and the exact one on random pairs of stops
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
// In Table 3 a walk has a penalty, and no length.
#[command(mut_arg("walk_stops", |flag| flag.default_value("0")))]
// The comparison keeps to the paper's costs, whatever the pipeline's are.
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
    #[arg(value_parser = one_of::<FuzzyPenalty>(FuzzyPenalty::NAMES))]
    fuzzy_penalty: FuzzyPenalty,
    /// Also draw the paper's Fig. 16 in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// How to write the table
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    #[command(flatten)]
    costs: Costs,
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
    let mut options = arguments.costs.over(RouteOptions::default());
    options.fuzzy_penalty = arguments.fuzzy_penalty;
    options.validate().map_err(Error::usage)?;
    let output = Pipeline::read(&arguments.pipeline)?.output;
    let matrices: &[Matrix] = match arguments.m {
        Some(WhichM::Random) => &[Matrix::Random],
        Some(WhichM::Pipeline) => &[Matrix::Pipeline],
        None => &[Matrix::Random, Matrix::Pipeline],
    };
    let mut tables = Vec::new();
    for &m in matrices {
        let comparison = Comparison {
            m,
            at: arguments.at,
            options,
            pairs: arguments.pairs as usize,
            seed: arguments.seed,
        };
        let table = comparison.run(&output)?;
        table.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        tables.push(table);
    }
    match arguments.format {
        TextOrJson::Text => {
            console::print(&tables.iter().map(text::table).collect::<Vec<_>>().join("\n"))?;
        }
        TextOrJson::Json => console::print_json(&serde_json::json!({ "tables": tables }))?,
    }
    match &arguments.chart {
        Some(file) => fs::write(file, chart_svg(&tables)).in_file(file)?,
        None => tracing::info!("Add --chart FILE.svg to draw the paper's Fig. 16."),
    }
    Ok(())
}
