//! What the user decides.

use super::define::{origin, parameters};

parameters! {
    /// The settings of the pipeline file that inference reads.
    Settings {
        /// How fast a rider walks to the next vehicle.
        walking_speed: f32 = 1.2, "metres a second", setting("[walking] metres_per_second");
        /// The longest wait that is still a transfer.
        transfer_wait: i32 = 1800, "seconds", setting("[inference] transfer_minutes");
        /// The modes and lines whose riders tap at a station; by default those of rail and water.
        gated: Option<Vec<String>> = None, "names", setting("[inference] gated");
        /// Between the trains of a gated mode or line that has no timetable.
        headways: Vec<(String, i32)> = Vec::new(), "seconds", setting("[inference] headway_minutes");
        /// Where the bands of the day start.
        bands: Vec<i32> = vec![0], "seconds from midnight", setting("[profile] bands");
        /// Whether a card's next boarding is a clue.
        uses_next_boarding: bool = true, "switch", setting("[inference] without");
        /// Whether a card's first boarding is a clue for its last leg.
        uses_first_boarding: bool = true, "switch", setting("[inference] without");
        /// Whether a card's earlier days are clues.
        uses_habit: bool = true, "switch", setting("[inference] without");
        /// Whether other riders' exits and chains stand in for missing clues.
        uses_similar_riders: bool = true, "switch", setting("[inference] without");
    }
}
