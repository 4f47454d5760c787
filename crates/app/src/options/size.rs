//! An amount of memory, as people write it.

use std::str::FromStr;

use super::value::{FromValue, Kind, Value};

/// Bytes, from a number or from text such as `512MB` or `2GiB`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Size(u64);

impl From<Size> for u64 {
    fn from(size: Size) -> Self {
        size.0
    }
}

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let bytes = bytes_of(&text.trim().to_lowercase()).filter(|&bytes| bytes >= 1e6);
        let expected = "expected a size of 1MB or more, such as 512MB or 2GiB";
        bytes.map(|bytes| Self(bytes as u64)).ok_or_else(|| expected.to_owned())
    }
}

impl FromValue for Size {
    const KIND: Kind = Kind::Text;

    fn from_value(value: Value) -> Result<Self, String> {
        String::from_value(value)?.parse()
    }
}

fn bytes_of(text: &str) -> Option<f64> {
    let digits = text.find(|letter: char| letter.is_ascii_alphabetic()).unwrap_or(text.len());
    let (number, unit) = text.split_at(digits);
    let unit = unit.trim_end_matches('b');
    let (prefix, base) = unit.strip_suffix('i').map_or((unit, 1000.0), |unit| (unit, 1024.0_f64));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix)?;
    Some(number.trim().parse::<f64>().ok()? * base.powi(power as i32))
}
