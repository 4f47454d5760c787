//! `elbowroom run`.

use std::path::PathBuf;

use elbowroom_app::{City, Result, RunChoices, text};

use crate::console;
use crate::flags::Flags;

/// Ingest what is new, rebuild the matrices and publish a snapshot
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    #[command(flatten)]
    choices: Flags<RunChoices>,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom run elbowroom-demo/pipeline.toml
  elbowroom run elbowroom-demo/pipeline.toml --memory-limit 2GB --threads 4
  elbowroom run elbowroom-demo/pipeline.toml --full";

pub(crate) fn run(Arguments { pipeline, choices }: Arguments) -> Result<()> {
    console::announce(&text::run(&City::new(pipeline).run(&choices.read()?)?));
    Ok(())
}
