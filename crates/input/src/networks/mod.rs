//! Networks: GTFS, `tables` and `izmir`.

mod faults;
mod feed;
pub(crate) mod geometry;
mod gtfs;
mod izmir;
mod merge;
mod tables;

use std::path::Path;

use elbowroom_model::Timezone;
use elbowroom_model::{Error, Failure, Result};

pub use feed::Feed;

use crate::table::Dialect;
use crate::{NetworkSource, Pipeline};

/// Of one pattern, whose rides grow with the square of its stops.
const MOST_STOPS: usize = 2000;

pub fn read_network(pipeline: &Pipeline) -> Result<Feed> {
    read_source(&pipeline.network, &pipeline.network_dialect, pipeline.timezone)
}

/// Writes the pipeline's GTFS feed into a folder, as plain files. Returns whether it has one.
pub fn copy_feed(pipeline: &Pipeline, folder: &Path) -> Result<bool> {
    let NetworkSource::Gtfs(feed) = &pipeline.network else { return Ok(false) };
    gtfs::copy(feed, &pipeline.network_dialect, folder).map(|()| true)
}

pub(crate) fn read_source(
    source: &NetworkSource,
    dialect: &Dialect,
    timezone: Option<Timezone>,
) -> Result<Feed> {
    let path = match source {
        NetworkSource::Gtfs(path) | NetworkSource::Tables(path) | NetworkSource::Izmir(path) => {
            path
        }
        NetworkSource::Feeds(feeds) => {
            let read = |(name, path): &(String, std::path::PathBuf)| {
                Ok((
                    name.clone(),
                    read_source(&NetworkSource::Gtfs(path.clone()), dialect, timezone)?,
                ))
            };
            return merge::merge(feeds.iter().map(read).collect::<Result<_>>()?);
        }
    };
    if !path.exists() {
        return Err(Error::in_file(path, "there is no such network. Check the path")
            .of_kind(Failure::NO_SUCH_FILE));
    }
    let untimed = |(network, warnings)| Feed {
        network,
        timetable: None,
        timezone: timezone.unwrap_or_else(Timezone::utc),
        warnings,
    };
    let mut feed = match source {
        NetworkSource::Gtfs(_) | NetworkSource::Feeds(_) => gtfs::read(path, dialect, timezone)?,
        NetworkSource::Tables(_) => untimed(tables::read(path, dialect)?),
        NetworkSource::Izmir(_) => untimed(izmir::read(path, dialect)?),
    };
    if feed.network.patterns.is_empty() {
        let hint = feed.warnings.first().map_or(String::new(), |first| format!(" ({first})"));
        return Err(Error::in_file(path, format!("no line of the network has two stops{hint}")));
    }
    if let Some(pattern) =
        feed.network.patterns.iter().find(|pattern| pattern.stops.len() > MOST_STOPS)
    {
        let cause = format!(
            "pattern {} has {} stops, and the limit is {MOST_STOPS}. Give each direction and branch its own id",
            pattern.id,
            pattern.stops.len()
        );
        return Err(Error::in_file(path, cause));
    }
    for stop in feed.network.stops.iter_mut().filter(|stop| stop.name.contains('\u{a0}')) {
        stop.name = stop.name.replace('\u{a0}', " ");
    }
    let misplaced = geometry::timezone_warning(&feed.network.stops, feed.timezone);
    feed.warnings.extend(misplaced.map(|warning| format!("{}: {warning}", path.display())));
    Ok(feed)
}
