//! The rows of `trip_loads`: how full each trip usually gets.

use serde::{Deserialize, Serialize};

use crate::days::FEWEST_DAYS;
use crate::error::Result;
use crate::study::Study;
use crate::words::{Name, time_of_day};

/// Figures are means over the days on which the trip was seen.
#[derive(Serialize, Deserialize)]
pub(crate) struct TripLoad {
    day_type: String,
    /// `None` for a half hour of a line with no timetable.
    pub trip_id: Option<String>,
    pub line_id: String,
    pub line_name: Name,
    pub pattern_id: String,
    pub headsign: Name,
    /// As riders read it.
    #[serde(skip_deserializing)]
    pub departure: String,
    departure_seconds: i32,
    pub days: usize,
    pub days_overloaded: usize,
    boardings: f64,
    pub peak_load: f64,
    peak_load_p10: f64,
    peak_load_p90: f64,
    peak_stop_id: String,
    pub peak_stop_name: Name,
    capacity: f64,
    pub load_factor: f64,
}

impl TripLoad {
    /// The trips of a study's day type, on one line or on all, the fullest first.
    pub(crate) fn read(study: &Study, line_id: Option<&str>) -> Result<Vec<Self>> {
        let query = format!(
            "SELECT * FROM trip_loads WHERE day_type = '{}' AND {}
             ORDER BY load_factor DESC, line_id, departure_seconds, pattern_id, trip_id",
            study.day_type.name(),
            on_line(line_id)
        );
        let mut trips: Vec<Self> = study.rows(&query, line_id.as_slice())?;
        for trip in &mut trips {
            trip.departure = time_of_day(trip.departure_seconds.into());
        }
        Ok(trips)
    }

    pub(crate) fn is_well_known(&self) -> bool {
        self.days >= FEWEST_DAYS
    }
}

/// An SQL condition, for a query whose parameters are `line_id.as_slice()`.
pub(crate) fn on_line(line_id: Option<&str>) -> &'static str {
    if line_id.is_some() { "line_id = $1" } else { "true" }
}
