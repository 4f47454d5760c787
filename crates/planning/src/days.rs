//! Which days a figure rests on, and what all queries mean by a day's rows and times.

use chrono::NaiveDate;
use elbowroom_model::{Calendar, DayType};
use elbowroom_store::DayReport;
pub(crate) use elbowroom_store::like_days::FEWEST_DAYS;

pub(crate) fn dates_of(days: &[&DayReport]) -> Vec<NaiveDate> {
    days.iter().map(|day| day.date).collect()
}

pub(crate) fn of_type<'a>(
    days: &[&'a DayReport],
    day_type: DayType,
    calendar: &Calendar,
) -> Vec<&'a DayReport> {
    days.iter().copied().filter(|day| calendar.day_type(day.date) == day_type).collect()
}

/// SQL for a table's rows of some days, under the table's own name. No other day's file is read.
pub(crate) fn rows_on(table: &str, dates: &[NaiveDate]) -> String {
    let listed = Vec::from_iter(dates.iter().map(|date| format!("DATE '{date}'"))).join(", ");
    match dates {
        [] => format!("(SELECT * FROM {table} WHERE false) {table}"),
        _ => format!("(SELECT * FROM {table} WHERE service_date IN ({listed})) {table}"),
    }
}

/// SQL for the seconds from the midnight of a row's `service_date` to a time.
pub(crate) fn seconds_of(time: &str) -> String {
    format!("(to_unixtime({time}) - to_unixtime(CAST(service_date AS TIMESTAMP)))")
}

/// SQL for the hour of a time, which counts on past 24 while the service day lasts.
pub(crate) fn hour_of(time: &str) -> String {
    format!("{} / 3600", seconds_of(time))
}
