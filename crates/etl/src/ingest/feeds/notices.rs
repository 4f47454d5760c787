//! What the user should know of a feed's versions.

use std::fmt::{self, Display};

use chrono::NaiveDate;

use super::lineup::{Timeline, Version, stretches};
use crate::outcome::date_ranges;

/// Trips this many days outside a version's real service are worth a word.
const STRAY_DAYS: i64 = 7;

/// `file` is a version's path, or its label if it is only remembered.
#[derive(Debug, PartialEq)]
pub(super) enum Notice {
    /// `until_then` is the version that serves the day before, if any does.
    Early {
        file: String,
        start: NaiveDate,
        until_then: Option<String>,
    },
    PastItsEnd {
        file: String,
        end: NaiveDate,
    },
    OutOfService {
        file: String,
        end: NaiveDate,
    },
    StrayDates {
        file: String,
        running: (NaiveDate, NaiveDate),
        serving: (NaiveDate, NaiveDate),
    },
    ServesNoDate {
        file: String,
        winner: String,
    },
    OtherOperator {
        files: [String; 2],
    },
    Uncovered {
        dates: Vec<NaiveDate>,
        nearest: String,
    },
}

/// The dates that the notices are about.
pub(super) struct Dates<'a> {
    pub today: NaiveDate,
    /// The day after the newest that has rows.
    pub next_day: Option<NaiveDate>,
    /// The days that are new tonight, but for those that an earlier release's network serves.
    pub new_days: &'a [NaiveDate],
}

pub(super) fn notices(timeline: &Timeline, dates: &Dates) -> Vec<Notice> {
    let new = timeline.feed.versions.iter().filter(|version| version.is_new);
    let mut notices = Vec::from_iter(new.filter_map(stray_dates));
    notices.extend(early(timeline, dates.next_day.unwrap_or(dates.today)));
    notices.extend(ended(timeline, dates));
    notices.extend(uncovered(timeline, dates.new_days));
    if timeline.feed.versions.iter().any(|version| version.is_new) {
        notices.extend(serving_no_date(timeline));
        notices.extend(other_operator(timeline));
    }
    notices
}

fn name(version: &Version) -> String {
    let path = version.path.as_ref().map(|path| path.display().to_string());
    path.unwrap_or_else(|| format!("the remembered version {}", version.record.label))
}

fn present<'a>(timeline: &Timeline<'a>) -> impl Iterator<Item = &'a Version> + Clone + use<'a> {
    timeline.feed.versions.iter().filter(|version| version.path.is_some())
}

fn ends(stretches: &[(NaiveDate, NaiveDate)]) -> Option<(NaiveDate, NaiveDate)> {
    Some((stretches.first()?.0, stretches.last()?.1))
}

fn stray_dates(version: &Version) -> Option<Notice> {
    let outline = &version.record.version.outline;
    let (running, serving) = (ends(&outline.running)?, ends(&outline.serving)?);
    let outside = (serving.0 - running.0).max(running.1 - serving.1);
    (outside.num_days() > STRAY_DAYS).then(|| Notice::StrayDates {
        file: name(version),
        running,
        serving,
    })
}

/// It is told once, or every night while no version covers the next day.
fn early(timeline: &Timeline, next_day: NaiveDate) -> Option<Notice> {
    let serving = timeline.serving(next_day);
    let is_covered = serving.coverage(next_day) > 0;
    let waits = |version: &&Version| {
        version.record.version.start() > next_day
            && (!is_covered || version.is_new && !std::ptr::eq(*version, serving))
    };
    let next =
        present(timeline).filter(waits).min_by_key(|version| version.record.version.start())?;
    let start = next.record.version.start();
    let eve = start.pred_opt()?;
    let before = Some(timeline.serving(eve)).filter(|version| version.coverage(eve) > 0);
    Some(Notice::Early { file: name(next), start, until_then: before.map(name) })
}

fn ended(timeline: &Timeline, dates: &Dates) -> Option<Notice> {
    let latest = dates.next_day.map_or(dates.today, |next_day| next_day.max(dates.today));
    let version = timeline.current(latest);
    if let Some(end) = version.record.version.info.end.filter(|&end| end < latest) {
        return Some(Notice::PastItsEnd { file: name(version), end });
    }
    // Without `feed_info.txt`, only the stored days tell a feed that is stale from one of the past.
    let version = timeline.current(dates.next_day?);
    let end = version.record.version.end().filter(|&end| Some(end) < dates.next_day)?;
    Some(Notice::OutOfService { file: name(version), end })
}

fn uncovered(timeline: &Timeline, new_days: &[NaiveDate]) -> Option<Notice> {
    let is_lone = timeline.feed.name.is_empty() && timeline.feed.versions.len() == 1;
    let is_uncovered = |&date: &NaiveDate| {
        let version = timeline.serving(date);
        // Inference itself tells of a day outside the dates of a lone timetable.
        let running = ends(&version.record.version.outline.running);
        let is_inside = running.is_some_and(|(first, last)| (first..=last).contains(&date));
        version.coverage(date) == 0 && (is_inside || !is_lone)
    };
    let dates = Vec::from_iter(new_days.iter().copied().filter(is_uncovered));
    Some(Notice::Uncovered { nearest: name(timeline.serving(*dates.first()?)), dates })
}

