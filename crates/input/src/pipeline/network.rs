//! `[network]`: where the stops, the lines and the timetable come from.

use std::path::PathBuf;

use elbowroom_model::Result;

use super::document::{Section, Value};
use crate::cells::some_of;

#[derive(Debug, Clone)]
pub enum NetworkSource {
    Gtfs(PathBuf),
    /// GTFS feeds with their names, in the order of those. There is at least one.
    Feeds(Vec<(String, PathBuf)>),
    Tables(PathBuf),
    Izmir(PathBuf),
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
            value.wrong("a path in quotes, or named feeds such as { bus = \"bus.zip\", rail = \"rail.zip\" }")
        };
        if !value.is_table() {
            value.any_text().map_err(|_| wrong())?;
            return value.path().map(Self::Gtfs);
        }
        let table = value.table()?;
        let feeds = table.entries().map(|(name, path)| match is_feed_name(name) {
            true => Ok((name.to_owned(), path.path()?)),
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
