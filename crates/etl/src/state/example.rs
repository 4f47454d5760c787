//! Histories for tests, each in a line of text. Dates are days of March 2024, whose 4th is a Monday.

use chrono::{Datelike, NaiveDate};
use elbowroom_input::Pipeline;
use elbowroom_store::{DayReport, RowCounts};

use super::days::DayRecord;
use super::files::{DayRows, FileRecord};
use super::history::State;
use super::names::{Listing, network_folder, result_names};

/// The digest of the network that all days ran on.
pub(crate) const NETWORK: &str = "spring";

pub(crate) fn march(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 3, day).unwrap()
}

pub(crate) fn days_of_month<'a>(dates: impl IntoIterator<Item = &'a NaiveDate>) -> Vec<u32> {
    dates.into_iter().map(Datelike::day).collect()
}

/// One with an export of taps, and with more tables after it.
pub(crate) fn pipeline(more: &str) -> Pipeline {
    let start = "output = 'out'\n[network]\ngtfs = 'feed'\n[taps]\nfiles = '*.csv'";
    Pipeline::parse("pipeline.toml".as_ref(), &format!("{start}\n{more}")).unwrap()
}

/// A file of taps with `DAY:ROWS ...`, all in daytime and from a fleet. Files with the same rows have
/// the same checksum.
pub(crate) fn file(name: &str, rows: &str) -> FileRecord {
    let days = rows.split_whitespace().map(|day| {
        let (day, rows) = day.split_once(':').unwrap();
        let rows = rows.parse().unwrap();
        let rows = DayRows { rows, in_daytime: rows, validator_bits: 0xff, ..DayRows::default() };
        (march(day.parse().unwrap()), rows)
    });
    let days = days.collect();
    FileRecord { name: name.into(), checksum: rows.into(), days, ..FileRecord::default() }
}

/// A day on which every row became a leg.
pub(crate) fn inferred(date: NaiveDate, legs: u64) -> DayRecord {
    let taps = RowCounts { rows: legs, legs, ..RowCounts::default() };
    DayRecord {
        fingerprint: "made".into(),
        network: NETWORK.into(),
        report: DayReport { date, taps, runs: 10, ..DayReport::default() },
        ..DayRecord::default()
    }
}

/// For each `DAY:ROWS`, a file `DAY.csv` and the day that was made of it.
pub(crate) fn history(days: &str) -> State {
    let mut state = State::default();
    for rows in days.split_whitespace() {
        let file = file(&format!("{}.csv", rows.split(':').next().unwrap()), rows);
        state.days.extend(file.days.iter().map(|(&date, day)| (date, inferred(date, day.rows))));
        state.store(file);
    }
    state
}

impl State {
    pub(crate) fn store(&mut self, file: FileRecord) {
        self.files.push(FileRecord { number: self.files.len() as u32, ..file });
    }

    pub(crate) fn day(&mut self, day: u32) -> &mut DayRecord {
        self.days.get_mut(&march(day)).unwrap()
    }

    /// The files of a snapshot with this state, but for those whose names start as given.
    pub(crate) fn listing_without(&self, missing: &[&str]) -> Listing {
        let rows = self.files.iter().flat_map(FileRecord::stored_prefixes);
        let results = self.days.keys().flat_map(|&date| result_names(date));
        let names = rows.chain(results).chain([network_folder(NETWORK)]);
        Listing(names.filter(|name| !missing.iter().any(|gone| name.starts_with(gone))).collect())
    }
}
