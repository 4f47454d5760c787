//! What tells one card, vehicle, party or row from another.

use std::num::NonZeroU64;

/// A card, by the keyed hash of its id. Inference never sees the id itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CardId(pub NonZeroU64);

impl CardId {
    /// Buckets are ranges of cards, however many there are.
    #[inline]
    pub fn bucket(self, buckets: usize) -> usize {
        Self::bucket_of_hash(self.0.get(), buckets)
    }

    #[inline]
    pub(crate) fn bucket_of_hash(hash: u64, buckets: usize) -> usize {
        ((u128::from(hash) * buckets as u128) >> 64) as usize
    }
}

/// A vehicle's number among the day's vehicles.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VehicleIx(pub u32);

impl VehicleIx {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Sorts vehicles by their number, and rows with no vehicle after them all.
#[inline]
pub(crate) fn fleet_order(vehicle: Option<VehicleIx>) -> u32 {
    vehicle.map_or(u32::MAX, |vehicle| vehicle.0)
}

/// A validator that names no vehicle is taken for a station's gate. Behind it, a rider can change
/// trains without a tap.
#[inline]
pub(crate) fn is_behind_gates(vehicle: Option<VehicleIx>) -> bool {
    vehicle.is_none()
}

/// Leads a party's outcome back to its taps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PartyId {
    /// Its card's bucket.
    pub bucket: u16,
    /// Its number in that bucket.
    pub number: u32,
}

/// A row of one of the day's files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    /// The file's rank among the day's files, by name.
    pub file: u32,
    pub row: u32,
}
