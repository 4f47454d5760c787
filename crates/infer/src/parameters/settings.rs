//! What the user decides.

use super::define::{origin, parameters};

parameters! {
    /// The settings of the pipeline file that inference reads.
    Settings {
        /// How fast a rider walks to the next vehicle.
        walking_speed: f32 = 1.2, "metres a second", setting("[walking] metres_per_second");
        /// The longest wait that is still a transfer.
        transfer_wait: i32 = 1800, "seconds", setting("[inference] transfer_minutes");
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
