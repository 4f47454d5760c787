//! What kind of network the user has named.

use std::path::{Path, PathBuf};

use elbowroom_model::spelling::named_path;
use elbowroom_model::{Error, Result, Timezone};

use super::known::Known;
use crate::pipeline::{FeedSettings, is_feed_name};
use crate::table::entries_of;
use crate::{Feed, NetworkReader, NetworkSource};

/// The ids of named feeds are bare, as exports write them.
pub(super) fn open_network(
    paths: &[PathBuf],
    timezone: Option<Timezone>,
) -> Result<Option<((NetworkSource, Feed), Known)>> {
    let source = match paths {
        [] => return Ok(None),
        [path] if stated_name(path).is_none() => kind_of(path)?,
        feeds => NetworkSource::Feeds(named(feeds)?),
    };
    let reader = NetworkReader { source: &source, settings: &FeedSettings::default(), timezone };
    let mut feed = reader.read_today()?;
    feed.network.stops.iter_mut().for_each(|stop| stop.id = stop.bare_id().to_owned());
    feed.network.lines.iter_mut().for_each(|line| line.id = line.bare_id().to_owned());
    let known = Known::read(&reader, &feed)?;
    Ok(Some(((source, feed), known)))
}

fn kind_of(path: &Path) -> Result<NetworkSource> {
    let entries = if path.is_dir() { entries_of(path)? } else { Vec::new() };
    let has = |start: &str| entries.iter().any(|(name, _)| name.starts_with(start));
    Ok(match () {
        () if has("stopdata.txt") => NetworkSource::Izmir(path.to_owned()),
        () if (has("lines.") || has("stops.csv")) && !has("stop_times.") => {
            NetworkSource::Tables(path.to_owned())
        }
        () => NetworkSource::Gtfs(path.to_owned()),
    })
}

/// Of `NAME=PATH`.
fn stated_name(path: &Path) -> Option<(String, PathBuf)> {
    let (name, rest) = path.to_str()?.split_once('=')?;
    (is_feed_name(name) && !path.exists()).then(|| (name.to_owned(), rest.into()))
}

/// A feed with no name takes its file's.
fn named(paths: &[PathBuf]) -> Result<Vec<(String, PathBuf)>> {
    let mut feeds: Vec<(String, PathBuf)> = Vec::new();
    for path in paths {
        let stem = path.file_prefix().unwrap_or_default().to_string_lossy().replace(' ', "-");
        let (name, file) = stated_name(path).unwrap_or((stem, path.clone()));
        if !is_feed_name(&name) || feeds.iter().any(|feed| feed.0 == name) {
            return Err(Error::in_file(
                path,
                format!("it needs a name of its own. Write {}", named_path("network", "PATH")),
            ));
        }
        feeds.push((name, file));
    }
    feeds.sort();
    Ok(feeds)
}
