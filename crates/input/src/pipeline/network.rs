//! `[network]`: where the stops, the lines and the timetable come from.

use std::collections::BTreeMap;
use std::path::PathBuf;

use elbowroom_model::{Result, Timezone};

use super::dialect::read_dialect;
use super::document::{Section, Value};
use crate::cells::some_of;
use crate::table::Dialect;

/// The path of a GTFS feed may stand for several versions: as a glob, as a folder of feeds, or as
/// the first of a list.
#[derive(Debug, Clone)]
pub enum NetworkSource {
    Gtfs(PathBuf),
    /// GTFS feeds with their names, in the order of those. There is at least one.
    Feeds(Vec<(String, PathBuf)>),
    Tables(PathBuf),
    Izmir(PathBuf),
}

/// How to read the network's files. A feed with no name has the empty one.
#[derive(Debug, Clone, Default)]
pub(crate) struct FeedSettings {
    pub dialect: Dialect,
    /// By feed, its paths if they are written as a list.
    pub lists: BTreeMap<String, Vec<PathBuf>>,
    /// By feed, the zone that its times are in, if `feed_timezone` names it.
    pub timezones: BTreeMap<String, Timezone>,
}

impl FeedSettings {
    pub(super) fn read(section: &Section, network: &NetworkSource) -> Result<Self> {
        let mut settings = Self { dialect: read_dialect(section)?, ..Self::default() };
        for (feed, value) in by_feed(section.get("gtfs"))? {
            if value.is_list() {
                let paths = value.items().iter().map(Value::path).collect::<Result<_>>()?;
                settings.lists.insert(feed.to_owned(), paths);
            }
        }
        let feeds = match network {
            NetworkSource::Gtfs(_) => vec![""],
            NetworkSource::Feeds(feeds) => feeds.iter().map(|(name, _)| name.as_str()).collect(),
            NetworkSource::Tables(_) | NetworkSource::Izmir(_) => Vec::new(),
        };
        for (name, value) in by_feed(section.get("feed_timezone"))? {
            let meant =
                Vec::from_iter(feeds.iter().filter(|&&feed| name.is_empty() || feed == name));
            if meant.is_empty() {
                return Err(value.error("is for no feed of `gtfs`. Correct its name, or remove it"));
            }
            let zone = super::timezone::read(&value)?;
            settings.timezones.extend(meant.into_iter().map(|&feed| (feed.to_owned(), zone)));
        }
        Ok(settings)
    }
}

/// The entries of a table, or a plain value under the empty name.
fn by_feed(value: Option<Value<'_>>) -> Result<Vec<(&str, Value<'_>)>> {
    Ok(match value {
        Some(value) if value.is_table() => value.table()?.entries().collect(),
        value => value.map(|value| ("", value)).into_iter().collect(),
    })
}

pub(crate) fn is_feed_name(name: &str) -> bool {
    !name.is_empty() && name.chars().all(|letter| letter.is_alphanumeric() || "_-".contains(letter))
}

impl NetworkSource {
    pub(super) fn read(section: &Section) -> Result<Self> {
        let path = |key| section.read(key, |value| value.path());
        match (section.read("gtfs", Self::read_gtfs)?, path("tables")?, path("izmir")?) {
            (Some(gtfs), None, None) => Ok(gtfs),
            (None, Some(path), None) => Ok(Self::Tables(path)),
            (None, None, Some(path)) => Ok(Self::Izmir(path)),
            _ => Err(section.error(
                "[network] needs exactly one of `gtfs`, `tables` and `izmir`, such as gtfs = \"gtfs.zip\"",
            )),
        }
    }

    fn read_gtfs(value: &Value) -> Result<Self> {
        let wrong = || {
            value.wrong("a path in quotes, a list of versions, or named feeds such as { bus = \"bus.zip\", rail = \"rail.zip\" }")
        };
        let first_path = |paths: &Value| paths.items().first().ok_or_else(wrong)?.path();
        if !value.is_table() {
            return first_path(value).map(Self::Gtfs);
        }
        let table = value.table()?;
        let feeds = table.entries().map(|(name, path)| match is_feed_name(name) {
            true => Ok((name.to_owned(), first_path(&path)?)),
            false => Err(path.error("is no name for a feed. Use only letters, digits, _ and -")),
        });
        let mut feeds: Vec<_> = feeds.collect::<Result<_>>()?;
        feeds.sort();
        if feeds.is_empty() { Err(wrong()) } else { Ok(Self::Feeds(feeds)) }
    }

    /// The value of an export's `feed`, checked.
    pub(super) fn feed_named(&self, value: &Value) -> Result<String> {
        let Self::Feeds(feeds) = self else {
            return Err(value.error(
                "names a feed, but [network] has no named ones. Write gtfs = { NAME = \"feed.zip\" } there, or remove it",
            ));
        };
        let name = value.text()?;
        if feeds.iter().any(|feed| feed.0 == name) {
            return Ok(name.to_owned());
        }
        Err(value.wrong(format!(
            "a feed of [network]: {}",
            some_of(feeds.iter().map(|feed| feed.0.clone()), 20)
        )))
    }
}
