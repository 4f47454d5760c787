//! The numbers by which a network and its timetable are indexed.
//!
//! A [`crate::City`] and a [`crate::Schedule`] take no parameters, and always use these defaults.

use super::define::{origin, parameters};

parameters! {
    /// Which places count as one.
    Places {
        /// Stops of one name that are this near the next are one site, such as a road's two sides.
        same_site: f32 = 250.0, "metres", chosen(COMMON_SENSE);
        /// A point this near a stop is at that stop, and not at the next one along the road.
        at_stop: f32 = 30.0, "metres", chosen(COMMON_SENSE);
        /// A walk on streets is at most this long against the straight line, unless it is a detour.
        /// So only stops that are this much nearer than the longest listed walk can show a detour.
        ordinary_walk: f32 = 2.0, "ratio", chosen(COMMON_SENSE);
    }

    /// Which of the timetable's trips are a day's.
    Trips {
        /// A trip is the day's if it runs this near to it: vehicles are late, and clocks change.
        margin: i32 = 2 * 3600, "seconds", chosen(COMMON_SENSE);
    }
}
