//! Positions, distances, and the stops near a position.

mod lat_lon;
mod local_map;
mod stop_index;

pub use lat_lon::LatLon;
pub use local_map::LocalMap;
pub use stop_index::StopIndex;
