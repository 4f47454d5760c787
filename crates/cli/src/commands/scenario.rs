//! `elbowroom scenario`.

use std::path::PathBuf;

use chrono::NaiveDate;
use elbowroom_app::options::date;
use elbowroom_app::{City, Result, ScenarioRequest};

use crate::console;

/// Put a stored day's riders on another timetable
///
/// Demand is held fixed: the same people make the same journeys. The pipeline's output is not changed.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// The feed to try, as a zip or a folder; with several feeds, NAME=FEED for each that differs
    #[arg(long, value_name = "FEED", required = true)]
    gtfs: Vec<PathBuf>,
    /// The service day whose riders to take
    #[arg(long, value_name = "DATE", value_parser = date)]
    date: NaiveDate,
    /// The date of that feed whose trips to try [default: --date]
    #[arg(long, value_name = "DATE", value_parser = date)]
    feed_date: Option<NaiveDate>,
    /// The folder to write: new, empty, or an earlier scenario's, which is replaced
    #[arg(long, value_name = "FOLDER")]
    to: PathBuf,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom scenario city/pipeline.toml --gtfs more-buses.zip --date 2024-05-06 --to more-buses
  elbowroom scenario city/pipeline.toml --gtfs bus=autumn.zip --date 2024-05-06 \\
    --feed-date 2024-09-09 --to autumn";

pub(crate) fn run(Arguments { pipeline, gtfs, date, feed_date, to }: Arguments) -> Result<()> {
    let request = ScenarioRequest { gtfs, date, feed_date, to };
    let findings = City::new(pipeline).scenario(&request)?.summary;
    console::announce(&format!(
        "{findings}\nWrote {}: open report.html in it",
        request.to.display()
    ));
    Ok(())
}
