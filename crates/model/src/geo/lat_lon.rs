//! A position on the globe, and the distance between two.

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
