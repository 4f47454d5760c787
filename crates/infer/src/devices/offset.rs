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
    /// Every run is so many seconds behind its trip, or by an amount that is not clear. A fast clock
    /// and a late vehicle look alike to the timetable, so the times are believed.
    Late(Option<i32>),
}

/// What the later stages need to know of a validator's clock.
#[derive(Clone, Copy)]
pub(crate) struct VehicleClock {
    /// In seconds.
    pub ahead: i32,
    /// See [`Offset::Late`].
    pub usual_delay: i32,
    /// False if it is off by an unknown amount, or was set by the timetable. Its times then cannot
    /// show how well the timetable was kept.
    pub is_sure: bool,
}

impl Offset {
    pub(super) fn seconds(self) -> i32 {
        if let Self::Ahead(seconds) = self { seconds } else { 0 }
    }

    pub(super) fn usual_delay(self) -> i32 {
        if let Self::Late(Some(seconds)) = self { seconds } else { 0 }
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
