//! Which version of the feed serves which dates, and what an answer has to say about its date.

use std::sync::Arc;

use chrono::NaiveDate;

/// Versions are known by their numbers. This is the one that the published tables are of.
pub(crate) const PUBLISHED: usize = 0;

/// As one version sees it. The default is for a timetable that serves every date.
#[derive(Clone, Default)]
pub(crate) struct Serving {
    /// In order. Each lasts until the next begins, and the first also has all earlier dates.
    pub stretches: Arc<[Stretch]>,
    /// The spans of dates on which some version runs, in order. Empty with only one version.
    pub running: Arc<[(NaiveDate, NaiveDate)]>,
    pub own: usize,
    /// Whether its crowding is carried over from the published version.
    pub is_carried: bool,
}

pub(crate) struct Stretch {
    pub first: NaiveDate,
    pub version: usize,
    /// The name of each feed that has a `feed_end_date`, and that date.
    pub ends: Vec<(String, NaiveDate)>,
}

impl Serving {
    pub(crate) fn version_on(&self, date: NaiveDate) -> usize {
        latest_begun(self.stretches.iter(), date).map_or(self.own, |stretch| stretch.version)
    }

    pub(crate) fn serves(&self, date: NaiveDate) -> bool {
        self.version_on(date) == self.own
    }

    /// Whether one of several versions runs then.
    pub(crate) fn has_service_on(&self, date: NaiveDate) -> bool {
        self.running.iter().any(|&(first, last)| (first..=last).contains(&date))
    }

    /// The other versions whose ids a user is likely to have: the published one, and the neighbours.
    pub(crate) fn likely_others(&self) -> Vec<usize> {
        let pairs = self.stretches.windows(2).map(|pair| [pair[0].version, pair[1].version]);
        let mut others = vec![PUBLISHED];
        for version in pairs.filter(|pair| pair.contains(&self.own)).flatten() {
            if !others.contains(&version) {
                others.push(version);
            }
        }
        others.retain(|&version| version != self.own);
        others
    }

    /// The dates that a user may ask about. `own` are those of this version's calendars.
    pub(crate) fn span(&self, own: (NaiveDate, NaiveDate)) -> (NaiveDate, NaiveDate) {
        let all = self.running.first().zip(self.running.last());
        all.map_or(own, |(first, last)| (first.0, last.1))
    }

    /// Says that a date has no timetable, and which dates have one.
    pub(crate) fn not_covering(&self, own: (NaiveDate, NaiveDate), date: NaiveDate) -> String {
        let (first, last) = self.span(own);
        if self.running.is_empty() {
            return format!("the timetable runs from {first} to {last}, and does not cover {date}");
        }
        let gap = self.running.windows(2).find(|pair| pair[0].1 < date && date < pair[1].0);
        let gap = gap.map(|pair| format!(" with a gap between {} and {}", pair[0].1, pair[1].0));
        let gap = gap.unwrap_or_default();
        format!("the timetable's versions run from {first} to {last}{gap}, and do not cover {date}")
    }

    pub(crate) fn warnings(&self, date: NaiveDate) -> Vec<String> {
        let own = self.stretches.iter().filter(|stretch| stretch.version == self.own);
        let ends = latest_begun(own, date).into_iter().flat_map(|stretch| &stretch.ends);
        let ended = ends.filter(|(_, end)| *end < date).map(|(feed, end)| {
            let feed = format!("the feed {feed}");
            format!(
                "{} ended on {end} by its feed_info.txt, so other trips may run on {date}",
                feed.trim_end()
            )
        });
        let carried = self.is_carried.then(|| {
            "this date has another version of the feed than the current one, so its crowding is \
             carried over from the current forecast, and is not what was seen on the date"
                .to_owned()
        });
        ended.chain(carried).collect()
    }
}

/// The last that has begun by a date, or else the first.
fn latest_begun<'a>(
    mut stretches: impl Iterator<Item = &'a Stretch>,
    date: NaiveDate,
) -> Option<&'a Stretch> {
    let first = stretches.next()?;
    Some(stretches.take_while(|stretch| stretch.first <= date).last().unwrap_or(first))
}
