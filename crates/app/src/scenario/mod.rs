//! `scenario`: a stored day's riders, on another timetable.

mod load;

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_export::{Filter, ScenarioHeading, Scope, Written, write_scenario};
use elbowroom_input::{NetworkReader, NetworkSource, read_network};
use elbowroom_model::spelling::named_path;
use elbowroom_scenario::Outcome;
use elbowroom_store::Snapshot;

use crate::city::City;
use crate::error::{Fault, Mistake, Result};
use load::{StoredDay, day_with_journeys, edited_timetable, restore_reliefs, thin_service};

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
        let (network, replaced) = with_feeds(&pipeline.network, &request.gtfs)?;
        pipeline.network = network;
        let snapshot = Arc::new(Snapshot::open(&pipeline.output)?);
        let report = day_with_journeys(&snapshot, date)?;
        let feed_date = feed_date.unwrap_or(date);
        pipeline.network = NetworkReader::of(&pipeline).source_on(feed_date)?;
        let mut feed = read_network(&pipeline)?;
        let day = StoredDay::open(&snapshot, report)?;
        restore_reliefs(&mut feed, day.timetable());
        let feed_warnings = std::mem::take(&mut feed.warnings);
        let edited = edited_timetable(feed, date, feed_date, &snapshot)?;
        let outcome = day.baseline(&pipeline.vehicles)?.evaluate(&edited)?;

        let scope = Scope::new(&snapshot, Filter::default(), Self::is_simulated(&pipeline))?;
        let cautions =
            [thin_service(&edited, &outcome), changes_in_other_feeds(&outcome, &replaced)];
        let heading = ScenarioHeading {
            title: &self.name(),
            date,
            feed_date,
            feed_versions: &day.feed_versions()?,
            default_capacity: pipeline.vehicles.default_capacity,
            cautions: &Vec::from_iter(cautions.into_iter().flatten()),
        };
        let mut written = write_scenario(&scope, &heading, &outcome, &request.to)?;
        written.warnings.splice(..0, feed_warnings);
        written.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        Ok(written)
    }
}

/// A feed that the user did not replace may still differ from the one that the day ran on.
fn changes_in_other_feeds(outcome: &Outcome, replaced: &[String]) -> Option<String> {
    let changed = outcome.trips.iter().filter(|trip| trip.is_changed());
    let others = changed.filter(|trip| !replaced.is_empty() && !replaced.contains(&trip.feed));
    let feeds = BTreeSet::from_iter(others.map(|trip| &*trip.feed).filter(|feed| !feed.is_empty()));
    (!feeds.is_empty()).then(|| {
        format!(
            "the trips of {} are not those that the day ran on, though no feed was given for that; \
             the findings include those changes too",
            Vec::from_iter(feeds).join(" and ")
        )
    })
}

/// The network with the given feeds in it, and their names if they have any.
fn with_feeds(
    network: &NetworkSource,
    given: &[PathBuf],
) -> Result<(NetworkSource, Vec<String>), Mistake> {
    let mut feeds = match (network, given) {
        (_, []) => return Err(Mistake::new("gtfs", Fault::Missing)),
        (NetworkSource::Feeds(feeds), _) => feeds.clone(),
        (_, [feed]) => return Ok((NetworkSource::Gtfs(feed.clone()), Vec::new())),
        _ => return Err(Mistake::invalid("gtfs", "the pipeline has one feed, so give only one")),
    };
    let names = Vec::from_iter(feeds.iter().map(|(name, _)| name.as_str())).join(", ");
    let mut replaced = Vec::new();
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
        replaced.push(feeds[index].0.clone());
    }
    Ok((NetworkSource::Feeds(feeds), replaced))
}
