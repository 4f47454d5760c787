//! `elbowroom scenario`.

use std::path::PathBuf;
use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_export::scenario::{Scenario, write_scenario};
use elbowroom_export::{Filter, Scope};
use elbowroom_input::{NetworkSource, Pipeline};
use elbowroom_model::{Error, Result};
use elbowroom_store::Snapshot;

use super::export::name_of;
use super::simulate::{date, is_simulated};
use crate::caller::Caller;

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

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let Arguments { date, ref to, .. } = arguments;
    let mut pipeline = Pipeline::read(&arguments.pipeline)?;
    pipeline.network = with_feeds(&pipeline.network, &arguments.gtfs)?;
    let snapshot = Arc::new(Snapshot::open(&pipeline.output)?);
    let scope = Scope::new(&snapshot, Filter::default(), is_simulated(&pipeline))?;
    let feed_date = arguments.feed_date.unwrap_or(date);
    let scenario =
        Scenario { pipeline: &pipeline, date, feed_date, title: &name_of(&pipeline.path) };
    let written = write_scenario(&scope, &scenario, to)?;
    written.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    caller.announce(&format!(
        "{}\nWrote {}: open report.html in it",
        written.summary,
        to.display()
    ));
    caller.give(&Vec::from_iter(written.summary.lines()))
}

fn with_feeds(network: &NetworkSource, given: &[PathBuf]) -> Result<NetworkSource> {
    let NetworkSource::Feeds(feeds) = network else {
        return match given {
            [feed] => Ok(NetworkSource::Gtfs(feed.clone())),
            _ => Err(Error::usage("the pipeline has one feed; give --gtfs once")),
        };
    };
    let mut feeds = feeds.clone();
    let names = Vec::from_iter(feeds.iter().map(|(name, _)| name.as_str())).join(", ");
    for feed in given {
        let named = feed.to_str().and_then(|text| text.split_once('='));
        let found = named.and_then(|(name, path)| {
            Some((feeds.iter().position(|feed| feed.0 == name)?, PathBuf::from(path)))
        });
        let (index, path) = found.or((feeds.len() == 1).then(|| (0, feed.clone()))).ok_or_else(|| {
            Error::usage(format!("the pipeline has the feeds {names}; say which one to replace, as --gtfs NAME=FEED"))
        })?;
        feeds[index].1 = path;
    }
    Ok(NetworkSource::Feeds(feeds))
}
