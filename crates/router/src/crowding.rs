//! Occupancy in words.

/// How an occupancy from 0 to 1 feels to a rider. Capacity counts standing room as well as seats.
///
/// ```
/// use elbowroom_router::crowding_words;
///
/// let words = [0.1, 0.4, 0.6, 0.9].map(crowding_words);
/// assert_eq!(words, ["seats free", "few seats", "standing room", "packed"]);
/// ```
pub fn crowding_words(occupancy: f64) -> &'static str {
    match occupancy {
        ..0.3 => "seats free",
        ..0.5 => "few seats",
        ..0.8 => "standing room",
        _ => "packed",
    }
}
