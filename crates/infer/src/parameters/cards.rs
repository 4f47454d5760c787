//! The numbers of the stage by card.

use super::define::{origin, parameters};

/// The most clues that a party carries. It is a constant because it sizes the party's record.
pub(crate) const CLUES: usize = 3;

parameters! {
    /// Which taps of a card belong together.
    Parties {
        /// A card that is passed back to a companion taps again within this time.
        companion_gap: i32 = 120, "seconds", chosen(FIRST_CITIES);
        /// Two taps this near each other were made at one gate or stop.
        same_gate: f32 = 100.0, "metres", chosen(FIRST_CITIES);
        /// An exit does not end a boarding that is older.
        longest_ride: i32 = 5 * 3600, "seconds", chosen(FIRST_CITIES);
        /// How far back an exit looks for its own boarding.
        exit_reach: usize = 3, "boardings", chosen(FIRST_CITIES);
        /// A card with more boardings is shared, as a driver's or a test card is, and gives no
        /// clues.
        most_boardings: usize = 40, "boardings a day", chosen(FIRST_CITIES);
    }

    /// Which of a card's places are clues to where a ride ended.
    Clues {
        /// A next boarding within this time of the last is more likely a transfer than the end of a
        /// stay.
        transfer_gap: i32 = 3600, "seconds", chosen(FIRST_CITIES);
        /// A place this near the boarding tells nothing of where the rider went.
        too_near: f32 = 150.0, "metres", chosen(FIRST_CITIES);
    }

    /// How a card's earlier days rank the places that it may be heading for.
    Habits {
        /// Points this close together are one of the card's places, such as its home, and make one
        /// clue.
        place_radius: f32 = 350.0, "metres", chosen(SINGAPORE);
        /// What each earlier visit adds to a place's score. A ride to it from here, at this hour,
        /// adds 1.
        visit_score: f32 = 0.1, "points", chosen(FIRST_CITIES);
        /// What an earlier ride to the place adds if it started elsewhere, against one that started
        /// at today's boarding.
        ride_from_elsewhere: f32 = 0.15, "ratio", chosen(FIRST_CITIES);
    }
}
