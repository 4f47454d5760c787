//! The verdict on one validator's clock.

use crate::parameters::Clocks;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Offset {
    #[default]
    None,
    /// By so many seconds.
    Ahead(i32),
    /// It is off, but several offsets fit about as well.
    Unclear,
}

impl Offset {
    pub(super) fn seconds(self) -> i32 {
        if let Self::Ahead(seconds) = self { seconds } else { 0 }
    }

    /// The best of some offsets, each after its misfit, unless another one is a close rival.
    pub(super) fn unless_rivalled(
        limits: &Clocks,
        rated: &[(f32, i32)],
        (least, ahead): (f32, i32),
    ) -> Self {
        let is_rival = |&(misfit, other): &(f32, i32)| {
            (other - ahead).abs() > limits.same_offset && misfit < least + limits.least_lead
        };
        if rated.iter().any(is_rival) { Self::Unclear } else { Self::Ahead(ahead) }
    }
}
