//! What the backward scan can bound: the cost, the degree, or the length at several degrees.

use std::array::from_fn;
use std::hint::select_unpredictable;

use elbowroom_model::Degree;

use crate::LengthUnit;
use crate::route::links::BLOCK;
use crate::route::request::Request;

/// Lower values are better, and no step lowers one.
pub(super) trait Measure: Copy {
    type Value: Copy;
    /// Whether it is worth reading each ride of a pattern whose degrees do not follow its hops.
    const READS_CELLS: bool;
    const NOTHING: Self::Value;
    const FAR: Self::Value;

    fn least(one: Self::Value, other: Self::Value) -> Self::Value;
    /// Whether some new value is below both its old one and the limit.
    fn any_gain(new: &[Self::Value; BLOCK], old: &[Self::Value; BLOCK], limit: Self::Value)
    -> bool;
    fn after_move(&self, value: Self::Value, length: u32, degree: Degree) -> Self::Value;

    fn after_boarding(&self, value: Self::Value) -> Self::Value {
        value
    }

    fn before_boarding(&self, value: Self::Value) -> Self::Value {
        value
    }

    /// A rider who is off at a stop can board there.
    fn pass_on(ready: &mut [Self::Value], off: &mut [Self::Value]) {
        off.iter_mut().zip(ready).for_each(|(off, ready)| *off = Self::least(*off, *ready));
    }
}

/// Length in ticks, and some more for each boarding.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub boarding: u32,
    pub floor: Degree,
}

impl Measure for Cost {
    type Value = u32;
    const READS_CELLS: bool = false;
    const NOTHING: u32 = 0;
    /// It means "at least this". No hop, walk or boarding is more, so sums of three fit.
    const FAR: u32 = 1 << 30;

    fn least(one: u32, other: u32) -> u32 {
        one.min(other)
    }

    #[inline]
    fn any_gain(new: &[u32; BLOCK], old: &[u32; BLOCK], limit: u32) -> bool {
        // A difference that is negative wraps round, and sets the top bit.
        let gain = |(new, old): (&u32, &u32)| new.wrapping_sub(*old) & new.wrapping_sub(limit);
        new.iter().zip(old).map(gain).fold(0, |any, gain| any | gain) >> 31 == 1
    }

    fn after_move(&self, value: u32, length: u32, degree: Degree) -> u32 {
        value + select_unpredictable(degree < self.floor, Self::FAR, length)
    }

    fn after_boarding(&self, value: u32) -> u32 {
        value + self.boarding
    }

    fn before_boarding(&self, value: u32) -> u32 {
        value.saturating_sub(self.boarding)
    }
}

/// How far the least degree falls short of 1.
#[derive(Clone, Copy)]
pub(super) struct Shortfall;

impl Measure for Shortfall {
    type Value = i16;
    const READS_CELLS: bool = true;
    const NOTHING: i16 = 0;
    const FAR: i16 = Degree::ONE.0 as i16;

    fn least(one: i16, other: i16) -> i16 {
        one.min(other)
    }

    #[inline]
    fn any_gain(new: &[i16; BLOCK], old: &[i16; BLOCK], limit: i16) -> bool {
        new.iter().zip(old).fold(0, |any, (new, old)| any | ((new - old) & (new - limit))) < 0
    }

    fn after_move(&self, value: i16, _: u32, degree: Degree) -> i16 {
        value.max(Self::FAR - degree.0 as i16)
    }
}

/// As many as fit in a vector register of any processor.
pub(super) const LANES: usize = 8;

pub(super) type Lanes = [i16; LANES];

/// For each of several degrees, the length on legs of at least that degree, in coarse *grains*.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    degrees: Lanes,
    /// Multiplying by it divides by the grain, and rounds down.
    reciprocal: u64,
}

/// The most grains of a ride, and of a walk.
const LONGEST_LEG: i16 = i16::MAX / 4;

impl Lengths {
    pub(crate) fn new(degrees: [Degree; LANES], grain: u64) -> Self {
        Self { degrees: degrees.map(|degree| degree.0 as i16), reciprocal: u64::MAX / grain + 1 }
    }

    /// In ticks. A whole stop is a whole number of grains, so that bounds in stops are tight.
    pub(crate) fn grain(request: &Request) -> u64 {
        let graph = request.graph;
        let unit = request.options.length;
        let fine = if unit == LengthUnit::Stops { 125 } else { graph.mean_hop[unit as usize] / 32 };
        fine.max(graph.longest_ride[unit as usize] / LONGEST_LEG as u64 + 2)
    }
}

impl Measure for Lengths {
    type Value = Lanes;
    const READS_CELLS: bool = true;
    const NOTHING: Lanes = [0; LANES];
    /// It means that there is no way.
    const FAR: Lanes = [i16::MAX; LANES];

    #[inline]
    fn least(one: Lanes, other: Lanes) -> Lanes {
        from_fn(|lane| one[lane].min(other[lane]))
    }

    #[inline]
    fn any_gain(new: &[Lanes; BLOCK], old: &[Lanes; BLOCK], limit: Lanes) -> bool {
        // Flat slices are what the compiler turns into vector code.
        let limits = [limit; BLOCK];
        let all = new.as_flattened().iter().zip(old.as_flattened()).zip(limits.as_flattened());
        all.fold(0, |any, ((new, old), limit)| any | ((new - old) & (new - limit))) < 0
    }

    #[inline]
    fn after_move(&self, value: Lanes, length: u32, degree: Degree) -> Lanes {
        let grains = (u128::from(self.reciprocal) * u128::from(length)) >> 64;
        let grains = (grains as u64).min(LONGEST_LEG as u64) as i16;
        from_fn(|lane| {
            let step = if (degree.0 as i16) < self.degrees[lane] { i16::MAX } else { grains };
            value[lane].saturating_add(step)
        })
    }

    #[inline]
    fn pass_on(ready: &mut [Lanes], off: &mut [Lanes]) {
        for (ready, off) in ready.as_flattened_mut().iter_mut().zip(off.as_flattened_mut()) {
            // So low that one more ride and walk cannot make it pass for "no way".
            *ready = if *ready == i16::MAX { *ready } else { (*ready).min(2 * LONGEST_LEG) };
            *off = (*off).min(*ready);
        }
    }
}
