//! Which version of a feed serves a date.
//!
//! A version is *in force* on the dates on which it runs a real service, but not before its
//! `feed_start_date` or a date in its file's name. Of the versions in force, the one that came into
//! force last serves. Nothing here depends on the order in which files came, but that a file which
//! is still there is preferred to one that is only remembered.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::Outline;

/// What `feed_info.txt` says. The publisher vouches for the dates from `start` to `end`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FeedInfo {
    pub version: Option<String>,
    pub start: Option<NaiveDate>,
    pub end: Option<NaiveDate>,
}

/// All that is needed to choose among a feed's versions.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FeedVersion {
    /// Its file's name, with any folders that a wildcard matched.
    pub title: String,
    /// A date in the title.
    pub dated: Option<NaiveDate>,
    pub info: FeedInfo,
    pub outline: Outline,
    /// Set once its file is gone or overwritten. It is higher for a version that went later.
    pub gone: Option<u32>,
}

impl FeedVersion {
    /// The date from which it is in force. Of several stretches, the last is the one it was made for.
    pub fn start(&self) -> NaiveDate {
        let first = self.outline.serving.last().map_or(NaiveDate::MIN, |stretch| stretch.0);
        first.max(self.declared_start())
    }

    /// The last date of its real service.
    pub fn end(&self) -> Option<NaiveDate> {
        self.outline.serving.last().map(|stretch| stretch.1)
    }

    fn declared_start(&self) -> NaiveDate {
        // A name may also tell when a feed ends, or when it was fetched from an archive.
        let dated = self.dated.filter(|&date| self.end().is_some_and(|end| date < end));
        dated.max(self.info.start).unwrap_or(NaiveDate::MIN)
    }

    fn in_force_since(&self, date: NaiveDate) -> Option<NaiveDate> {
        let since = self.outline.serving_since(date)?.max(self.declared_start());
        (since <= date).then_some(since)
    }

    fn presence(&self) -> u32 {
        self.gone.unwrap_or(u32::MAX)
    }
}

/// The versions of one feed, which it names by their indexes.
pub struct Succession<'a> {
    versions: Vec<&'a FeedVersion>,
    /// By version, its place among re-issues that start on the same date.
    issues: Vec<usize>,
    /// The start of the latest version that is still there. No remembered one serves from then on.
    latest_start: NaiveDate,
}

impl<'a> Succession<'a> {
    /// There is at least one version.
    pub fn new(versions: Vec<&'a FeedVersion>) -> Self {
        let mut order = Vec::from_iter(0..versions.len());
        order.sort_by_cached_key(|&index| {
            let FeedVersion { title, dated, info, .. } = versions[index];
            let stem = title.strip_suffix(".zip").unwrap_or(title);
            (*dated, natural_key(info.version.as_deref().unwrap_or("")), natural_key(stem))
        });
        let mut issues = vec![0; versions.len()];
        order.into_iter().enumerate().for_each(|(place, index)| issues[index] = place);
        let present = versions.iter().filter(|version| version.gone.is_none());
        let latest_start = present.map(|version| version.start()).max().unwrap_or(NaiveDate::MAX);
        Self { versions, issues, latest_start }
    }

    /// If none is in force, it is one that has some trips then, or else the one that ran last,
    /// or else the first.
    pub fn serving(&self, date: NaiveDate) -> usize {
        let all = 0..self.versions.len();
        let best = all.clone().max_by_key(|&index| self.claim(index, date)).unwrap_or(0);
        if self.versions[best].info.end.is_none_or(|end| date <= end) {
            return best;
        }
        // Past its `feed_end_date`, a version gives way to one whose publisher vouches for the date.
        let vouches = |&index: &usize| {
            let version = self.versions[index];
            version.presence() >= self.versions[best].presence()
                && self.claim(index, date).standing == Standing::InForce
                && version.info.end.is_some_and(|end| date <= end)
        };
        all.filter(vouches).max_by_key(|&index| self.claim(index, date)).unwrap_or(best)
    }

    /// The version that serves a date, or in a gap between versions the one that comes next.
    pub fn current(&self, date: NaiveDate) -> usize {
        let dates = std::iter::once(date).chain(self.changes().into_iter().filter(|&at| at > date));
        let mut serving = dates.map(|date| (self.serving(date), date));
        let found = serving.find(|&(index, date)| self.versions[index].outline.coverage(date) > 0);
        found.map_or_else(|| self.serving(date), |(index, _)| index)
    }

    /// Of those that are still there, the one that starts last.
    pub fn latest(&self) -> usize {
        let key = |&index: &usize| {
            (self.versions[index].presence(), self.versions[index].start(), self.issues[index])
        };
        (0..self.versions.len()).max_by_key(key).unwrap_or(0)
    }

    /// The only dates on which another version may serve than the day before.
    pub fn changes(&self) -> BTreeSet<NaiveDate> {
        let mut dates = BTreeSet::new();
        for version in &self.versions {
            for &(first, last) in version.outline.running.iter().chain(&version.outline.serving) {
                dates.insert(first);
                dates.extend(last.succ_opt());
            }
            dates.insert(version.declared_start());
            dates.extend(version.info.end.and_then(|end| end.succ_opt()));
        }
        dates.remove(&NaiveDate::MIN);
        dates
    }

