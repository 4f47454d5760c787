//! Summaries of many days. Each table's comment says what a row stands for.

use super::declare::tables;

tables! {
    /// A scheduled trip over the days of the profiles' window.
    trip_loads: Nightly {
        day_type: Text,
        trip_id: Option<Text>,
        line_id: Text,
        line_name: Text,
        pattern_id: Text,
        headsign: Option<Text>,
        departure: Text,
        departure_seconds: Int,
        days: Int,
        boardings: Float,
        peak_load: Float,
        peak_load_p10: Float,
        peak_load_p90: Float,
        peak_stop_id: Text,
        peak_stop_name: Text,
        capacity: Float,
        load_factor: Float,
        days_overloaded: Int,
    }

    /// A stop and its district.
    districts: Nightly {
        stop_id: Text,
        stop_name: Text,
        district_id: Text,
        district_name: Text,
    }

    /// The journeys between two stops or districts, where enough riders made them.
    od_pairs: Nightly {
        day_type: Text,
        days: Int,
        from_kind: Text,
        from_id: Text,
        from_name: Text,
        to_kind: Text,
        to_id: Text,
        to_name: Text,
        journeys_per_day: Float,
    }
}
