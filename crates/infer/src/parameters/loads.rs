//! The numbers of the last two stages.

use super::define::{origin, parameters};

parameters! {
    /// How passenger counts and taps combine.
    Loads {
        /// A line's ratio of counted to tapping riders leans on the network's ratio, which counts
        /// as this many riders.
        line_prior: f64 = 20.0, "riders", chosen(FIRST_CITIES);
        /// The ratio in a part of the day leans on the whole day's, which counts as this many
        /// riders.
        part_prior: f64 = 100.0, "riders", chosen(SPOILED_CAIRNS);
        /// Where the parts of the day meet.
        day_parts: [i32; 3] = [10 * 3600, 15 * 3600, 19 * 3600],
            "seconds from midnight", chosen(COMMON_SENSE);
        /// What an earlier day's counts weigh against today's.
        earlier_day: f64 = 0.8, "ratio", chosen(SPOILED_CAIRNS);
        /// A run is counted, and not just spot-checked, if the counts cover this much of its taps'
        /// riding.
        whole_run: f64 = 0.6, "share", chosen(FIRST_CITIES);
        /// A run's alightings are scaled up to its boardings only if they are at least this much of
        /// them. Otherwise the count stopped early.
        balanced_from: f64 = 0.5, "ratio", chosen(FIRST_CITIES);
    }

    /// Whether a card's next leg continues its journey.
    Journeys {
        /// The longest walk between two legs of one journey.
        longest_walk: f32 = 1000.0, "metres", chosen(FIRST_CITIES);
        /// A rider who could have caught an earlier vehicle with this much to spare was on an
        /// errand.
        spare_time: i32 = 480, "seconds", chosen(FIRST_CITIES);
        /// A journey whose legs add up to this many times its own length has turned back.
        most_circuity: f32 = 3.0, "ratio", chosen(FIRST_CITIES);
    }
}