    fn claim(&self, index: usize, date: NaiveDate) -> Claim {
        let version = self.versions[index];
        let since = version.in_force_since(date);
        let standing = match since {
            _ if version.gone.is_some() && date >= self.latest_start => Standing::Replaced,
            Some(_) => Standing::InForce,
            None if version.outline.coverage(date) > 0 => Standing::HasTrips,
            None => Standing::HasNoTrips,
        };
        let has_trips = standing > Standing::HasNoTrips;
        let ends = version.outline.serving.iter().map(|stretch| stretch.1);
        let start = since.unwrap_or_else(|| version.start());
        Claim {
            standing,
            presence: has_trips.then(|| version.presence()),
            ended: ends.filter(|&end| end < date && !has_trips).max(),
            started: (start <= date).then_some(start),
            starts: Reverse(start),
            issue: (version.presence(), self.issues[index]),
        }
    }
}

/// What a version has for serving a date. The greatest wins, by the first field that differs.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    standing: Standing,
    presence: Option<u32>,
    ended: Option<NaiveDate>,
    started: Option<NaiveDate>,
    starts: Reverse<NaiveDate>,
    issue: (u32, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    Replaced,
    HasNoTrips,
    HasTrips,
    InForce,
}

/// Sorts `v9` before `v10`, and `summer` before `summer-fixed`.
fn natural_key(text: &str) -> Vec<(usize, Vec<u8>)> {
    let parts = text.as_bytes().chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
    let key = |part: &[u8]| match part[0].is_ascii_digit() {
        true => {
            let digits = &part[part.iter().take_while(|&&digit| digit == b'0').count()..];
            (digits.len(), digits.to_vec())
        }
        false => (0, part.to_ascii_lowercase()),
    };
    parts.map(key).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn day(number: u32) -> NaiveDate {
        NaiveDate::from_yo_opt(2024, number).unwrap()
    }

    /// It serves from one day of the year to another.
    fn version(title: &str, first: u32, last: u32) -> FeedVersion {
        let serving = vec![(day(first), day(last))];
        let outline = Outline { running: serving.clone(), serving, ..Outline::default() };
        FeedVersion { title: title.into(), outline, ..FeedVersion::default() }
    }

    fn titles<const N: usize>(versions: &[FeedVersion], days: [u32; N]) -> [&str; N] {
        let succession = Succession::new(versions.iter().collect());
        days.map(|number| versions[succession.serving(day(number))].title.as_str())
    }

    #[test]
    fn the_later_version_wins_an_overlap_and_a_gap_stays_with_the_earlier() {
        let versions = [version("a", 10, 100), version("b", 50, 80), version("c", 120, 200)];
        let days = [1, 49, 50, 80, 81, 110, 120, 300];
        assert_eq!(titles(&versions, days), ["a", "a", "b", "b", "a", "a", "c", "c"]);
        let succession = Succession::new(versions.iter().collect());
        assert_eq!([1, 90, 110, 300].map(|number| succession.current(day(number))), [0, 0, 2, 2]);
    }

    #[test]
    fn a_backdated_version_waits_for_its_declared_start() {
        let mut versions = [version("a", 1, 300), version("b", 1, 300), version("c", 1, 300)];
        versions[1].info.start = Some(day(100));
        versions[2].dated = Some(day(200));
        assert_eq!(titles(&versions, [99, 100, 199, 200]), ["a", "b", "b", "c"]);
        assert_eq!(titles(&versions[1..], [50]), ["b"]);
    }

    #[test]
    fn a_reissue_wins_by_its_version_and_then_by_its_name() {
        let mut versions =
            ["v10.zip", "v9.zip", "v10-fixed.zip"].map(|title| version(title, 1, 99));
        assert_eq!(titles(&versions[..2], [5]), ["v10.zip"]);
        assert_eq!(titles(&versions, [5]), ["v10-fixed.zip"]);
        versions.iter_mut().zip(["2", "11", "3"]).for_each(|(version, label)| {
            version.info.version = Some(label.into());
        });
        assert_eq!(titles(&versions, [5]), ["v9.zip"]);
    }

    #[test]
    fn a_version_past_its_end_gives_way_only_to_one_that_vouches_for_the_date() {
        let mut versions = [version("a", 1, 300), version("b", 50, 300)];
        versions[1].info.end = Some(day(100));
        assert_eq!(titles(&versions, [100, 101]), ["b", "b"]);
        versions[0].info.end = Some(day(200));
        assert_eq!(titles(&versions, [100, 101, 201]), ["b", "a", "b"]);
    }

    #[test]
    fn a_replaced_version_serves_only_until_its_successor_starts() {
        let gone = |when, version| FeedVersion { gone: Some(when), ..version };
        let versions = [
            gone(2, version("mended", 1, 300)),
            gone(1, version("wrong", 20, 300)),
            version("early", 100, 200),
        ];
        assert_eq!(titles(&versions, [50, 99, 100, 250]), ["mended", "mended", "early", "early"]);
    }

    proptest! {
        #[test]
        fn the_choice_changes_only_on_the_listed_dates_and_not_with_the_order(
            spans in prop::collection::vec((1..40_u32, 0..20_u32, 0..50_u32, 0..50_u32), 1..5),
        ) {
            let mut versions = Vec::new();
            for (index, (first, length, start, end)) in spans.into_iter().enumerate() {
                let stated = |number| (number > 25).then(|| day(2 * (number - 25)));
                let info = FeedInfo { version: None, start: stated(start), end: stated(end) };
                versions.push(FeedVersion { info, ..version(&index.to_string(), first, first + length) });
            }
            let forward = Succession::new(versions.iter().collect());
            let backward = Succession::new(versions.iter().rev().collect());
            let changes = forward.changes();
            for number in 2..62 {
                let serving = forward.serving(day(number));
                prop_assert_eq!(serving, versions.len() - 1 - backward.serving(day(number)));
                prop_assert!(changes.contains(&day(number)) || serving == forward.serving(day(number - 1)));
            }
        }
    }
}
