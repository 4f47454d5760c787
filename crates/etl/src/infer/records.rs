//! The fixed-size records that pass from stage to stage. Times are seconds from the day's origin.

use bytemuck::{Pod, Zeroable};
use elbowroom_model::RejectReason;

use super::plane::Point;

/// In place of an index: there is none.
pub const NONE: u32 = u32::MAX;
/// In place of a line: it is not in the network. The tap still tells where its card was.
pub const UNKNOWN_LINE: u32 = u32::MAX - 1;
pub const ANY_DIRECTION: u8 = u8::MAX;
pub const NO_TIME: i32 = i32::MAX;
pub const NO_CARD: u64 = 0;
pub const CLUES: usize = 3;

/// What a row says about where it was made.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Whereabouts {
    /// One of the map's selections of patterns.
    pub line: u32,
    pub stop: u32,
    /// The stop's, if there is a stop.
    pub point: Point,
    pub direction: u8,
    /// Whether the row has a stop id that the network lacks.
    pub names_unknown_stop: u8,
    pub padding: [u8; 2],
}

impl Whereabouts {
    pub fn new(line: u32, stop: u32, point: Point, direction: u8) -> Self {
        Self { line, stop, point, direction, names_unknown_stop: 0, padding: [0; 2] }
    }

    pub fn is_located(&self) -> bool {
        self.stop != NONE || self.point.is_known()
    }
}

/// A row of one of the day's files.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable)]
pub struct Origin {
    /// The file's rank among the day's files, by name.
    pub file: u32,
    pub row: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reject {
    pub origin: Origin,
    pub reason: RejectReason,
}

/// A tap, with its ids turned into indexes.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Tap {
    pub card: u64,
    pub id: super::TapId,
    pub origin: Origin,
    pub time: i32,
    pub vehicle: u32,
    pub at: Whereabouts,
    pub alight_stop: u32,
    pub other_cells: u32,
    pub riders: u16,
    pub is_exit: u8,
    pub padding: u8,
}

/// A tap that was accepted so far, waiting for the result of its [`Boarding`].
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Member {
    pub card: u64,
    pub id: super::TapId,
    pub origin: Origin,
    pub time: i32,
    /// 0 for an exit.
    pub riders: u16,
    /// Whether it opens a party. The members after it, up to the next leader, belong to it.
    pub leads: u16,
}

/// A party that got on together, with all that its card tells about where it went.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Boarding {
    /// Breaks ties in a way that does not depend on the card key.
    pub order: u64,
    /// The party's number in its bucket of cards.
    pub party: u32,
    pub time: i32,
    pub vehicle: u32,
    pub at: Whereabouts,
    pub exit_stop: u32,
    pub exit_point: Point,
    pub exit_time: i32,
    pub next_time: i32,
    /// Places that the party may have been heading for, the most telling first.
    pub clues: [Point; CLUES],
    /// The run's number in its vehicle's day, once it is known.
    pub run: u32,
    pub position: u16,
    pub bucket: u16,
    pub riders: u16,
    pub clue_kinds: [u8; CLUES],
    pub clue_count: u8,
    /// Metres east and north from the first clue to where the card usually is at that place.
    pub to_usual: [i16; 2],
    pub padding: u16,
}

impl Boarding {
    pub fn clues(&self) -> impl Iterator<Item = (ClueKind, Point)> + '_ {
        (0..self.clue_count.into())
            .map(|slot: usize| (ClueKind::ALL[self.clue_kinds[slot] as usize], self.clues[slot]))
    }

    /// The same, with the first moved to where the card usually is.
    pub fn clues_with_habit(&self) -> impl Iterator<Item = (ClueKind, Point)> + '_ {
        let shifts =
            std::iter::once(self.to_usual.map(f32::from)).chain(std::iter::repeat([0.0; 2]));
        self.clues()
            .zip(shifts)
            .map(|((kind, at), [east, north])| (kind, Point { x: at.x + east, y: at.y + north }))
    }

    /// The classic link of a trip chain, which rests on the day's own taps alone.
    pub fn link(&self) -> Option<(ClueKind, Point)> {
        self.clues()
            .next()
            .filter(|clue| matches!(clue.0, ClueKind::Transfer | ClueKind::Next | ClueKind::First))
    }

    /// A number as good as random that the party's own day fixes, wherever its row stood in a file.
    pub fn luck(&self) -> u64 {
        let facts =
            [self.time as u32, self.next_time as u32, self.vehicle, self.at.point.x.to_bits()];
        facts.into_iter().fold(0, |luck, fact| scramble(luck ^ u64::from(fact)))
    }

    pub fn has_exit(&self) -> bool {
        self.exit_stop != NONE || self.exit_point.is_known()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ClueKind {
    /// The next boarding, soon after this one.
    Transfer,
    /// The next boarding, after a stay.
    Next,
    /// The day's first boarding, for its last.
    First,
    /// Where the card went from here on other days.
    Habit,
    /// A place where the card often was on other days.
    Haunt,
    /// Another place where the card boarded on the day.
    SameDay,
}

impl ClueKind {
    pub const ALL: [Self; 6] =
        [Self::Transfer, Self::Next, Self::First, Self::Habit, Self::Haunt, Self::SameDay];

    pub fn method(self) -> Method {
        match self {
            Self::Transfer | Self::Next => Method::NextBoarding,
            Self::First => Method::FirstBoarding,
            Self::Habit | Self::Haunt => Method::Habit,
            Self::SameDay => Method::OtherBoarding,
        }
    }
}

/// The main evidence for an alighting stop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Observed,
    NextBoarding,
    FirstBoarding,
    OtherBoarding,
    Habit,
    SimilarRiders,
}

impl Method {
    pub const NAMES: [&str; 6] = [
        "observed",
        "next_boarding",
        "first_boarding",
        "other_boarding",
        "habit",
        "similar_riders",
    ];
}

/// The result for one party: its ride, or why it has none.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Placed {
    pub party: u32,
    /// `NONE` if the party is rejected; `method` then holds the reason.
    pub pattern: u32,
    pub vehicle: u32,
    /// The run's number on its line, or `NONE`.
    pub run: u32,
    /// The party's number on its line.
    pub number: u32,
    pub alight_stop: u32,
    pub alight_time: i32,
    /// When the run before this one left the boarding stop.
    pub earlier_departure: i32,
    pub board_position: u16,
    /// `OFF_PATTERN` for an exit that was seen on another pattern.
    pub alight_position: u16,
    /// In thousandths.
    pub confidence: u16,
    pub bucket: u16,
    pub method: u32,
}

impl Placed {
    pub const OFF_PATTERN: u16 = u16::MAX;

    pub fn rejected(boarding: &Boarding, reason: RejectReason) -> Self {
        Self {
            party: boarding.party,
            bucket: boarding.bucket,
            pattern: NONE,
            method: reason as u32,
            ..Self::zeroed()
        }
    }

    pub fn rejection(&self) -> Option<RejectReason> {
        (self.pattern == NONE).then(|| RejectReason::ALL[self.method as usize])
    }
}

/// A row of passenger counts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Count {
    pub origin: Origin,
    pub time: i32,
    pub vehicle: u32,
    pub at: Whereabouts,
    pub load: Option<f32>,
    pub boardings: Option<f32>,
    pub alightings: Option<f32>,
}

/// Scatters a number over all 64 bits, the same on every machine.
pub fn scramble(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

pub fn hash_text(text: &str) -> u64 {
    text.bytes().fold(1, |hash, byte| scramble(hash ^ u64::from(byte)))
}