fn serving_no_date(timeline: &Timeline) -> Vec<Notice> {
    let stretches = stretches(std::slice::from_ref(timeline));
    let serves = |version: &Version| {
        stretches.iter().any(|stretch| stretch.versions[0].record.part == version.record.part)
    };
    let unused = present(timeline).filter(|version| !serves(version)).filter_map(|version| {
        let winner = timeline.serving(version.record.version.start());
        (version.is_new || winner.is_new)
            .then(|| Notice::ServesNoDate { file: name(version), winner: name(winner) })
    });
    unused.collect()
}

/// Two operators' feeds in one list would silently take each other's dates.
fn other_operator(timeline: &Timeline) -> Option<Notice> {
    let named = present(timeline).filter(|version| !version.record.agencies.is_empty());
    named.clone().filter(|version| version.is_new).find_map(|new| {
        let other = named.clone().find(|other| {
            let (one, other) = (&new.record, &other.record);
            let overlap = one.version.end().min(other.version.end())
                >= Some(one.version.start().max(other.version.start()));
            overlap && one.agencies.is_disjoint(&other.agencies)
        })?;
        Some(Notice::OtherOperator { files: [name(new), name(other)] })
    })
}

impl Display for Notice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Early { file, start, until_then: Some(other) } => {
                write!(out, "{file}: it starts on {start}. Until then, {other} serves")
            }
            Self::Early { file, start, until_then: None } => write!(
                out,
                "{file}: it starts on {start}, and no version of the feed covers the days just before. \
                 Add the version for those"
            ),
            Self::PastItsEnd { file, end } => write!(
                out,
                "{file}: its feed_info.txt says that it ended on {end}, so its timetable may be wrong \
                 for later days. Add the next version of the feed"
            ),
            Self::OutOfService { file, end } => {
                write!(out, "{file}: its service ends on {end}. Add the next version of the feed")
            }
            Self::StrayDates { file, running, serving } => write!(
                out,
                "{file}: it has trips from {} to {}, but a real service only from {} to {}. Outside \
                 that, any version that has one is preferred",
                running.0, running.1, serving.0, serving.1
            ),
            Self::ServesNoDate { file, winner } => write!(
                out,
                "{file}: it serves no date, as {winner} is taken for a later issue. If it was in force \
                 first, put the date from which each one was into its file's name"
            ),
            Self::OtherOperator { files: [one, other] } => write!(
                out,
                "{one} and {other} are read as versions of one feed, but name different agencies. If \
                 they are different operators, give each a name: gtfs = {{ bus = ..., rail = ... }}"
            ),
            Self::Uncovered { dates, nearest } => write!(
                out,
                "no version of the feed has trips on {}, so only the stops and lines of {nearest} are \
                 used. Add the version for those days",
                date_ranges(dates)
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::example::feed;
    use super::super::lineup::FeedVersions;
    use super::*;
    use crate::state::example::march;

    /// After a night that brings one day.
    fn told(feed: &FeedVersions, day: u32) -> Vec<Notice> {
        let dates =
            Dates { today: march(day), next_day: Some(march(day + 1)), new_days: &[march(day)] };
        notices(&Timeline::new(feed), &dates)
    }

    #[test]
    fn an_early_version_is_told_once_unless_days_before_it_have_none() {
        let mut versions = feed("", "a:1-14 b:15-31");
        let early = |until_then| Notice::Early { file: "b".into(), start: march(15), until_then };
        assert_eq!(told(&versions, 5), [early(Some("a".into()))]);
        versions.versions.iter_mut().for_each(|version| version.is_new = false);
        assert_eq!(told(&versions, 5), []);
        let gap = Notice::Uncovered { dates: vec![march(12)], nearest: "a".into() };
        assert_eq!(told(&feed("", "a:1-10 b:15-31"), 12), [early(None), gap]);
    }

    #[test]
    fn only_the_last_version_can_have_ended() {
        let mut versions = feed("", "a:1-9 b:10-25");
        versions.versions[0].record.version.info.end = Some(march(9));
        assert_eq!(told(&versions, 20), []);
        assert_eq!(
            told(&versions, 25),
            [Notice::OutOfService { file: "b".into(), end: march(25) }]
        );
        versions.versions[1].record.version.info.end = Some(march(20));
        assert_eq!(told(&versions, 20), [Notice::PastItsEnd { file: "b".into(), end: march(20) }]);
    }

    #[test]
    fn two_operators_in_one_list_are_noticed() {
        let mut versions = feed("", "bus:1-31 rail:1-31");
        for version in &mut versions.versions {
            version.record.agencies.insert(version.record.label.clone());
        }
        let expected = [
            Notice::ServesNoDate { file: "bus".into(), winner: "rail".into() },
            Notice::OtherOperator { files: ["bus".into(), "rail".into()] },
        ];
        assert_eq!(told(&versions, 5), expected);
    }
}
