//! A flat map around one position, for the geometry of lines, streets and taps.

use super::LatLon;

const METRES_PER_DEGREE: f64 = 111_194.93;

/// It is true to scale near its origin, also across the date line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LocalMap {
    origin: LatLon,
    metres_per_degree_east: f64,
}

impl LocalMap {
    pub fn around(origin: LatLon) -> Self {
        let shrink = origin.lat.to_radians().cos().max(1e-6);
        Self { origin, metres_per_degree_east: METRES_PER_DEGREE * shrink }
    }

    /// Metres east and north.
    #[inline]
    pub fn point(&self, at: LatLon) -> [f64; 2] {
        let east = on_globe(at.lon - self.origin.lon);
        [east * self.metres_per_degree_east, (at.lat - self.origin.lat) * METRES_PER_DEGREE]
    }

    pub fn exact_position(&self, [east, north]: [f64; 2]) -> LatLon {
        LatLon {
            lat: self.origin.lat + north / METRES_PER_DEGREE,
            lon: on_globe(self.origin.lon + east / self.metres_per_degree_east),
        }
    }

    /// To a decimetre.
    pub fn position(&self, point: [f64; 2]) -> LatLon {
        let LatLon { lat, lon } = self.exact_position(point);
        LatLon { lat: crate::rounded(lat, 6), lon: crate::rounded(lon, 6) }
    }

    /// Where a segment comes nearest to a point: how far along it, from 0 to 1, and how near.
    #[inline]
    pub fn nearest_on([start, end]: [[f64; 2]; 2], point: [f64; 2]) -> (f64, f64) {
        let (east, north) = (end[0] - start[0], end[1] - start[1]);
        let (x, y) = (point[0] - start[0], point[1] - start[1]);
        let share =
            ((x * east + y * north) / (east * east + north * north).max(1e-9)).clamp(0.0, 1.0);
        (share, ((x - share * east).powi(2) + (y - share * north).powi(2)).sqrt())
    }

    pub fn along([start, end]: [[f64; 2]; 2], share: f64) -> [f64; 2] {
        [0, 1].map(|axis| start[axis] + share * (end[axis] - start[axis]))
    }
}

fn on_globe(longitude: f64) -> f64 {
    if longitude.abs() > 180.0 { longitude - 360.0_f64.copysign(longitude) } else { longitude }
}
