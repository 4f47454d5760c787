//! The two ways of counting time, as types that cannot be mixed up, and the clocks that show them.

use std::ops::{Add, Sub};

use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta};

use crate::{DAY, HOUR, Timezone, instant_of};

/// Seconds since 1970 began in UTC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct UnixTime(pub i64);

/// Seconds from the origin of one [`ServiceDay`]. It may be negative, or pass 24 hours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ServiceTime(pub i32);

/// A time plus some seconds is a time, and two times of one kind are some seconds apart.
macro_rules! seconds_arithmetic {
    ($time:ident, $seconds:ty) => {
        impl Add<i32> for $time {
            type Output = Self;

            #[inline]
            fn add(self, seconds: i32) -> Self {
                Self(self.0 + <$seconds>::from(seconds))
            }
        }

        impl Sub for $time {
            type Output = $seconds;

            #[inline]
            fn sub(self, earlier: Self) -> $seconds {
                self.0 - earlier.0
            }
        }
    };
}

seconds_arithmetic!(UnixTime, i64);
seconds_arithmetic!(ServiceTime, i32);

/// The Unix time from which a date's GTFS times count: noon minus twelve hours. That is midnight,
/// except on a date when the clocks change.
pub fn gtfs_origin(date: NaiveDate, timezone: Timezone) -> i64 {
    let noon = date.and_time(NaiveTime::MIN) + TimeDelta::hours(12);
    instant_of(noon, timezone) - i64::from(12 * HOUR)
}

/// Puts the trips of different dates on one line of time. A [`Timezone`] gives them in
/// [`UnixTime`], and a [`ServiceDay`] in its own [`ServiceTime`].
pub trait Clock: Copy {
    type Time: Copy + Ord + Add<i32, Output = Self::Time>;

    /// The time from which a date's GTFS times count.
    fn origin_of(self, date: NaiveDate) -> Self::Time;

    /// The date of a time, give or take one.
    fn date_near(self, time: Self::Time) -> NaiveDate;
}

impl Clock for Timezone {
    type Time = UnixTime;

    fn origin_of(self, date: NaiveDate) -> UnixTime {
        UnixTime(gtfs_origin(date, self))
    }

    fn date_near(self, time: UnixTime) -> NaiveDate {
        DateTime::from_timestamp(time.0, 0).unwrap_or_default().date_naive()
    }
}

/// The clock of one date, on which its own trips have the times that the feed gives them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ServiceDay {
    pub date: NaiveDate,
    /// `None` if every day is taken to have 24 hours.
    timezone: Option<Timezone>,
}

impl ServiceDay {
    /// Counts the seconds that really pass: when the clocks change, the next date starts 23 or 25
    /// hours later. For comparing trips with times that were recorded.
    pub fn new(date: NaiveDate, timezone: Timezone) -> Self {
        Self { date, timezone: Some(timezone) }
    }

    /// Takes 24:30 of one date for 00:30 of the next, also when the clocks change. For comparing
    /// the trips of one day with those of another.
    pub fn of_24_hours(date: NaiveDate) -> Self {
        Self { date, timezone: None }
    }

    /// The date before, its own, and the date after.
    pub fn dates_around(self) -> impl Iterator<Item = NaiveDate> + use<> {
        [self.date.pred_opt(), Some(self.date), self.date.succ_opt()].into_iter().flatten()
    }
}

impl Clock for ServiceDay {
    type Time = ServiceTime;

    fn origin_of(self, date: NaiveDate) -> ServiceTime {
        let seconds = match self.timezone {
            Some(timezone) => timezone.origin_of(date) - timezone.origin_of(self.date),
            None => (date - self.date).num_seconds(),
        };
        ServiceTime(seconds as i32)
    }

    fn date_near(self, time: ServiceTime) -> NaiveDate {
        let days = TimeDelta::days(time.0.div_euclid(DAY).into());
        self.date.checked_add_signed(days).unwrap_or(self.date)
    }
}
