//! Positions, distances, and the stops near a position.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::{Stop, StopIx, StopKind};

const EARTH_RADIUS_METRES: f64 = 6_371_000.0;

/// A WGS 84 position, in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LatLon {
    pub lat: f64,
    pub lon: f64,
}

impl LatLon {
    /// `None` off the globe, and at 0,0, which is how devices write "no fix".
    pub fn new(lat: f64, lon: f64) -> Option<Self> {
        let on_globe = lat.abs() <= 90.0 && lon.abs() <= 180.0;
        (on_globe && (lat, lon) != (0.0, 0.0)).then_some(Self { lat, lon })
    }

    /// The haversine distance.
    pub fn metres_to(self, other: Self) -> f64 {
        let location = |at: Self| haversine::Location { latitude: at.lat, longitude: at.lon };
        1000.0 * haversine::distance(location(self), location(other), haversine::Units::Kilometers)
    }

    /// Metres from the Earth's centre: no seam at the date line or the poles.
    pub fn cartesian(self) -> [f64; 3] {
        let (sin_lat, cos_lat) = self.lat.to_radians().sin_cos();
        let (sin_lon, cos_lon) = self.lon.to_radians().sin_cos();
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat].map(|axis| axis * EARTH_RADIUS_METRES)
    }
}

/// The stops at which vehicles can call, by position. Stations and entrances are left out.
pub struct StopIndex(RTree<GeomWithData<[f64; 3], (StopIx, LatLon)>>);

impl StopIndex {
    pub fn new(stops: &[Stop]) -> Self {
        let points = stops.iter().enumerate().filter_map(|(index, stop)| {
            let at = stop.position.filter(|_| stop.kind == StopKind::Stop)?;
            Some(GeomWithData::new(at.cartesian(), (StopIx::new(index), at)))
        });
        Self(RTree::bulk_load(points.collect()))
    }

    /// The stops within `metres` of `at`, each with its distance, in the order of their indexes.
    pub fn within(&self, at: LatLon, metres: f64) -> Vec<(StopIx, f64)> {
        // A chord is never longer than its arc, so this ball holds every answer.
        let mut found: Vec<_> = self
            .0
            .locate_within_distance(at.cartesian(), (metres + 0.01).powi(2))
            .map(|point| (point.data.0, at.metres_to(point.data.1)))
            .filter(|&(_, distance)| distance <= metres)
            .collect();
        found.sort_unstable_by_key(|&(stop, _)| stop);
        found
    }

    pub fn nearest(&self, at: LatLon) -> Option<(StopIx, f64)> {
        let point = self.0.nearest_neighbor(at.cartesian())?;
        Some((point.data.0, at.metres_to(point.data.1)))
    }
}
