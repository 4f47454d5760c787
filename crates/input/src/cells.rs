//! What a cell's text means: padding, missing values, ids, numbers and names.

use std::borrow::Cow;

pub(crate) use elbowroom_model::{is_digits, is_missing, normalize_id, trim};
use unicode_normalization::UnicodeNormalization;

/// Joins accents to their letters, which macOS stores apart, so that equal ids have equal bytes.
pub(crate) fn compose(text: &mut String) {
    if text.is_ascii() {
        return;
    }
    // The lead bytes of the combining accents and of Korean's loose vowels, and kana's voicing marks.
    let signs: [&[u8]; 5] = [b"\xcc", b"\xcd", b"\xe1\x85", b"\xe3\x82\x99", b"\xe3\x82\x9a"];
    if signs.iter().any(|sign| memchr::memmem::find(text.as_bytes(), sign).is_some()) {
        *text = text.nfc().collect();
    }
}

/// The advice for an id that [`whole_id`] refuses.
pub(crate) const LOST_DIGITS: &str = "is a number in scientific notation, as a spreadsheet saves \
    long ids. Its last digits are lost, so different ids would merge. Export the file again with \
    this column as text";

/// A normalized id, or `None` if it was rounded to scientific notation.
#[inline]
pub(crate) fn whole_id(cell: &str) -> Option<Cow<'_, str>> {
    let id = normalize_id(cell);
    match id.as_bytes() {
        [b'1'..=b'9', b'.' | b',', _, _, _, ..] | [b'1'..=b'9', b'e' | b'E', b'+', ..] => {
            without_exponent(id)
        }
        _ => Some(Cow::Borrowed(id)),
    }
}

#[cold]
fn without_exponent(id: &str) -> Option<Cow<'_, str>> {
    let Some((mantissa, exponent)) = id.split_once(['e', 'E']) else { return Some(id.into()) };
    let digits = mantissa.replacen(['.', ','], "", 1);
    let (true, Ok(exponent)) = (is_digits(&digits), exponent.parse::<u16>()) else {
        return Some(id.into());
    };
    let length = usize::from(exponent) + 1;
    // Such as `4.12E1`: it is no whole number, so it never was a long id.
    if digits.len() > length && exponent < 5 {
        return Some(id.into());
    }
    // R writes 100000 as `1e+05`, and only ever drops zeros.
    let is_round = id.contains('e') && digits.len() == 1 && length <= 11;
    (length <= 15 && (digits.len() == length || is_round))
        .then(|| format!("{digits:0<length$}").into())
}

/// A finite number, with a decimal point or comma. With both, the last is the decimal one.
#[inline]
pub(crate) fn number(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| local_number(cell)).filter(|value: &f64| value.is_finite())
}

fn local_number(cell: &str) -> Option<f64> {
    let decimal = cell.rfind(['.', ',']);
    let mut plain = [0; 40];
    let mut length = 0;
    for (at, c) in cell.char_indices() {
        let byte = match c {
            '.' | ',' if Some(at) == decimal => b'.',
            '.' | ',' if decimal.is_some_and(|last| !cell[last..].starts_with(c)) => continue,
            '\u{a0}' | '\u{202f}' => continue,
            '\u{2212}' => b'-',
            '\u{ff0b}'..='\u{ff19}' => (c as u32 - 0xfee0) as u8,
            _ => u8::try_from(c).ok()?,
        };
        *plain.get_mut(length)? = byte;
        length += 1;
    }
    str::from_utf8(&plain[..length]).ok()?.parse().ok()
}

/// The value of `1,234` or `1.234` if its mark parts thousands, which the cell alone cannot tell.
pub(crate) fn as_thousands(cell: &str) -> Option<f64> {
    let (high, low) = cell.split_once([',', '.'])?;
    let fits = is_digits(high) && is_digits(low) && high.len() <= 3 && low.len() == 3;
    format!("{high}{low}").parse().ok().filter(|_| fits && !high.starts_with('0'))
}

/// A whole number that is not negative, also when it is written as `3.0`.
pub(crate) fn whole_number(cell: &str) -> Option<u32> {
    cell.parse().ok().or_else(|| {
        let value = number(cell)?;
        (f64::from(value as u32) == value).then_some(value as u32)
    })
}

/// Text in lower case, without accents, and with single spaces.
pub(crate) fn fold(text: &str) -> String {
    // Chinese and Japanese characters that sound alike are still different words.
    let plain = text.chars().map(|c| match deunicode::deunicode_char(c) {
        Some(ascii) if !c.is_ascii() && !('\u{2e80}'..'\u{fb00}').contains(&c) => ascii.to_owned(),
        _ => c.to_string(),
    });
    plain.collect::<String>().to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// What is left of a value that the pipeline file lists, or of a cell that is compared with one.
pub(crate) fn value_key(value: &str) -> String {
    fold(normalize_id(value))
}

/// What is left of a column's name when case, accents, spacing and punctuation do not count.
pub(crate) fn name_key(name: &str) -> String {
    let key: String = fold(name).chars().filter(|c| c.is_alphanumeric()).collect();
    if key.is_empty() { trim(name).to_owned() } else { key }
}

/// The candidate most like `text`.
pub(crate) fn nearest<'a>(
    text: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let text: String = name_key(text).chars().take(80).collect();
    let likeness = |candidate: &str| {
        let key = name_key(candidate);
        strsim::jaro_winkler(&text, &key) + strsim::normalized_damerau_levenshtein(&text, &key)
    };
    let scored = candidates.into_iter().map(|candidate| (likeness(candidate), candidate));
    scored.min_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, candidate)| candidate)
}

/// Text from a file as a message shows it: short, and on one line.
pub(crate) fn shown(text: &str) -> String {
    let mut short: String =
        text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() {
        short.push('…');
    }
    format!("`{short}`")
}

/// The first few items, and how many more there are.
pub(crate) fn some_of(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let list = items.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounded_ids_are_refused_and_hexadecimal_ones_are_not() {
        for lost in ["1.23457E+15", "1,23457E+15", "1E+15", "1.2e17", "1.23E+08"] {
            assert_eq!(whole_id(lost), None, "{lost}");
        }
        for (cell, id) in [("247E65534738", "247E65534738"), ("1E15", "1E15"), ("1e+05", "100000")]
        {
            assert_eq!(whole_id(cell).unwrap(), id);
        }
    }

    #[test]
    fn letters_that_are_stored_apart_are_joined() {
        for name in ["Café", "항구", "ガス"] {
            let mut apart: String = name.nfd().collect();
            compose(&mut apart);
            assert_eq!(apart, name);
        }
    }

    #[test]
    fn numbers_are_read_as_each_country_writes_them() {
        for cell in ["-1234.5", "-1234,5", "-1.234,5", "-1,234.5", "\u{2212}1\u{a0}234,5"] {
            assert_eq!(number(cell), Some(-1234.5), "{cell}");
        }
        for cell in ["", "nan", "inf", "1e999", "56.986.950", "about 3"] {
            assert_eq!(number(cell), None, "{cell}");
        }
    }
}
