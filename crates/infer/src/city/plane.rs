//! A flat map in metres. Inference measures millions of short distances, for which it is enough.

use elbowroom_model::{LatLon, LocalMap, Stop};

/// Metres east and north of the projection's origin.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

impl Point {
    /// Where a stop with no position lies. No real place is near it, so the loops over a
    /// pattern's stops need no special case.
    pub const FAR_AWAY: Self = Self { x: 1e9, y: 1e9 };

    /// `None` for [`Point::FAR_AWAY`].
    #[inline]
    pub fn known(self) -> Option<Self> {
        (self != Self::FAR_AWAY).then_some(self)
    }

    #[inline]
    pub fn squared_to(self, other: Self) -> f32 {
        (self.x - other.x).powi(2) + (self.y - other.y).powi(2)
    }

    #[inline]
    pub fn metres_to(self, other: Self) -> f32 {
        self.squared_to(other).sqrt()
    }

    #[inline]
    pub(crate) fn metres_to_nearest(self, others: &[Self]) -> f32 {
        // Unlike `f32::min`, a comparison is a single instruction.
        let lesser = |one: f32, other: f32| if one < other { one } else { other };
        others.iter().map(|other| other.squared_to(self)).fold(f32::MAX, lesser).sqrt()
    }

    #[inline]
    pub fn is_within(self, metres: f32, of: Self) -> bool {
        self.squared_to(of) <= metres * metres
    }

    #[inline]
    pub(crate) fn moved(self, east: f32, north: f32) -> Self {
        Self { x: self.x + east, y: self.y + north }
    }

    pub fn toward(self, other: Self, share: f32) -> Self {
        Self { x: self.x + (other.x - self.x) * share, y: self.y + (other.y - self.y) * share }
    }

    /// How far along the segment from `start` to `end` this point's nearest point lies, 0 to 1.
    pub fn share_along(self, start: Self, end: Self) -> f32 {
        let along = (self.x - start.x) * (end.x - start.x) + (self.y - start.y) * (end.y - start.y);
        (along / start.squared_to(end).max(1e-3)).clamp(0.0, 1.0)
    }
}

/// The local map around a whole degree, so that a city's next feed gets the same one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Projection {
    pub origin: [i32; 2],
    map: LocalMap,
}

impl Projection {
    pub fn about(origin: [i32; 2]) -> Self {
        let [lat, lon] = origin.map(f64::from);
        Self { origin, map: LocalMap::around(LatLon { lat, lon }) }
    }

    pub fn for_stops(stops: &[Stop]) -> Self {
        let median = |axis: fn(LatLon) -> f64| {
            let mut values: Vec<f64> =
                stops.iter().filter_map(|stop| stop.position).map(axis).collect();
            values.sort_by(f64::total_cmp);
            values.get(values.len() / 2).map_or(0, |value| value.round() as i32)
        };
        Self::about([median(|at| at.lat), median(|at| at.lon)])
    }

    pub fn point(&self, at: LatLon) -> Point {
        let [x, y] = self.map.point(at).map(|metres| metres as f32);
        Point { x, y }
    }

    pub fn position(&self, point: Point) -> LatLon {
        self.map.exact_position([point.x, point.y].map(f64::from))
    }
}
