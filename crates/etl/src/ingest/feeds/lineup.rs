//! The versions that tonight has at hand, by feed.

use std::collections::BTreeSet;
use std::path::PathBuf;

use chrono::NaiveDate;
use elbowroom_model::Succession;

use crate::state::{Parts, VersionRecord};

/// A version whose tables are stored.
pub(super) struct Version {
    pub record: VersionRecord,
    /// `None` for one that is only remembered.
    pub path: Option<PathBuf>,
    /// It was read tonight.
    pub is_new: bool,
}

pub(super) struct FeedVersions {
    pub name: String,
    /// Whether the pipeline gives it as versions, and not as one path.
    pub is_listed: bool,
    /// There is at least one.
    pub versions: Vec<Version>,
}

/// A feed's versions, ready to be asked about dates.
pub(super) struct Timeline<'a> {
    pub feed: &'a FeedVersions,
    succession: Succession<'a>,
}

/// The dates from `first` to `last` have one version of each feed. `None` is an open end.
pub(super) struct Stretch<'a> {
    pub first: Option<NaiveDate>,
    pub last: Option<NaiveDate>,
    pub versions: Vec<&'a Version>,
}

impl Version {
    pub(super) fn coverage(&self, date: NaiveDate) -> u8 {
        self.record.version.outline.coverage(date)
    }
}

impl<'a> Timeline<'a> {
    pub(super) fn new(feed: &'a FeedVersions) -> Self {
        let versions = feed.versions.iter().map(|version| &version.record.version);
        Self { feed, succession: Succession::new(versions.collect()) }
    }

    pub(super) fn serving(&self, date: NaiveDate) -> &'a Version {
        &self.feed.versions[self.succession.serving(date)]
    }

    /// In a gap between versions, it is the one that comes next.
    pub(super) fn current(&self, date: NaiveDate) -> &'a Version {
        &self.feed.versions[self.succession.current(date)]
    }

    pub(super) fn latest(&self) -> &'a Version {
        &self.feed.versions[self.succession.latest()]
    }
}

pub(super) fn parts_of<'a>(versions: impl IntoIterator<Item = &'a Version>) -> Parts {
    let records = versions.into_iter().map(|version| &version.record);
    records.map(|record| (record.feed.clone(), record.part.clone())).collect()
}

pub(super) fn parts_on(timelines: &[Timeline], date: NaiveDate) -> Parts {
    parts_of(timelines.iter().map(|timeline| timeline.serving(date)))
}

/// All dates, cut wherever one of the feeds changes its version.
pub(super) fn stretches<'a>(timelines: &[Timeline<'a>]) -> Vec<Stretch<'a>> {
    let serving = |date| Vec::from_iter(timelines.iter().map(|timeline| timeline.serving(date)));
    let mut open = Stretch { first: None, last: None, versions: serving(NaiveDate::MIN) };
    let mut stretches = Vec::new();
    for date in
        BTreeSet::from_iter(timelines.iter().flat_map(|timeline| timeline.succession.changes()))
    {
        let versions = serving(date);
        if !versions.iter().zip(&open.versions).all(|(&new, &old)| std::ptr::eq(new, old)) {
            stretches.push(Stretch { last: date.pred_opt(), ..open });
            open = Stretch { first: Some(date), last: None, versions };
        }
    }
    stretches.push(open);
    stretches
}
