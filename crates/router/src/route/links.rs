//! Hops and walks, packed for the backward scan, whose speed is that of the cache.

use elbowroom_model::Degree;

/// The scan tracks changes for blocks of this many stops.
pub(super) const BLOCK: usize = 8;

/// The network's stops, then filling to whole blocks. The last three are the graph's `nowhere`,
/// `origin` and `destination`.
pub(super) fn stop_count(network_stops: usize) -> usize {
    (network_stops + 3).next_multiple_of(BLOCK)
}

const STOP_BITS: u32 = 27;

/// Two stops and a degree.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link(u64);

impl Link {
    pub(crate) fn new(from: u32, to: u32, degree: Degree) -> Self {
        Self(u64::from(degree.0) << (2 * STOP_BITS) | u64::from(to) << STOP_BITS | u64::from(from))
    }

    #[inline]
    pub(crate) fn from(self) -> usize {
        (self.0 % (1 << STOP_BITS)) as usize
    }

    #[inline]
    pub(crate) fn to(self) -> usize {
        Self(self.0 >> STOP_BITS).from()
    }

    #[inline]
    pub(crate) fn degree(self) -> Degree {
        Degree((self.0 >> (2 * STOP_BITS)) as u16)
    }
}
