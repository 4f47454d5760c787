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

    /// Where to look for the forecast of a trip on a date of this type, in order. One operator may
    /// run Sunday's trips on a date that is a weekday for the others.
    pub fn or_others(self) -> [Self; 4] {
        [self, Self::Sunday, Self::Saturday, Self::Weekday]
    }
}

/// The type of each day of the week, from Monday.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Week([DayType; 7]);

impl Default for Week {
    fn default() -> Self {
        use DayType::{Saturday, Sunday, Weekday};
        Self([Weekday, Weekday, Weekday, Weekday, Weekday, Saturday, Sunday])
    }
}

impl Week {
    /// The last of the days is the `Sunday`, the day of rest that a holiday is like, and the others
    /// are `Saturday`s. Saturday and Sunday keep their own names in either order.
    pub fn with_weekend(weekend: &[Weekday]) -> Self {
        if weekend == [Weekday::Sun, Weekday::Sat] {
            return Self::default();
        }
        let mut types = [DayType::Weekday; 7];
        for (at, day) in weekend.iter().enumerate() {
            let is_last = at + 1 == weekend.len();
            types[day.num_days_from_monday() as usize] =
                if is_last { DayType::Sunday } else { DayType::Saturday };
        }
        Self(types)
    }

    /// The type that a date has unless it is a holiday.
    pub fn day_type(self, date: NaiveDate) -> DayType {
        self.0[date.weekday().num_days_from_monday() as usize]
    }

    /// The days of the weekend as the pipeline file lists them.
    pub fn weekend(self) -> Vec<&'static str> {
        let of_type = |wanted| {
            let days = Self::DAY_NAMES.into_iter().zip(self.0);
            days.filter(move |&(_, day_type)| day_type == wanted).map(|(name, _)| name)
        };
        of_type(DayType::Saturday).chain(of_type(DayType::Sunday)).collect()
    }

    pub const DAY_NAMES: [&str; 7] =
        ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

    fn is_default(&self) -> bool {
        *self == Self::default()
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
    #[serde(default, skip_serializing_if = "Week::is_default")]
    pub week: Week,
    /// The dates that count as Sundays. This list and the next two are sorted.
    pub holidays: Vec<NaiveDate>,
    /// The dates that count as Saturdays.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub saturdays: Vec<NaiveDate>,
    /// The dates that count as weekdays.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub working_days: Vec<NaiveDate>,
    /// By name, the first and last date of each stretch of a season.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub seasons: BTreeMap<String, Vec<(NaiveDate, NaiveDate)>>,
}

impl Default for Calendar {
    fn default() -> Self {
        let bands = [3, 7, 10, 13, 16, 19].map(|hour| NaiveTime::MIN + TimeDelta::hours(hour));
        Self {
            bands: bands.to_vec(),
            week: Week::default(),
            holidays: Vec::new(),
            saturdays: Vec::new(),
            working_days: Vec::new(),
            seasons: BTreeMap::new(),
        }
    }
}

impl Calendar {
    pub fn day_type(&self, service_date: NaiveDate) -> DayType {
        self.listed_type(service_date).unwrap_or_else(|| self.week.day_type(service_date))
    }

    /// The type of a date that is in one of the three lists.
    pub fn listed_type(&self, date: NaiveDate) -> Option<DayType> {
        let lists = [&self.working_days, &self.saturdays, &self.holidays];
        let list = lists.iter().position(|dates| dates.binary_search(&date).is_ok())?;
        Some(DayType::ALL[list])
    }

    /// Gives a type to a date that is not yet listed.
    pub fn list(&mut self, date: NaiveDate, day_type: DayType) {
        let dates = match day_type {
            DayType::Weekday => &mut self.working_days,
            DayType::Saturday => &mut self.saturdays,
            DayType::Sunday => &mut self.holidays,
        };
        if let Err(at) = dates.binary_search(&date) {
            dates.insert(at, date);
        }
    }

    /// The dates whose type is not that of their day of the week.
    pub fn special_days(&self) -> BTreeMap<NaiveDate, DayType> {
        let dates = self.holidays.iter().chain(&self.saturdays).chain(&self.working_days);
        let days = dates.map(|&date| (date, self.day_type(date)));
        days.filter(|&(date, day_type)| day_type != self.week.day_type(date)).collect()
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

/// Such as `2024-06-20 (as sunday)`. Of many, the first and the last few.
pub fn holidays_in_words(holidays: &BTreeMap<NaiveDate, DayType>) -> String {
    const MOST: usize = 16;
    let word =
        |(date, day_type): (&NaiveDate, &DayType)| format!("{date} (as {})", day_type.name());
    let mut words = Vec::from_iter(holidays.iter().map(word));
    if let Some(more) = words.len().checked_sub(MOST).filter(|&more| more > 1) {
        words.splice(MOST / 2..MOST / 2 + more, [format!("{more} more")]);
    }
    words.join(", ")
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
    fn the_last_day_of_a_weekend_is_its_sunday_and_a_listed_date_overrules_the_week() {
        use DayType::{Saturday, Sunday};
        let thursday: NaiveDate = "2024-06-06".parse().unwrap();
        let types = |calendar: &Calendar| {
            Vec::from_iter(thursday.iter_days().take(4).map(|date| calendar.day_type(date)))
        };
        let week = Week::with_weekend(&[Weekday::Fri, Weekday::Sat]);
        let mut calendar = Calendar { week, ..Calendar::default() };
        assert_eq!(types(&calendar), [DayType::Weekday, Saturday, Sunday, DayType::Weekday]);
        calendar.list(thursday, Saturday);
        calendar.list(thursday.succ_opt().unwrap(), DayType::Weekday);
        assert_eq!(types(&calendar), [Saturday, DayType::Weekday, Sunday, DayType::Weekday]);
        assert_eq!(Week::with_weekend(&[Weekday::Sun, Weekday::Sat]), Week::default());
    }

    #[test]
    fn skipped_and_repeated_hours_have_an_instant() {
        let utc = |text| local(text).and_utc().timestamp();
        let zone = Timezone::named("America/New_York").unwrap();
        assert_eq!(instant_of(local("2021-03-14T02:30:00"), zone), utc("2021-03-14T07:30:00"));
        assert_eq!(instant_of(local("2020-11-01T01:30:00"), zone), utc("2020-11-01T05:30:00"));
    }
}
