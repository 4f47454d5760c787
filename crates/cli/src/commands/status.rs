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
    /// Fail if the newest complete day is more than N days before today, on the city's clock
    #[arg(long, value_name = "N")]
    max_age_days: Option<u32>,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom status elbowroom-demo/pipeline.toml
  elbowroom status elbowroom-demo/pipeline.toml --format json
  elbowroom status elbowroom-demo/pipeline.toml --verify";

pub(crate) fn run(Arguments { pipeline, format, verify, max_age_days }: Arguments) -> Result<()> {
    let status = City::new(pipeline).status(verify)?;
    format.print(&text::status(&status), &status)?;
    max_age_days.map_or(Ok(()), |days| status.check_age(days))
}
