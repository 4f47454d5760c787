//! The rows of a day, with their ids turned into the network's indexes.

use elbowroom_model::{PatternIx, RejectReason, StopIx, TripIx};

use super::{CardId, Origin, SubVehicle, TapId, VehicleIx, scramble};
use crate::city::{City, Direction, Lines, Point};

/// What became of an id in a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Named<T> {
    /// The row has none.
    Blank,
    /// The network does not have it.
    Unknown,
    Known(T),
}

impl<T> Named<T> {
    #[inline]
    pub fn known(self) -> Option<T> {
        match self {
            Self::Known(known) => Some(known),
            Self::Blank | Self::Unknown => None,
        }
    }
}

/// What a row says about where it was made.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Place {
    /// A tap on an unknown line has no ride, but still tells where its card was.
    pub line: Named<Lines>,
    /// It may stand for several stops that share a name: see [`City::stop_named`].
    pub stop: Named<StopIx>,
    /// The row's own coordinates, or else its stop's. Once the devices are inspected, a known
    /// stop's own.
    pub point: Option<Point>,
    pub direction: Option<Direction>,
    pub trip: Option<TripIx>,
    /// `None` unless the stop is an estimate.
    pub stop_margin: Option<StopMargin>,
}

/// How many stops before and after an estimated one may be the true one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StopMargin {
    pub(crate) back: u8,
    pub(crate) ahead: u8,
}

impl Place {
    pub const NOWHERE: Self = Self {
        line: Named::Blank,
        stop: Named::Blank,
        point: None,
        direction: None,
        trip: None,
        stop_margin: None,
    };

    #[inline]
    pub fn is_located(&self) -> bool {
        self.stop.known().is_some() || self.point.is_some()
    }

    /// Whether the pattern is on the row's line, or the row names no line.
    #[inline]
    pub(crate) fn allows(&self, city: &City, pattern: PatternIx) -> bool {
        match self.line {
            Named::Blank => true,
            Named::Unknown => false,
            Named::Known(lines) => city.patterns_of(lines).binary_search(&pattern).is_ok(),
        }
    }

    /// Two rows that both lack a point are not known to be apart, and so count as near.
    #[inline]
    pub(crate) fn is_within(&self, metres: f32, of: &Self) -> bool {
        match (self.point, of.point) {
            (Some(point), Some(other)) => point.is_within(metres, other),
            (point, other) => point == other,
        }
    }
}

/// Where a boarding's own row says that the ride ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum AlightPlace {
    Stop(StopIx),
    /// East and north, in tens of metres, so that it takes no more room in a tap than a stop.
    Near([i16; 2]),
}

impl AlightPlace {
    /// `None` beyond 327 km from the projection's origin.
    pub fn at(point: Point) -> Option<Self> {
        let tens = |metres: f32| i16::try_from((metres / 10.0).round() as i32).ok();
        Some(Self::Near([tens(point.x)?, tens(point.y)?]))
    }

    pub(crate) fn stop(self) -> Option<StopIx> {
        if let Self::Stop(stop) = self { Some(stop) } else { None }
    }

    pub(crate) fn point(self, city: &City) -> Option<Point> {
        match self {
            Self::Stop(stop) => city.point(stop).known(),
            Self::Near([x, y]) => Some(Point { x: f32::from(x) * 10.0, y: f32::from(y) * 10.0 }),
        }
    }
}

/// A fare that was paid, or a card that was shown on the way out.
#[derive(Debug, Clone, Copy)]
pub struct Tap {
    /// `None` for cash.
    pub card: Option<CardId>,
    pub id: Option<TapId>,
    pub origin: Origin,
    pub time: i32,
    pub vehicle: Option<VehicleIx>,
    pub sub_vehicle: SubVehicle,
    pub place: Place,
    /// Where an export that has one row for the whole ride says that it ended.
    pub alight_place: Option<AlightPlace>,
    /// How long such an export says that the ride took; 0 if it does not.
    pub ride_seconds: u16,
    /// A hash of the cells that are not read. They can tell two equal rows apart.
    pub other_cells: u32,
    pub riders: u16,
    pub is_exit: bool,
}

impl Tap {
    pub(crate) fn alight_time(&self) -> Option<i32> {
        (self.ride_seconds > 0).then(|| self.time + i32::from(self.ride_seconds))
    }

    /// Cash riders are spread by their minute, which a row shares with its duplicates.
    #[inline]
    pub fn bucket(&self, buckets: usize) -> usize {
        match self.card {
            Some(card) => card.bucket(buckets),
            None => CardId::bucket_of_hash(scramble(self.time as u64 / 60), buckets),
        }
    }
}

/// A row of passenger counts, from an automatic counter or a person with a clipboard.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Count {
    pub origin: Origin,
    pub time: i32,
    pub vehicle: Option<VehicleIx>,
    pub place: Place,
    pub load: Option<f32>,
    pub boardings: Option<f32>,
    pub alightings: Option<f32>,
    /// A hash of the cells that are not read. They tell one door's row from another's.
    pub other_cells: u32,
}

impl Count {
    /// Whether two rows are of one stop of one run, as those of its doors are.
    pub(crate) fn is_at_once_with(&self, other: &Self) -> bool {
        (self.vehicle, self.time, self.place) == (other.vehicle, other.time, other.place)
    }
}

/// A row that is set aside.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reject {
    pub origin: Origin,
    pub reason: RejectReason,
}
