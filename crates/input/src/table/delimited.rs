//! Splits delimited text into cells.
//!
//! It differs from the `csv` crate in one way that matters: a quote opens a cell only if another
//! closes it properly. So a stray quote spoils its own row, and never swallows the rows below.

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::path::Path;

use elbowroom_model::Result;
use memchr::{memchr, memchr_iter, memchr2, memrchr};

use super::limits::{self, COLUMNS, ROW_BYTES};
use super::row::Row;

enum Quote {
    ClosesAt(usize),
    /// It is an ordinary character.
    Stray,
    /// The text ends before that is known.
    Open,
}

fn is_padding(byte: u8, separator: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r') && byte != separator
}

fn skip_padding(bytes: &[u8], from: usize, separator: u8) -> usize {
    from + bytes[from..].iter().take_while(|&&byte| is_padding(byte, separator)).count()
}

/// What becomes of the quote at the start of a cell.
#[inline]
fn follow_quote(bytes: &[u8], opening: usize, separator: u8) -> Quote {
    let limit = bytes.len().min(opening + ROW_BYTES);
    let mut from = opening + 1;
    while let Some(at) = bytes.get(from..limit).and_then(|rest| memchr(b'"', rest)) {
        let at = from + at;
        if bytes.get(at + 1) == Some(&b'"') {
            from = at + 2;
            continue;
        }
        return match bytes.get(skip_padding(bytes, at + 1, separator)) {
            Some(&next) if next != separator && next != b'\n' => Quote::Stray,
            _ => Quote::ClosesAt(at),
        };
    }
    if limit < bytes.len() { Quote::Stray } else { Quote::Open }
}

/// Where the last whole row of some lines ends: before any row whose quoted cell runs on.
pub(super) fn end_of_whole_rows(bytes: &[u8], separator: u8) -> usize {
    let mut from = 0;
    let mut row_start = 0;
    while let Some(at) = memchr(b'"', &bytes[from..]).map(|at| from + at) {
        row_start = memrchr(b'\n', &bytes[from..at]).map_or(row_start, |end| from + end + 1);
        let before = bytes[..at].iter().rfind(|&&byte| !is_padding(byte, separator));
        let starts_cell = before.is_none_or(|&byte| byte == separator || byte == b'\n');
        from = match starts_cell.then(|| follow_quote(bytes, at, separator)) {
            Some(Quote::ClosesAt(closing)) => closing + 1,
            Some(Quote::Open) => return row_start,
            Some(Quote::Stray) | None => at + 1,
        };
    }
    bytes.len()
}

/// Visits the rows, each numbered by the line on which it starts.
#[inline]
pub(super) fn each_row(
    label: &Path,
    text: &str,
    first_row: u64,
    separator: u8,
    mut visit: impl FnMut(&Row<'_>) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let bytes = text.as_bytes();
    let mut start = 0;
    let mut number = first_row;
    let mut cells = Vec::new();
    while start < bytes.len() {
        cells.clear();
        let stop = memchr2(b'\n', b'"', &bytes[start..]).map_or(bytes.len(), |at| start + at);
        let (end, has_open_quote, inner_lines) = if bytes.get(stop) == Some(&b'"') {
            let (end, has_open_quote) = split_quoted(text, start, separator, &mut cells);
            (end, has_open_quote, memchr_iter(b'\n', &bytes[start..end]).count() as u64)
        } else {
            split_plain(&text[start..stop], separator, &mut cells);
            (stop, false, 0)
        };
        if end - start > ROW_BYTES {
            return Err(limits::row_too_long(label, number));
        } else if cells.len() > COLUMNS {
            return Err(limits::too_many_columns(label, number));
        }
        let is_unended = end == bytes.len();
        let lines = (inner_lines > 0).then(|| &text[start..end]);
        if visit(&Row { number, cells: &cells, has_open_quote, is_unended, lines })?.is_break() {
            break;
        }
        start = end + 1;
        number += inner_lines + 1;
    }
    Ok(())
}

/// Looks for separators in eight bytes at once: cells are too short for `memchr` to pay.
#[inline]
fn split_plain<'a>(line: &'a str, separator: u8, cells: &mut Vec<Cow<'a, str>>) {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    let mut start = 0;
    let mut cut_at = |at: usize| {
        cells.push(Cow::Borrowed(&line[start..at]));
        start = at + 1;
    };
    let (words, tail) = line.as_bytes().as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let difference = u64::from_le_bytes(*word) ^ u64::from_ne_bytes([separator; 8]);
        let mut matches = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
        while matches != 0 {
            cut_at(index * 8 + matches.trailing_zeros() as usize / 8);
            matches &= matches - 1;
        }
    }
    for (index, _) in tail.iter().enumerate().filter(|&(_, &byte)| byte == separator) {
        cut_at(words.len() * 8 + index);
    }
    cut_at(line.len());
}

