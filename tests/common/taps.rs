//! A small city and its taps, for the tests of `run`.

use std::fmt::Write;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Agency;

pub(crate) const HEADER: &str = "tap_id,card_id,time,line_id,vehicle_id,stop_id\n";
pub(crate) const TAPS: &str = "[taps]\nfiles = 'raw/*.csv'\n";
/// A Monday.
pub(crate) const DAY: &str = "2024-03-04";

/// Red runs from A to F and back; blue from D to I and back.
const PATTERNS: [(&str, &str); 4] =
    [("red", "ABCDEF"), ("red", "FEDCBA"), ("blue", "DGHI"), ("blue", "IHGD")];

pub(crate) fn city(settings: &str) -> Agency {
    let spaced = |stops: &str| stops.chars().map(|stop| format!("{stop} ")).collect::<String>();
    let patterns = PATTERNS.map(|(line, stops)| format!("{line}: {}", spaced(stops)));
    Agency::with_city(&patterns.join("\n"), &format!("{TAPS}{settings}"))
}

/// A file of taps on [`DAY`] from lines such as `ann 08:00:05 red bus1 A`; `-` is an empty cell.
/// Their ids count from 1.
pub(crate) fn taps(rows: &str) -> String {
    rows.trim().lines().zip(1..).fold(HEADER.to_owned(), |file, (row, id)| {
        let mut cells: Vec<String> = row
            .split_whitespace()
            .map(|cell| if cell == "-" { "" } else { cell }.to_owned())
            .collect();
        cells[1] =
            if cells[1].contains('T') { cells[1].clone() } else { format!("{DAY} {}", cells[1]) };
        format!("{file}{id},{}\n", cells.join(","))
    })
}

/// The city after a run on these taps.
pub(crate) fn after(rows: &str, settings: &str) -> Agency {
    let agency = city(settings);
    agency.write("raw/taps.csv", taps(rows)).run();
    agency
}

/// The rows of a seeded day in March 2024, without a header: commuters who ride there and back,
/// single taps and cash, on a vehicle for each run.
pub(crate) fn random_day(day: u32, riders: u32) -> Vec<String> {
    let mut random = ChaCha8Rng::seed_from_u64(day.into());
    let mut rows = Vec::new();
    for rider in 0..riders {
        let mut habit = ChaCha8Rng::seed_from_u64(1000 + u64::from(rider));
        let line = 2 * habit.random_range(0..2);
        let stops = PATTERNS[line].1.len();
        let from = habit.random_range(0..stops - 1);
        let to = habit.random_range(from + 1..stops);
        for (pattern, position, hour) in [(line, from, 7), (line + 1, stops - 1 - to, 16)] {
            if random.random_bool(0.85) {
                let run = random.random_range(0..4);
                let (name, calls) = PATTERNS[pattern];
                let second = hour * 3600 + run * 1200 + position * 120 + random.random_range(1..40);
                let card = if rider % 10 == 0 { String::new() } else { format!("CARD{rider:08}") };
                let mut row = format!("{day}{:06},{card},2024-03-{day:02} ", rows.len());
                write!(
                    row,
                    "{:02}:{:02}:{:02},{name},{name}{run},{}",
                    second / 3600,
                    second / 60 % 60,
                    second % 60,
                    &calls[position..=position]
                )
                .unwrap();
                rows.push(row);
            }
        }
    }
    rows
}

pub(crate) fn file(rows: &[String]) -> String {
    format!("{HEADER}{}\n", rows.join("\n"))
}

/// Drops a [`random_day`] into `raw/`, as `DD.csv`.
pub(crate) fn add_day(agency: &Agency, day: u32, riders: u32) -> &Agency {
    agency.write(&format!("raw/{day:02}.csv"), file(&random_day(day, riders)))
}

/// The city after some nights, each of whose files was archived once it was published.
pub(crate) fn with_archived_days(days: impl IntoIterator<Item = u32>, settings: &str) -> Agency {
    let agency = city(settings);
    for day in days {
        add_day(&agency, day, 30).run();
        agency.remove(&format!("raw/{day:02}.csv"));
    }
    agency
}

/// Everything that a run works out, but for the cards' hashes and the names of the files.
pub(crate) fn results(agency: &Agency) -> Vec<String> {
    let legs = "SELECT * EXCLUDE (card) FROM legs ORDER BY service_date, tap_id";
    let loads = "SELECT * FROM loads ORDER BY run_id, position";
    let m = "SELECT * FROM m ORDER BY day_type, band, pattern_id, from_position, to_position";
    [legs, loads, m].map(|query| agency.sql(query)).concat()
}
