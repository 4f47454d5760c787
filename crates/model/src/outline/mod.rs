//! What a timetable really runs: on which dates, with which weekend, and with which holidays.
//!
//! Dates are compared by their trips' stops and times, never by the ids of services. So it does not
//! matter whether a feed uses `calendar.txt`, `calendar_dates.txt` or a service for each date.

mod daily;
mod holidays;
mod stretches;
#[cfg(test)]
mod tests;
mod weekend;

use std::collections::BTreeMap;
use std::ops::Range;

use chrono::NaiveDate;
use serde::{Deserialize, Serialize};

use crate::{DayType, Network, Timetable, Week};
use daily::DailyTrips;

/// It is small, so that the versions of a feed can be compared without their timetables.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Outline {
    /// The first and last date of each stretch in which any trip runs. There is none without a
    /// timetable.
    pub running: Vec<(NaiveDate, NaiveDate)>,
    /// Those of the stretches in which it runs a real part of its service. A stray exception, or a
    /// few trips with a longer calendar than the rest, makes none.
    pub serving: Vec<(NaiveDate, NaiveDate)>,
    /// The trips of its busiest week.
    pub weekly_trips: u64,
    pub week: Week,
    /// The dates that run the service of another type than their day of the week has.
    pub holidays: BTreeMap<NaiveDate, DayType>,
}

impl Outline {
    pub fn new(network: &Network, timetable: Option<&Timetable>) -> Self {
        let Some(daily) = timetable.and_then(|timetable| DailyTrips::new(network, timetable))
        else {
            return Self::default();
        };
        let serving = stretches::serving(&daily);
        let week = weekend::week_of(&daily, &serving);
        let holidays = serving.iter().flat_map(|days| holidays::within(&daily, days.clone(), week));
        let dates = |days: &Range<usize>| (daily.date(days.start), daily.date(days.end - 1));
        Self {
            running: stretches::running(&daily).iter().map(dates).collect(),
            serving: serving.iter().map(dates).collect(),
            weekly_trips: daily.busiest_week().map(|day| u64::from(daily.trips(day))).sum(),
            week,
            holidays: holidays.map(|(day, day_type)| (daily.date(day), day_type)).collect(),
        }
    }

    /// The first date of the stretch of real service that a date is in. A network with no timetable
    /// serves every date.
    pub fn serving_since(&self, date: NaiveDate) -> Option<NaiveDate> {
        let stretch = self.serving.iter().find(|&&(first, last)| (first..=last).contains(&date));
        stretch.map(|&(first, _)| first).or(self.running.is_empty().then_some(NaiveDate::MIN))
    }

    /// 2 in a stretch of real service, 1 in one of only a few trips, and 0 elsewhere.
    pub fn coverage(&self, date: NaiveDate) -> u8 {
        match self.serving_since(date) {
            Some(_) => 2,
            None => self.running.iter().any(|&(first, last)| (first..=last).contains(&date)).into(),
        }
    }
}
