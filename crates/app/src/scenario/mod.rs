//! `scenario`: a stored day's riders, on another timetable.

mod load;

use std::path::PathBuf;
use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_export::{Filter, ScenarioHeading, Scope, Written, write_scenario};
use elbowroom_input::{NetworkSource, read_network};
use elbowroom_model::spelling::named_path;
use elbowroom_store::Snapshot;

use crate::city::City;
use crate::error::{Fault, Mistake, Result};
use load::{StoredDay, day_with_journeys, edited_timetable};

#[derive(Debug, Clone)]
pub struct ScenarioRequest {
    /// The feed to try. With several feeds, `NAME=FEED` for each that differs.
    pub gtfs: Vec<PathBuf>,
    /// The service day whose riders to take.
    pub date: NaiveDate,
    /// The date of the new feed whose trips to try; `date` by default.
    pub feed_date: Option<NaiveDate>,
    /// The folder to write.
    pub to: PathBuf,
}

impl City {
    /// Each line of the summary is a finding.
    pub fn scenario(&self, request: &ScenarioRequest) -> Result<Written> {
        let ScenarioRequest { date, feed_date, .. } = *request;
        let mut pipeline = self.pipeline()?;
        pipeline.network = with_feeds(&pipeline.network, &request.gtfs)?;
        let snapshot = Arc::new(Snapshot::open(&pipeline.output)?);
        let report = day_with_journeys(&snapshot, date)?;
        let feed_date = feed_date.unwrap_or(date);
        let mut feed = read_network(&pipeline)?;
        let feed_warnings = std::mem::take(&mut feed.warnings);
        let edited = edited_timetable(feed, feed_date, &snapshot)?;
        let day = StoredDay::open(&snapshot, report)?;
        let outcome = day.baseline(&pipeline.vehicles)?.evaluate(&edited)?;

        let scope = Scope::new(&snapshot, Filter::default(), Self::is_simulated(&pipeline))?;
        let heading = ScenarioHeading { title: &self.name(), date, feed_date };
        let mut written = write_scenario(&scope, &heading, &outcome, &request.to)?;
        written.warnings.splice(..0, feed_warnings);
        written.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        Ok(written)
    }
}

fn with_feeds(network: &NetworkSource, given: &[PathBuf]) -> Result<NetworkSource, Mistake> {
    let mut feeds = match (network, given) {
        (_, []) => return Err(Mistake::new("gtfs", Fault::Missing)),
        (NetworkSource::Feeds(feeds), _) => feeds.clone(),
        (_, [feed]) => return Ok(NetworkSource::Gtfs(feed.clone())),
        _ => return Err(Mistake::invalid("gtfs", "the pipeline has one feed, so give only one")),
    };
    let names = Vec::from_iter(feeds.iter().map(|(name, _)| name.as_str())).join(", ");
    for feed in given {
        let named = feed.to_str().and_then(|text| text.split_once('='));
        let found = named.and_then(|(name, path)| {
            Some((feeds.iter().position(|feed| feed.0 == name)?, PathBuf::from(path)))
        });
        let Some((index, path)) = found.or((feeds.len() == 1).then(|| (0, feed.clone()))) else {
            let advice = format!("say which one to replace, as {}", named_path("gtfs", "FEED"));
            let reason = format!("the pipeline has the feeds {names}; {advice}");
            return Err(Mistake::invalid("gtfs", reason));
        };
        feeds[index].1 = path;
    }
    Ok(NetworkSource::Feeds(feeds))
}
