//! Stores the tables of versions and of networks, each under the digest of its files.

use std::collections::{BTreeMap, BTreeSet};

use elbowroom_input::{Feed, combine, parse_timezone};
use elbowroom_model::{Outline, Result, Timezone};
use elbowroom_store::{Draft, StoredFiles, tables};

use crate::ingest::networks::{is_stored, read_tables};
use crate::ingest::streets::{Extract, WALKS};
use crate::state::{Feeds, NetworkRecord, Parts, State, fingerprint, network_folder};

/// Where tables are written before their digest is known.
const UNNAMED: &str = "state/unnamed-network/";

/// Returns their digest. That is of the files' bytes, and another release may encode the same tables
/// otherwise. So a network among `earlier` keeps its digest if it is the same.
pub(super) fn store_tables(
    draft: &Draft,
    feed: &Feed,
    streets: Option<&Extract>,
    earlier: &[&str],
) -> Result<String> {
    tables::write_network(draft, UNNAMED, &feed.network)?;
    tables::write_timetable(draft, UNNAMED, &feed.network, feed.timetable.as_ref())?;
    let written = draft.names(UNNAMED);
    let walks = streets.map(Extract::walks_name);
    let files = Vec::from_iter(written.iter().map(|name| draft.stored(name)));
    let mut digest = fingerprint(&(files, &walks))?;
    if !is_stored(draft, &digest) {
        match same_among(draft, earlier, &walks)? {
            Some(same) => digest = same,
            None => {
                let root = network_folder(&digest);
                for name in &written {
                    draft.write(&name.replacen(UNNAMED, &root, 1), &draft.read(name)?)?;
                }
                streets
                    .iter()
                    .try_for_each(|streets| streets.write_walks(draft, &root, &feed.network))?;
            }
        }
    }
    draft.remove(UNNAMED)?;
    Ok(digest)
}

fn same_among(draft: &Draft, earlier: &[&str], walks: &Option<String>) -> Result<Option<String>> {
    if earlier.is_empty() {
        return Ok(None);
    }
    let new = read_tables(draft, UNNAMED)?;
    let is_same = |other: &&str| {
        walks_of(draft, other) == *walks
            && read_tables(draft, &network_folder(other)).is_ok_and(|other| other == new)
    };
    Ok(earlier.iter().copied().find(is_same).map(str::to_owned))
}

/// The name of a stored network's walks on streets, if it has any.
fn walks_of(draft: &Draft, digest: &str) -> Option<String> {
    let root = network_folder(digest);
    Some(draft.names(&format!("{root}{WALKS}")).pop()?.split_off(root.len()))
}

/// The networks of earlier releases that have trips on the same dates as an outline.
pub(super) fn of_earlier_releases<'a>(feeds: &'a Feeds, like: &Outline) -> Vec<&'a str> {
    let is_like = |record: &NetworkRecord| {
        record.outline.as_ref().is_some_and(|outline| outline.running == like.running)
    };
    let alike = feeds.networks.iter().filter(|(_, record)| is_like(record));
    alike.map(|(digest, _)| digest.as_str()).collect()
}

/// Gives a record to each network that a day of an earlier release ran on.
pub(super) fn describe_earlier_networks(draft: &Draft, state: &mut State) -> Result<()> {
    let digests = BTreeSet::from_iter(state.real_days().map(|(_, day)| day.network.clone()));
    for digest in digests {
        if state.feeds.networks.contains_key(&digest) || !is_stored(draft, &digest) {
            continue;
        }
        let (network, timetable) = read_tables(draft, &network_folder(&digest))?;
        let label = format!("earlier network ({})", short(&digest));
        let record = NetworkRecord {
            outline: Some(Outline::new(&network, timetable.as_ref())),
            walks: walks_of(draft, &digest),
            labels: network.lines.iter().map(|line| (line.feed.clone(), label.clone())).collect(),
            ..NetworkRecord::default()
        };
        state.feeds.networks.insert(digest, record);
    }
    Ok(())
}

/// Enough of a digest to tell versions apart in a label.
pub(super) fn short(digest: &str) -> &str {
    digest.get(..6).unwrap_or(digest)
}

/// Finds networks among the stored ones, and makes those that are not there yet.
pub(super) struct Workshop<'a> {
    pub draft: &'a Draft<'a>,
    pub streets: Option<&'a Extract>,
    pub timezone: Timezone,
}

impl Workshop<'_> {
    /// Whether the network of some versions is just the tables of the only one.
    pub(super) fn is_one_version(&self, parts: &Parts) -> bool {
        self.streets.is_none() && parts.get("").is_some_and(|part| part.conversion.is_none())
    }

    pub(super) fn can_make(&self, parts: &Parts) -> bool {
        !parts.is_empty() && parts.values().all(|part| is_stored(self.draft, &part.tables))
    }

    /// The digests of the stored networks of some versions, with their records.
    pub(super) fn stored<'f>(
        &self,
        feeds: &'f Feeds,
        parts: &'f Parts,
    ) -> impl Iterator<Item = (&'f String, &'f NetworkRecord)> {
        let networks = feeds.networks.iter();
        networks
            .filter(move |(digest, record)| record.parts == *parts && is_stored(self.draft, digest))
    }

    /// The digest of the network of some versions on today's streets.
    pub(super) fn network(&self, feeds: &mut Feeds, parts: &Parts) -> Result<String> {
        let walks = self.streets.map(Extract::walks_name);
        if let Some((digest, _)) =
            self.stored(feeds, parts).find(|(_, record)| record.walks == walks)
        {
            return Ok(digest.clone());
        }
        let (digest, warnings) = match self.is_one_version(parts) {
            true => (parts[""].tables.clone(), Vec::new()),
            false => self.put_together(feeds, parts)?,
        };
        let labels = parts.iter().filter_map(|(feed, part)| {
            Some((feed.clone(), feeds.version_with(feed, &part.tables)?.label.clone()))
        });
        let labels = BTreeMap::from_iter(labels);
        let record = NetworkRecord { parts: parts.clone(), outline: None, walks, labels, warnings };
        feeds.networks.insert(digest.clone(), record);
        Ok(digest)
    }

    fn put_together(&self, feeds: &Feeds, parts: &Parts) -> Result<(String, Vec<String>)> {
        let mut all = Vec::new();
        for (name, part) in parts {
            let (network, timetable) = read_tables(self.draft, &network_folder(&part.tables))?;
            let own = part.conversion.as_ref().map(|(own, _)| parse_timezone(own)).transpose()?;
            let timezone = own.unwrap_or(self.timezone);
            all.push((name.clone(), Feed { network, timetable, timezone, warnings: Vec::new() }));
        }
        let whole = combine(all, self.timezone);
        let earlier = match feeds.networks.values().any(|record| record.outline.is_some()) {
            true => {
                of_earlier_releases(feeds, &Outline::new(&whole.network, whole.timetable.as_ref()))
            }
            false => Vec::new(),
        };
        Ok((store_tables(self.draft, &whole, self.streets, &earlier)?, whole.warnings))
    }
}
