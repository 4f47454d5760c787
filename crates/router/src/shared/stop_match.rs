//! A place that a search box or an error offers, as it is written in JSON.

use serde::Serialize;
use utoipa::ToSchema;

/// A place that has a name: a stop, a station, or stops of one name that lie close together.
#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct StopMatch {
    /// The text that means just this place as `from` or `to`: its name, or `NAME (STOP_ID)`.
    pub place: String,
    /// The id of its station, or of its first stop.
    pub stop_id: String,
    /// Its name.
    pub stop_name: String,
    /// Null where the network gives no position.
    pub lat: Option<f64>,
    /// Null where the network gives no position.
    pub lon: Option<f64>,
    /// The ids of all its stops.
    pub stop_ids: Vec<String>,
    /// The names of the lines that call there.
    pub lines: Vec<String>,
}
