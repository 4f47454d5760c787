//! The records of a digest. Snapshots store these very bytes.

use bytemuck::{Pod, Zeroable};

use super::tally::Tally;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct BandCell {
    pub band: u32,
    pub hop: u32,
    pub tally: Tally,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct TripCell {
    pub trip: u32,
    pub position: u16,
    pub day_type: u16,
    pub load_factor: f32,
}
