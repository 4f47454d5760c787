//! How many rode, and when. Boardings are those of `stop_activity`, as in the planner's answers.

use std::ops::Range;

use chrono::NaiveDate;
use elbowroom_model::{Calendar, DayType, HOUR, Result, SERVICE_DAY_START};
use elbowroom_sql::Database;
use elbowroom_store::DayReport;
use serde::Deserialize;

use crate::days::{dates_of, rows_on, whole_days};

const FIRST_HOUR: i32 = SERVICE_DAY_START as i32 / HOUR;
/// The hours of a service day, which count on past midnight.
pub const HOURS: Range<i32> = FIRST_HOUR..FIRST_HOUR + 24;

pub struct Ridership {
    /// In order of date.
    pub earlier: Vec<DayBoardings>,
    pub last: DayBoardings,
    /// `None` with no earlier day to compare the last with.
    pub usual: Option<UsualDay>,
}

pub struct DayBoardings {
    pub date: NaiveDate,
    pub day_type: DayType,
    pub total: f64,
    /// In the order of [`HOURS`].
    pub by_hour: [f64; 24],
}

/// The mean of the earlier whole days of the last day's type.
pub struct UsualDay {
    pub days: usize,
    /// In the order of [`HOURS`].
    pub by_hour: [f64; 24],
    /// The share by which the last day is above it, or with a minus, below.
    pub change: f64,
}

impl Ridership {
    pub(super) fn read(
        database: &Database,
        calendar: &Calendar,
        earlier: &[&DayReport],
        last: &DayReport,
    ) -> Result<Self> {
        #[derive(Deserialize)]
        struct Hour {
            service_date: NaiveDate,
            hour: i32,
            boardings: f64,
        }
        let days = [earlier, &[last]].concat();
        let query = format!(
            "SELECT service_date, hour, sum(boardings) AS boardings FROM {} GROUP BY 1, 2",
            rows_on("stop_activity", &dates_of(&days))
        );
        let hours: Vec<Hour> = database.rows(&query, &[])?;
        let boardings = |day: &DayReport| {
            let mut by_hour = [0.0; 24];
            for own in hours.iter().filter(|hour| hour.service_date == day.date) {
                by_hour[(own.hour - FIRST_HOUR).rem_euclid(24) as usize] = own.boardings;
            }
            let day_type = calendar.day_type(day.date);
            DayBoardings { date: day.date, day_type, total: by_hour.iter().sum(), by_hour }
        };
        let earlier = Vec::from_iter(earlier.iter().copied().map(boardings));
        let last = boardings(last);
        let whole = whole_days(&days, last.day_type, calendar);
        let alike = Vec::from_iter(earlier.iter().filter(|day| whole.contains(&day.date)));
        Ok(Self { usual: UsualDay::of(&alike, &last), earlier, last })
    }
}

impl UsualDay {
    fn of(alike: &[&DayBoardings], last: &DayBoardings) -> Option<Self> {
        let days = alike.len();
        let mean =
            |hour: usize| alike.iter().map(|day| day.by_hour[hour]).sum::<f64>() / days as f64;
        let by_hour = (days > 0).then(|| std::array::from_fn(mean))?;
        let total: f64 = by_hour.iter().sum();
        (total > 0.0).then(|| Self { days, by_hour, change: last.total / total - 1.0 })
    }
}
