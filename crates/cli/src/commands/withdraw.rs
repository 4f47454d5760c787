//! `elbowroom withdraw`.

use std::path::PathBuf;

use chrono::NaiveDate;
use elbowroom_app::{City, Result, Withdrawal, text};

use crate::console;

/// Take a wrong file's rows out of the history, and run
///
/// A file that is merely gone counts as archived, and its rows stay. Move the wrong file away, or
/// put the right one in its place, and then withdraw it.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// Where the file was, or its name in the `rejects` table
    file: PathBuf,
    /// For a file that is overwritten each night: the service day of the version to take out
    #[arg(long, value_name = "YYYY-MM-DD")]
    day: Option<NaiveDate>,
}

const EXAMPLES: &str = "\
Examples:
  mv raw/taps/2024-03-05.csv wrong/ && elbowroom withdraw pipeline.toml raw/taps/2024-03-05.csv
  elbowroom withdraw pipeline.toml raw/taps.csv --day 2024-03-05";

pub(crate) fn run(Arguments { pipeline, file, day }: Arguments) -> Result<()> {
    console::announce(&text::run(&City::new(pipeline).withdraw(Withdrawal { file, day })?));
    Ok(())
}
