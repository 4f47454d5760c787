//! An amount of memory, as people write it.

/// The bytes in text such as `512MB` or `2GiB`.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let bytes = bytes_of(&text.trim().to_lowercase()).filter(|&bytes| bytes >= 1e6);
    let expected = "expected a size of 1MB or more, such as 512MB or 2GiB";
    bytes.map(|bytes| bytes as u64).ok_or_else(|| expected.to_owned())
}

fn bytes_of(text: &str) -> Option<f64> {
    let digits = text.find(|letter: char| letter.is_ascii_alphabetic()).unwrap_or(text.len());
    let (number, unit) = text.split_at(digits);
    let unit = unit.trim_end_matches('b');
    let (prefix, base) = unit.strip_suffix('i').map_or((unit, 1000.0), |unit| (unit, 1024.0_f64));
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == prefix)?;
    Some(number.trim().parse::<f64>().ok()? * base.powi(power as i32))
}
