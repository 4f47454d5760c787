//! Service days, day types and bands.

use std::collections::BTreeMap;

use crate::Timezone;
use chrono::{
    Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, TimeZone, Timelike, Weekday,
};
use serde::{Deserialize, Serialize};

/// In seconds.
pub const HOUR: i32 = 3600;
/// In seconds, on a day when the clocks do not change.
pub const DAY: i32 = 24 * HOUR;

/// A service day starts this many seconds after local midnight.
pub const SERVICE_DAY_START: i64 = 3 * HOUR as i64;

/// The service day that a local time belongs to: 00:40 is still the day before.
pub fn service_date(local: NaiveDateTime) -> NaiveDate {
    local.checked_sub_signed(TimeDelta::seconds(SERVICE_DAY_START)).unwrap_or(local).date()
}

/// Seconds from a date's midnight as `HH:MM:SS`, which may pass 24 hours as in GTFS.
pub fn clock_time(seconds: i32) -> String {
    let seconds = if seconds < 0 { seconds.rem_euclid(DAY) } else { seconds };
    format!("{:02}:{:02}:{:02}", seconds / HOUR, seconds / 60 % 60, seconds % 60)
}

/// The Unix time of a local time. A repeated hour gives its first pass; a skipped one, the time
/// that a clock which was not yet changed would mean.
pub fn instant_of(local: NaiveDateTime, timezone: Timezone) -> i64 {
    (0..=48)
        .find_map(|hours| {
            let earlier = local.checked_sub_signed(TimeDelta::hours(hours))?;
            Some(
                timezone.from_local_datetime(&earlier).earliest()?.timestamp()
                    + hours * i64::from(HOUR),
            )
        })
        .unwrap_or_else(|| local.and_utc().timestamp())
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum DayType {
    Weekday,
    Saturday,
    Sunday,
}

impl DayType {
    pub const ALL: [Self; 3] = [Self::Weekday, Self::Saturday, Self::Sunday];

    pub fn name(self) -> &'static str {
        ["weekday", "saturday", "sunday"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|day_type| day_type.name() == name)
    }

    /// Where to look for the forecast of a trip on a date of this type, in order. On a holiday that
    /// the settings do not list, Sunday's trips run on a weekday.
    pub fn or_others(self) -> [Self; 4] {
        [self, Self::Sunday, Self::Saturday, Self::Weekday]
    }
}

/// A band of a day type: one slice of the profiles and of M.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Period {
    pub day_type: DayType,
    /// An index into [`Calendar::bands`].
    pub band: usize,
}

/// How time is cut into periods.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Calendar {
    /// The start of each band, ascending and never empty. The last band runs on to the first.
    pub bands: Vec<NaiveTime>,
    pub holidays: Vec<NaiveDate>,
    /// By name, the first and last date of each stretch of a season.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub seasons: BTreeMap<String, Vec<(NaiveDate, NaiveDate)>>,
}

impl Default for Calendar {
    fn default() -> Self {
        let bands = [3, 7, 10, 13, 16, 19].map(|hour| NaiveTime::MIN + TimeDelta::hours(hour));
        Self { bands: bands.to_vec(), holidays: Vec::new(), seasons: BTreeMap::new() }
    }
}

impl Calendar {
    pub fn day_type(&self, service_date: NaiveDate) -> DayType {
        match service_date.weekday() {
            _ if self.holidays.contains(&service_date) => DayType::Sunday,
            Weekday::Sun => DayType::Sunday,
            Weekday::Sat => DayType::Saturday,
            _ => DayType::Weekday,
        }
    }

    /// `None` on an ordinary day.
    pub fn season(&self, service_date: NaiveDate) -> Option<&str> {
        let has_date = |&(first, last): &(_, _)| (first..=last).contains(&service_date);
        let mut seasons = self.seasons.iter();
        seasons.find(|(_, stretches)| stretches.iter().any(has_date)).map(|(name, _)| name.as_str())
    }

    /// The band of a time, in seconds from any local midnight.
    pub fn band(&self, seconds: i64) -> usize {
        let of_day = seconds.rem_euclid(DAY.into()) as u32;
        let started =
            self.bands.partition_point(|start| start.num_seconds_from_midnight() <= of_day);
        started.checked_sub(1).unwrap_or(self.bands.len() - 1)
    }

    pub fn period(&self, local: NaiveDateTime) -> Period {
        let band = self.band(local.num_seconds_from_midnight().into());
        Period { day_type: self.day_type(service_date(local)), band }
    }

    pub fn band_name(&self, band: usize) -> String {
        self.bands[band].format("%H:%M").to_string()
    }

    /// Every period, in the order of [`Calendar::index`].
    pub fn periods(&self) -> impl Iterator<Item = Period> + use<> {
        let bands = self.bands.len();
        DayType::ALL
            .into_iter()
            .flat_map(move |day_type| (0..bands).map(move |band| Period { day_type, band }))
    }

    pub fn index(&self, period: Period) -> usize {
        period.day_type as usize * self.bands.len() + period.band
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn local(text: &str) -> NaiveDateTime {
        text.parse().unwrap()
    }

    #[test]
    fn the_small_hours_belong_to_the_evening_before() {
        let calendar = Calendar::default();
        let saturday_night = calendar.period(local("2024-04-28T00:40:00"));
        assert_eq!(saturday_night, Period { day_type: DayType::Saturday, band: 5 });
        let sunday_dawn = calendar.period(local("2024-04-28T03:00:00"));
        assert_eq!(sunday_dawn, Period { day_type: DayType::Sunday, band: 0 });
    }

    #[test]
    fn a_holiday_is_a_sunday() {
        let christmas = "2019-12-25".parse().unwrap();
        let calendar = Calendar { holidays: vec![christmas], ..Calendar::default() };
        assert_eq!(calendar.day_type(christmas), DayType::Sunday);
    }

    #[test]
    fn skipped_and_repeated_hours_have_an_instant() {
        let utc = |text| local(text).and_utc().timestamp();
        let zone = Timezone::named("America/New_York").unwrap();
        assert_eq!(instant_of(local("2021-03-14T02:30:00"), zone), utc("2021-03-14T07:30:00"));
        assert_eq!(instant_of(local("2020-11-01T01:30:00"), zone), utc("2020-11-01T05:30:00"));
    }
}
