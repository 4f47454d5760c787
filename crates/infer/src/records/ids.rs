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

/// A vehicle's rank among the day's vehicles, by its id.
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

/// One vehicle's part of some rows that are in [`fleet_order`].
pub(crate) fn rows_of<T>(
    vehicle: Option<VehicleIx>,
    rows: &[T],
    vehicle_of: fn(&T) -> Option<VehicleIx>,
) -> std::ops::Range<usize> {
    let first = rows.partition_point(|row| fleet_order(vehicle_of(row)) < fleet_order(vehicle));
    first..first + rows[first..].partition_point(|row| vehicle_of(row) == vehicle)
}

/// Which of the vehicles that share an id made a row; 0 for all but such vehicles.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SubVehicle(pub(crate) u8);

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
