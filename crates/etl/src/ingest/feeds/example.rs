//! Feeds for tests, each in a line of text. Dates are days of March 2024.

use elbowroom_model::{FeedVersion, Outline};

use super::lineup::{FeedVersions, Version, parts_of};
use crate::state::example::{NETWORK, history, march};
use crate::state::{NetworkRecord, Part, State, VersionRecord};

/// From versions such as `spring:1-10`, or `spring:1-10:gone` for one that was replaced.
pub(super) fn feed(name: &str, versions: &str) -> FeedVersions {
    let version = |text: &str| {
        let words = Vec::from_iter(text.split([':', '-']));
        let [first, last] = [1, 2].map(|at| march(words[at].parse().unwrap()));
        let serving = vec![(first, last)];
        let outline =
            Outline { running: serving.clone(), serving, weekly_trips: 1, ..Outline::default() };
        let (title, gone) = (words[0].to_owned(), words.get(3).map(|_| 1));
        let record = VersionRecord {
            feed: name.into(),
            label: title.clone(),
            part: Part { tables: title.clone(), conversion: None },
            version: FeedVersion { title, outline, gone, ..FeedVersion::default() },
            ..VersionRecord::default()
        };
        Version { path: gone.is_none().then(|| words[0].into()), is_new: gone.is_none(), record }
    };
    let versions = versions.split(' ').map(version).collect();
    FeedVersions { name: name.into(), is_listed: false, versions }
}

/// A history whose days ran on the first version of each feed.
pub(super) fn state_on(days: &str, feeds: &[FeedVersions]) -> State {
    let mut state = history(days);
    let versions = feeds.iter().flat_map(|feed| &feed.versions);
    state.feeds.versions = versions.map(|version| version.record.clone()).collect();
    let network = NetworkRecord {
        parts: parts_of(feeds.iter().map(|feed| &feed.versions[0])),
        labels: feeds.iter().map(|feed| (feed.name.clone(), String::new())).collect(),
        ..NetworkRecord::default()
    };
    state.feeds.networks.insert(NETWORK.into(), network);
    state
}
