//! `manifest.json`: what a snapshot holds, and the rules that it was built by.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use chrono::{DateTime, NaiveDate, Utc};
use elbowroom_model::Timezone;
use serde::{Deserialize, Serialize};

use crate::Report;
use crate::layout::{MANIFEST, ROUTING_FOLDER, SPARE_MANIFEST};
use crate::system::sync;
use elbowroom_model::{Calendar, Context, Degrees, FeedInfo, Result, Standards, Walking};

/// Raised whenever an older release could misread what a newer one stores.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format_version: u32,
    pub id: String,
    pub created: DateTime<Utc>,
    pub rules: Rules,
    pub report: Report,
    /// Which network serves which dates, in order and without gaps. Earlier releases listed none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub networks: Vec<ServingNetwork>,
    /// By path inside the snapshot, with `/` between its parts.
    pub files: BTreeMap<String, StoredFile>,
}

impl Manifest {
    /// `None` for a date so long ago that its network is no longer kept.
    pub fn network_on(&self, date: NaiveDate) -> Option<&ServingNetwork> {
        self.networks.iter().rfind(|network| network.first.is_none_or(|first| first <= date))
    }

    /// The spans of dates on which some version of the timetable runs, in order. Empty if the
    /// published one is the only one.
    pub fn dates_of_versions(&self) -> Vec<(NaiveDate, NaiveDate)> {
        if self.other_networks().next().is_none() {
            return Vec::new();
        }
        let mut spans = Vec::from_iter(self.networks.iter().flat_map(ServingNetwork::service));
        spans.sort_unstable();
        spans.dedup_by(|next, span| {
            let joins = (next.0 - span.1).num_days() <= 1;
            if joins {
                span.1 = span.1.max(next.1);
            }
            joins
        });
        spans
    }

    /// The stored tables of the other versions that queries may take, those of the latest first.
    pub fn files_of_versions(&self) -> Vec<String> {
        let mut roots = Vec::new();
        for network in self.other_networks().rev() {
            if !roots.contains(&&network.root) {
                roots.push(&network.root);
            }
        }
        let under = |root: &String| {
            let names = self.files.range(root.clone()..).map(|(name, _)| name);
            Vec::from_iter(names.take_while(|name| name.starts_with(root)).cloned())
        };
        roots.into_iter().flat_map(under).collect()
    }

    fn other_networks(&self) -> impl DoubleEndedIterator<Item = &ServingNetwork> {
        self.networks.iter().filter(|network| network.is_other_timetable())
    }

    /// Writes it into a snapshot's folder, with a spare: it is the only key to the history.
    /// `staging` is a path on the same disk, through which each file is replaced in one step.
    pub(crate) fn write(&self, folder: &Path, staging: &Path) -> Result<()> {
        let text = serde_json::to_vec_pretty(self).in_file(folder)?;
        let sealed = [blake3::hash(&text).as_bytes(), text.as_slice()].concat();
        for (name, contents) in [(SPARE_MANIFEST, sealed), (MANIFEST, text)] {
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder)).in_file(folder)?;
            fs::write(staging, contents).in_file(staging)?;
            sync(staging)?;
            fs::rename(staging, &path).in_file(&path)?;
        }
        Ok(())
    }

    /// The spare carries its own checksum. `None` if it is damaged, or older releases wrote none.
    pub(crate) fn read_spare(folder: &Path) -> Option<Self> {
        let sealed = fs::read(folder.join(SPARE_MANIFEST)).ok()?;
        let (checksum, text) = sealed.split_first_chunk()?;
        serde_json::from_slice(text).ok().filter(|_| blake3::hash(text).as_bytes() == checksum)
    }
}

/// The settings that a reader needs to understand the tables.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    pub timezone: Timezone,
    pub calendar: Calendar,
    pub walking: Walking,
    pub degrees: Degrees,
    #[serde(default)]
    pub standards: Standards,
}

/// A stretch of dates, and the stored network that is made of the versions which serve them. Where no
/// version has trips, it is the nearest.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ServingNetwork {
    /// `None` for a stretch with no start.
    pub first: Option<NaiveDate>,
    /// `None` for a stretch with no end.
    pub last: Option<NaiveDate>,
    /// The folder of its tables, as `tables::read_network` takes it.
    pub root: String,
    /// Whether the published tables are of this network.
    pub is_published: bool,
    pub feeds: Vec<ServingFeed>,
}

impl ServingNetwork {
    /// Whether its dates have another timetable than the published one.
    pub fn is_other_timetable(&self) -> bool {
        !self.is_published && self.feeds.iter().any(|feed| !feed.service.is_empty())
    }

    /// The spans of its dates on which one of its feeds runs a real service.
    pub fn service(&self) -> impl Iterator<Item = (NaiveDate, NaiveDate)> {
        let from = self.first.unwrap_or(NaiveDate::MIN);
        let to = self.last.unwrap_or(NaiveDate::MAX);
        let spans = self.feeds.iter().flat_map(|feed| &feed.service);
        let spans = spans.map(move |&(first, last)| (first.max(from), last.min(to)));
        spans.filter(|(first, last)| first <= last)
    }

    /// Where its routing tables are, if it is one of the few that come next.
    pub fn routing_root(&self) -> String {
        let digest = self.root.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        format!("{ROUTING_FOLDER}version-{digest}/")
    }
}

/// One feed's version in a [`ServingNetwork`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ServingFeed {
    /// Empty if the feed has no name.
    pub feed: String,
    /// What to call the version.
    pub label: String,
    /// The name of its file, with any folders that a wildcard matched.
    pub file: String,
    /// From `feed_info.txt`. Past its `end`, the publisher no longer vouches for the timetable.
    pub info: FeedInfo,
    /// The first and last date of each stretch in which it runs a real service.
    pub service: Vec<(NaiveDate, NaiveDate)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredFile {
    pub bytes: u64,
    /// The start of the BLAKE3 hash of the contents, in hexadecimal.
    pub checksum: String,
}

impl StoredFile {
    pub(super) fn hashed(hasher: &blake3::Hasher) -> Self {
        Self { bytes: hasher.count(), checksum: hasher.finalize().to_hex()[..16].to_owned() }
    }
}