/// Returns where the row ends, and whether a cell starts with a quote that nothing closes.
fn split_quoted<'a>(
    text: &'a str,
    mut start: usize,
    separator: u8,
    cells: &mut Vec<Cow<'a, str>>,
) -> (usize, bool) {
    let bytes = text.as_bytes();
    let mut has_open_quote = false;
    loop {
        let first = skip_padding(bytes, start, separator);
        let is_quoted = bytes.get(first) == Some(&b'"');
        let end = match is_quoted.then(|| follow_quote(bytes, first, separator)) {
            Some(Quote::ClosesAt(closing)) => {
                let cell = &text[first + 1..closing];
                let is_escaped = cell.bytes().any(|byte| byte == b'"');
                cells.push(if is_escaped {
                    cell.replace("\"\"", "\"").into()
                } else {
                    cell.into()
                });
                skip_padding(bytes, closing + 1, separator)
            }
            _ => {
                let length = bytes[first..].iter().position(|&at| at == separator || at == b'\n');
                let cell = &text[first..length.map_or(bytes.len(), |length| first + length)];
                has_open_quote |= is_quoted && cell.matches('"').count() % 2 == 1;
                cells.push(cell.into());
                first + cell.len()
            }
        };
        if bytes.get(end) != Some(&separator) || cells.len() > COLUMNS {
            return (end, has_open_quote);
        }
        start = end + 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn rows(text: &str) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        each_row(Path::new("test"), text, 1, b',', |row| {
            rows.push(row.cells.iter().map(|cell| cell.to_string()).collect());
            Ok(ControlFlow::Continue(()))
        })
        .unwrap();
        rows
    }

    #[test]
    fn a_stray_quote_spoils_only_its_row() {
        assert_eq!(rows("a,\"b\nc,d\n\"e\",f\n"), [["a", "\"b"], ["c", "d"], ["e", "f"]]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(2000)
        })]

        #[test]
        fn reads_what_the_csv_crate_writes(
            table in prop::collection::vec(prop::collection::vec("[aé,\" \n]{0,12}", 3), 0..6)
        ) {
            let mut writer = csv::Writer::from_writer(Vec::new());
            table.iter().for_each(|row| writer.write_record(row).unwrap());
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            let trimmed = |table: Vec<Vec<String>>| -> Vec<Vec<String>> {
                let trim = |row: Vec<String>| row.iter().map(|cell| cell.trim().into()).collect();
                table.into_iter().map(trim).collect()
            };
            prop_assert_eq!(trimmed(rows(&text)), trimmed(table));
        }

        #[test]
        fn where_a_block_ends_changes_no_row(first in "[a,\" \n]{0,30}", second in "[a,\" \n]{0,30}") {
            let text = format!("{first}\n{second}");
            let end = end_of_whole_rows(&text.as_bytes()[..=first.len()], b',');
            prop_assert_eq!([rows(&text[..end]), rows(&text[end..])].concat(), rows(&text));
        }
    }
}
