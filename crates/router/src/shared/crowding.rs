//! Occupancy in words.

use elbowroom_model::{Crowding, CrowdingLevels};

/// How an occupancy from 0 to 1 feels to a rider. Capacity counts standing room as well as seats.
/// These are the default levels; answers go by those of their pipeline.
///
/// ```
/// use elbowroom_router::crowding_words;
///
/// let words = [0.1, 0.4, 0.6, 0.9].map(crowding_words);
/// assert_eq!(words, ["seats free", "few seats", "standing room", "packed"]);
/// ```
pub fn crowding_words(occupancy: f64) -> &'static str {
    words_at(CrowdingLevels::DEFAULT, occupancy)
}

/// Answers have four words: a full vehicle is `packed` too.
pub(super) fn words_at(levels: CrowdingLevels, occupancy: f64) -> &'static str {
    levels.of(occupancy).min(Crowding::Packed).name()
}
