//! What a day keeps of each card for the days after it.

use bytemuck::{Pod, Zeroable};

use crate::city::Point;
use crate::records::CardId;

/// One boarding or exit of a card. Snapshots store these very bytes, so the layout is fixed.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub struct CardTrace {
    card: u64,
    /// East and north, in tens of metres.
    place: [i16; 2],
    minute: u16,
    is_exit: u16,
}

impl CardTrace {
    /// `None` beyond the 327 km that the format reaches from the projection's origin.
    pub(super) fn new(card: CardId, point: Point, time: i32, is_exit: bool) -> Option<Self> {
        let minute = (time / 60) as u16;
        Self { card: card.0.get(), place: [0; 2], minute, is_exit: is_exit.into() }.moved_to(point)
    }

    pub fn moved_to(&self, point: Point) -> Option<Self> {
        let tens = |metres: f32| i16::try_from((metres / 10.0).round() as i32).ok();
        Some(Self { place: [tens(point.x)?, tens(point.y)?], ..*self })
    }

    pub fn point(&self) -> Point {
        Point { x: f32::from(self.place[0]) * 10.0, y: f32::from(self.place[1]) * 10.0 }
    }

    /// Its card's bucket.
    pub fn bucket(&self, buckets: usize) -> usize {
        CardId::bucket_of_hash(self.card, buckets)
    }

    pub(super) fn is_before(&self, card: CardId) -> bool {
        self.card < card.0.get()
    }

    pub(super) fn is_of(&self, card: CardId) -> bool {
        self.card == card.0.get()
    }

    pub(super) fn minute(&self) -> i32 {
        self.minute.into()
    }

    pub(super) fn is_exit(&self) -> bool {
        self.is_exit != 0
    }
}
