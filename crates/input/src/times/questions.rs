//! The times of questions to the router, in every form that an export's may have.

use chrono::{DateTime, NaiveDateTime, NaiveTime};
use elbowroom_model::Timezone;

use super::conventions::{Conventions, VisitTimes};
use super::reader::{Fault, TimeReader};
use crate::cells::is_digits;
use crate::pipeline::Reading;
use crate::table::{Storage, TableRow};

/// On the network's own clock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AskedTime {
    Dated(NaiveDateTime),
    OfDay(NaiveTime),
}

const NO_ORDER: &str =
    "does not tell whether the day or the month comes first; write it as YYYY-MM-DDTHH:MM";
const UNREADABLE: &str = "is not a time; write a local time as YYYY-MM-DDTHH:MM or HH:MM";

/// One time by itself. The error goes on from the text, as in `8 is not a time`.
pub fn asked_time(text: &str, timezone: Timezone) -> Result<AskedTime, &'static str> {
    read_all(&[(text.trim(), Storage::Text)], timezone).remove(0)
}

/// The times in one column of a table, whose dates tell each other's order of day and month.
pub fn asked_times(
    rows: &[TableRow],
    column: usize,
    timezone: Timezone,
) -> Vec<Result<AskedTime, &'static str>> {
    read_all(
        &Vec::from_iter(rows.iter().map(|row| (row.cells[column].as_str(), row.storage))),
        timezone,
    )
}

fn read_all(cells: &[(&str, Storage)], timezone: Timezone) -> Vec<Result<AskedTime, &'static str>> {
    let survey = |visit: &mut VisitTimes<'_>| {
        let _ = cells.iter().try_for_each(|(cell, _)| visit(cell, cell));
        Ok(())
    };
    let conventions = Conventions::new(&survey);
    let reading = Reading::default();
    let read = |&(cell, storage): &(&str, Storage)| {
        let reader =
            |timezone| TimeReader::new(&reading, timezone, &conventions).of_table(storage, None);
        let mut dated = reader(timezone);
        let instant = |time| DateTime::from_timestamp(time, 0).ok_or(UNREADABLE);
        match dated.read(cell, None) {
            // Only spreadsheets leave out a time of 00:00, and a year of two digits is a guess.
            Ok(_) if dated.findings().dates_alone > 0 && storage == Storage::Text => {
                Err(UNREADABLE)
            }
            Ok(_) if dated.findings().has_short_years && cells.len() == 1 => Err(UNREADABLE),
            Ok(time) => Ok(AskedTime::Dated(instant(time)?.with_timezone(&timezone).naive_local())),
            Err(Fault::Ambiguous(_)) => Err(NO_ORDER),
            Err(_)
                if is_digits(cell)
                    || cell.ends_with(['z', 'Z'])
                    || cell.contains(['+', '-', '/']) =>
            {
                Err(UNREADABLE)
            }
            Err(_) => {
                let seconds = reader(Timezone::utc()).read("1970-01-01", Some(cell)).ok();
                let seconds = seconds.and_then(|seconds| u32::try_from(seconds).ok());
                let of_day = seconds
                    .and_then(|seconds| NaiveTime::from_num_seconds_from_midnight_opt(seconds, 0));
                of_day.map(AskedTime::OfDay).ok_or(UNREADABLE)
            }
        }
    };
    cells.iter().map(read).collect()
}
