//! The numbers of the stage by station.

use super::define::{origin, parameters};

parameters! {
    /// How a party is shared out among the stations.
    StationChoice {
        /// The upper ends of the classes of walk from a station to a clue. One more holds the rest.
        walk_classes: [f32; 4] = [30.0, 400.0, 800.0, 1500.0], "metres", chosen(SINGAPORE);
        /// The odds that a next boarding after a stay is a true clue, in each class of walk.
        odds: [f32; 5] = [10.0, 10.0, 3.0, 1.0, 0.2], "odds", chosen(SINGAPORE);
        /// The odds of each kind of clue, in the order of `ClueKind`, against `odds`.
        kind_odds: [f32; 6] = [15.0, 1.3, 0.35, 0.15, 0.04, 0.02], "ratio", chosen(SINGAPORE);
        /// The scale of extra effort on which a station near a clue becomes less likely.
        spread: f32 = 80.0, "metres", chosen(SINGAPORE);
        /// What each metre from the nearest station to the clue adds to `spread`.
        walk_spread: f32 = 0.5, "ratio", chosen(SINGAPORE);
        /// The spread for a rider who is changing, against one who has arrived.
        transfer_spread: f32 = 0.3, "ratio", chosen(SINGAPORE);
        /// Only this many of the stations nearest a clue are considered.
        near_stations: usize = 5, "stations", chosen(COMMON_SENSE);
        /// The effort of riding.
        riding: f32 = 0.1, "metres on foot a second", chosen(SINGAPORE);
        /// The effort of changing trains.
        change: f32 = 50.0, "metres on foot", chosen(SINGAPORE);
        /// The effort of changing trains where validators stand on the platforms, as a rider who
        /// changes there would tap again.
        change_past_validators: f32 = 800.0, "metres on foot", chosen(COMMON_SENSE);
        /// The power of a station's attraction that tips the choice among those near a clue.
        tie_break_power: f32 = 0.75, "exponent", chosen(SINGAPORE);
        /// How quickly a station becomes less likely with the ride to it, if nothing else is known.
        ride_scale: f32 = 1500.0, "seconds for a cost of 1", chosen(SINGAPORE);
        /// What the guess from attractions and riding times counts as, against the exits and chains
        /// from a station.
        flow_prior: f32 = 30.0, "riders", chosen(SINGAPORE);
        /// What a station's boardings in the whole day add to those in the mirrored part of the
        /// day.
        other_parts: f32 = 0.3, "ratio", chosen(SINGAPORE);
    }

    /// Which trains a party took between two stations.
    Paths {
        /// Stations this near each other are one behind the gates.
        passage: f32 = 150.0, "metres", chosen(COMMON_SENSE);
        /// The most trains on one path.
        most_trains: usize = 5, "trains", chosen(COMMON_SENSE);
        /// The most paths that are kept between two stations.
        most_paths: usize = 4, "paths", chosen(COMMON_SENSE);
        /// A path that costs this much more than the best is not tried.
        slack: f32 = 900.0, "seconds", chosen(COMMON_SENSE);
        /// The time from the gate to the train, and from the train to the gate.
        to_platform: i32 = 30, "seconds", chosen(COMMON_SENSE);
        /// The time from one train to the next.
        changing: i32 = 90, "seconds", chosen(COMMON_SENSE);
        /// How much riders mind a change, beyond its time.
        change_penalty: f32 = 240.0, "seconds", chosen(COMMON_SENSE);
        /// The wait for a train on a line with no timetable or headway.
        unknown_wait: i32 = 180, "seconds", chosen(COMMON_SENSE);
        /// The longest usual wait for a train. It is also added to the time until a card's next
        /// tap, as the rider may not have waited at all.
        longest_usual_wait: f32 = 450.0, "seconds", chosen(COMMON_SENSE);
        /// Nobody waits longer for a train.
        longest_wait: i32 = 2 * 3600, "seconds", chosen(COMMON_SENSE);
        /// How quickly a path becomes less likely as it is slower, or misses the exit's time.
        choice_scale: f32 = 150.0, "seconds for a cost of 1", chosen(COMMON_SENSE);
        /// A path with less than this of the likeliest one's chance is dropped. A station with less
        /// of a party loads the trains only if a random draw picks it.
        least_share: f32 = 0.1, "share", chosen(COMMON_SENSE);
        /// The most of a party that one randomly drawn station stands for.
        most_drawn: f32 = 0.34, "share", chosen(COMMON_SENSE);
    }
}
