//! Figures with no more digits than they deserve.

/// Halves round away from zero.
#[inline]
pub fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}
