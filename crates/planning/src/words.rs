//! Figures as they stand in a sentence.

use chrono::NaiveDate;
use elbowroom_model::DayType;

/// A whole number, with its thousands set apart.
pub fn count(value: f64) -> String {
    let digits = format!("{:.0}", value.abs().round());
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// `1 trip`, `1,200 trips`.
pub fn counted(value: f64, thing: &str) -> String {
    elbowroom_model::counted(count(value), thing)
}

pub fn percent(share: f64) -> String {
    format!("{}%", (100.0 * share).round())
}

/// `weekday`, `Saturday`, `Sunday`.
pub fn day_name(day_type: DayType) -> &'static str {
    ["weekday", "Saturday", "Sunday"][day_type as usize]
}

/// `4 August 2014 to 13 August 2014`, or one date alone.
pub fn span((first, last): (NaiveDate, NaiveDate)) -> String {
    let written = |date: NaiveDate| date.format("%-d %B %Y");
    match first == last {
        true => written(last).to_string(),
        false => format!("{} to {}", written(first), written(last)),
    }
}

/// Seconds from midnight as `07:25`.
pub fn time_of_day(seconds: f64) -> String {
    let minutes = (seconds as i64).div_euclid(60).rem_euclid(24 * 60);
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}
