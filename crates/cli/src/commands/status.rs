//! `elbowroom status`.

use std::path::PathBuf;

use elbowroom_app::{City, Result, text};

use crate::console::TextOrJson;

/// Show the snapshot, its age, the days in it and the data's quality
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// Text for people, or JSON for monitors
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    /// Check every stored file against its checksum, and not only those that routing reads
    #[arg(long)]
    verify: bool,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom status elbowroom-demo/pipeline.toml
  elbowroom status elbowroom-demo/pipeline.toml --format json
  elbowroom status elbowroom-demo/pipeline.toml --verify";

pub(crate) fn run(Arguments { pipeline, format, verify }: Arguments) -> Result<()> {
    let status = City::new(pipeline).status(verify)?;
    format.print(&text::status(&status), &status)
}
