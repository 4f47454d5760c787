//! A position, as people type it.

/// The numbers of `lat,lon`, whether or not they lie on the globe.
pub(super) fn two_numbers(text: &str) -> Option<(f64, f64)> {
    // Maps and encyclopedias write the minus sign as U+2212.
    let number = |text: &str| text.trim().replace('\u{2212}', "-").parse().ok();
    let (lat, lon) = text.split_once(',')?;
    Some((number(lat)?, number(lon)?))
}
