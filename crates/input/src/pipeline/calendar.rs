//! `[calendar]`: the weekend, the dates of another type, and the seasons.

use std::collections::BTreeMap;

use chrono::{NaiveDate, Weekday};
use elbowroom_model::{Calendar, DayType, Result, Week};

use super::document::{Section, Value};

/// Each date of a range is stored, and a longer one is surely a slip in a year.
const MOST_DAYS_OF_A_TYPE: i64 = 366;

/// What the feeds may add to the calendar of the settings.
#[derive(Debug, Clone, Copy)]
pub struct FeedCalendar {
    pub gives_weekend: bool,
    pub gives_holidays: bool,
}

impl FeedCalendar {
    pub(super) fn read(section: &Section) -> Result<Self> {
        let choices = [("true", true), ("false", false)];
        let from_feed = section.read("from_feed", |value| value.choice(&choices))?.unwrap_or(true);
        let gives_weekend = from_feed && section.get("weekend").is_none();
        Ok(Self { gives_weekend, gives_holidays: from_feed })
    }
}

/// All but the bands. `[profile]` may list holidays too.
pub(super) fn read(section: &Section, profile: &Section) -> Result<Calendar> {
    let mut calendar = Calendar {
        week: section.read("weekend", read_weekend)?.unwrap_or_default(),
        seasons: read_seasons(&section.section("seasons")?)?,
        ..Calendar::default()
    };
    let lists = [
        (profile.get("holidays"), DayType::Sunday),
        (section.get("holidays"), DayType::Sunday),
        (section.get("saturdays"), DayType::Saturday),
        (section.get("working_days"), DayType::Weekday),
    ];
    for (list, day_type) in lists {
        for value in list.iter().flat_map(Value::items) {
            let (first, last) = read_dates(&value)?;
            if (last - first).num_days() >= MOST_DAYS_OF_A_TYPE {
                return Err(value.wrong("a range of at most a year"));
            }
            for date in first.iter_days().take_while(|&date| date <= last) {
                if calendar.listed_type(date).is_some_and(|other| other != day_type) {
                    return Err(value.error(format!("has {date}, as another list does. Keep one")));
                }
                calendar.list(date, day_type);
            }
        }
    }
    Ok(calendar)
}

fn read_weekend(list: &Value) -> Result<Week> {
    let days = std::iter::successors(Some(Weekday::Mon), |day| Some(day.succ()));
    let choices = Vec::from_iter(Week::DAY_NAMES.into_iter().zip(days));
    let mut weekend = Vec::new();
    for value in list.items() {
        let day = value.choice(&choices)?;
        if weekend.contains(&day) {
            return Err(value.error(format!("lists {} twice", value.text()?)));
        }
        weekend.push(day);
    }
    Ok(Week::with_weekend(&weekend))
}

fn read_seasons(section: &Section) -> Result<BTreeMap<String, Vec<(NaiveDate, NaiveDate)>>> {
    let mut seasons: BTreeMap<String, Vec<(NaiveDate, NaiveDate)>> = BTreeMap::new();
    for (name, list) in section.entries() {
        if name.trim().is_empty() {
            return Err(list.error("is a season with no name. Give it one"));
        }
        let mut stretches = Vec::new();
        for value in list.items() {
            let (first, last) = read_dates(&value)?;
            let overlaps = |other: &(NaiveDate, NaiveDate)| other.0 <= last && first <= other.1;
            if let Some((other, _)) = seasons.iter().find(|(_, own)| own.iter().any(overlaps)) {
                let cause = format!("shares dates with `{other}`, but a date has only one season");
                return Err(value.error(cause));
            }
            stretches.push((first, last));
        }
        stretches.sort();
        seasons.insert(name.to_owned(), stretches);
    }
    Ok(seasons)
}

/// A date, or the first and the last of a range.
fn read_dates(value: &Value) -> Result<(NaiveDate, NaiveDate)> {
    let text = value.text()?;
    let date = |text: &str| {
        let has_century = text.trim().find('-') == Some(4);
        text.trim().parse().ok().filter(|_| has_century).ok_or_else(|| {
            value.wrong(
                "a date such as \"2019-12-25\", or a range such as \"2019-12-24..2019-12-26\"",
            )
        })
    };
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let (first, last): (NaiveDate, NaiveDate) = (date(first)?, date(last)?);
    match first <= last {
        true => Ok((first, last)),
        false => Err(value.error(format!("has a range that ends before it starts, on {last}"))),
    }
}
