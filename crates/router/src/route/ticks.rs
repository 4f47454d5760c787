//! Lengths as whole numbers, so that ties are exact.

use crate::LengthUnit;

/// Thousandths of a stop, millimetres or milliseconds.
pub(super) fn ticks_per(unit: LengthUnit) -> f64 {
    if unit == LengthUnit::Minutes { 60_000.0 } else { 1000.0 }
}

/// A hop or a walk counts as 1,000 km at most, so that no sum overflows.
pub(super) fn ticks(length: f64, unit: LengthUnit) -> u32 {
    (length * ticks_per(unit) + 0.5).min(1e9) as u32
}
