//! `elbowroom evaluate`.

use std::path::PathBuf;

use elbowroom_app::{City, Result, text};

use crate::console::TextOrJson;

/// Measure the accuracy of the inference
///
/// Without --truth it makes the checks that need none: it hides the known exits and infers them,
/// and it predicts the last day's occupancy from the days before.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// A folder with the true legs.parquet, loads.parquet or both
    #[arg(long, value_name = "FOLDER")]
    truth: Option<PathBuf>,
    /// How to print the figures
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom evaluate elbowroom-demo/pipeline.toml
  elbowroom evaluate elbowroom-demo/pipeline.toml --truth elbowroom-demo/truth --format json";

pub(crate) fn run(Arguments { pipeline, truth, format }: Arguments) -> Result<()> {
    let evaluation = City::new(pipeline).evaluate(truth.as_deref())?;
    format.print(&text::evaluation(&evaluation), &evaluation)
}
