//! Positions, distances, and the stops near a position.

mod lat_lon;
mod stop_index;

pub use lat_lon::LatLon;
pub use stop_index::StopIndex;
