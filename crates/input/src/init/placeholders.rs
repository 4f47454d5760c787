//! Finds the values that a validator writes where it has no line, stop or vehicle to tell.

use std::collections::{HashMap, HashSet};

use super::ids::KnownIds;
use super::sample::Column;
use super::vocabulary::Words;

/// By its own look: a word such as `unknown`, or a number such as 0 or 9999.
pub(super) fn is_placeholder(value: &str) -> bool {
    let is_all = |digit| value.bytes().all(|byte| byte == digit);
    value == "-1"
        || is_all(b'0')
        || value.len() >= 4 && is_all(b'9')
        || Words::of(value).is_placeholder()
}

/// The values with no number in them that come only from vehicles which otherwise name a known
/// line, and at stops of that line. A depot run, or a line that the network lacks, has a
/// number or stops of its own.
pub(super) fn lost_sign_ins<'a>(
    lines: &'a Column,
    vehicles: &Column,
    stops: &Column,
    known: &KnownIds<'_>,
    is_on_line: impl Fn(&str, &str) -> bool,
) -> HashSet<&'a str> {
    let rows = || lines.cells.iter().zip(&vehicles.cells).zip(&stops.cells);
    let rows = || rows().filter(|((line, vehicle), _)| !line.is_empty() && !vehicle.is_empty());
    let mut lines_of: HashMap<&str, HashSet<&str>> = HashMap::new();
    for ((line, vehicle), _) in rows().filter(|((line, _), _)| known.has(line)) {
        lines_of.entry(vehicle).or_default().insert(line);
    }
    let mut balance: HashMap<&str, i64> = HashMap::new();
    for ((line, vehicle), stop) in rows() {
        if !known.has(line) && !line.contains(|c: char| c.is_ascii_digit()) {
            let mut usual = lines_of.get(vehicle.as_str()).into_iter().flatten();
            // Nine in ten of its rows must fit.
            *balance.entry(line).or_default() +=
                if usual.any(|usual| is_on_line(usual, stop)) { 1 } else { -9 };
        }
    }
    balance.into_iter().filter(|&(_, balance)| balance > 0).map(|(line, _)| line).collect()
}
