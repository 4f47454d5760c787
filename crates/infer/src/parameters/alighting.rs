//! The numbers of the stage by line.

use super::define::{origin, parameters};

parameters! {
    /// How far each kind of clue is believed, by its walk from the line.
    Trust {
        /// About this many teach the fit.
        examples: u64 = 30_000, "parties", chosen(FIRST_CITIES);
        /// The upper ends of the classes of walk. One more class holds all that are longer.
        walk_classes: [f32; 11] =
            [30.0, 100.0, 200.0, 350.0, 500.0, 750.0, 1000.0, 1500.0, 2200.0, 3200.0, 4500.0],
            "metres", chosen(FIRST_CITIES);
        /// That a next boarding in each class is true.
        odds: [f32; 11] = [100.0, 100.0, 60.0, 30.0, 15.0, 6.0, 3.0, 1.2, 0.5, 0.25, 0.1],
            "odds", fitted("the clues, against strangers' places");
        /// The odds of each kind of clue, in their order, against those of a next boarding.
        kind_odds: [f32; 6] = [1.0, 1.0, 0.5, 0.2, 0.05, 0.03],
            "ratio", fitted("the clues, against strangers' places");
        /// The odds of a clue of the day itself, by how often the card was there on earlier days.
        visit_odds: [f32; 4] = [0.5, 1.0, 1.5, 2.5], "ratio", chosen(SINGAPORE);
        /// What the starting odds count as in each class.
        prior_clues: f32 = 20.0, "clues", chosen(FIRST_CITIES);
        /// Added to the clues and to the strangers' places that lie far from the line.
        false_share_prior: (f32, f32) = (1.0, 5.0), "clues", chosen(FIRST_CITIES);
        /// Later clues matter only where earlier ones fail, so the fit is repeated.
        rounds: usize = 2, "rounds", chosen(FIRST_CITIES);
        /// The scales of [`Weighing::stay_spread`] and its like that are tried; the first by
        /// default.
        spreads: [f32; 7] = [1.0, 0.25, 0.4, 0.65, 1.5, 2.2, 3.3], "ratio", fitted("the exits");
        /// With fewer, the scale is not fitted.
        fewest_exits: usize = 100, "exits", chosen(FIRST_CITIES);
        /// In that fit, so that no one exit can rule a scale out.
        most_trust: f32 = 0.98, "share", chosen(FIRST_CITIES);
    }

    /// How a party is shared out among the stops ahead.
    Weighing {
        /// Nobody gets to the next boarding faster, unless the usual walking speed is set higher.
        brisk_walk: f32 = 2.0, "metres a second", chosen(FIRST_CITIES);
        /// Stretches the time until the card's next tap, as riding times are estimates.
        spare_time: f32 = 1.1, "ratio", chosen(FIRST_CITIES);
        /// Added to that.
        timing_slack: f32 = 120.0, "seconds", chosen(FIRST_CITIES);
        /// Against that time, a longer ride would have the card tap elsewhere while still on board.
        longest_ride: f32 = 1.3, "ratio", chosen(FIRST_CITIES);
        /// What is left of such a ride's share.
        too_long: f32 = 0.01, "ratio", chosen(FIRST_CITIES);
        /// At this length, each further metre of a walk weighs twice as much.
        tiring_walk: f32 = 1000.0, "metres", chosen(FIRST_CITIES);
        /// The effort of riding, for a rider who is changing.
        transfer_riding: f32 = 0.3, "metres on foot a second", chosen(FIRST_CITIES);
        /// The same for one who has arrived, and minds the time less.
        stay_riding: f32 = 0.25, "metres on foot a second", chosen(SINGAPORE);
        /// The bounds of a stop's catchment, which is otherwise its pattern's spacing.
        catchment: (f32, f32) = (50.0, 600.0), "metres", chosen(FIRST_CITIES);
        /// The extra effort on which stops become less likely, for a transfer.
        transfer_spread: f32 = 0.18, "catchments", chosen(FIRST_CITIES);
        /// The same after a stay: a boarding places the rider's door only roughly.
        stay_spread: f32 = 0.34, "catchments", chosen(FIRST_CITIES);
        /// What the walk adds to that. The further a place is from the line, the less it tells one
        /// stop from the next.
        walk_spread: f32 = 0.05, "ratio", chosen(FIRST_CITIES);
        /// A walk of this length also adds its own length, and others by their square.
        long_walk: f32 = 1200.0, "metres", chosen(FIRST_CITIES);
        /// Less of a party than this is not worth another clue.
        negligible: f32 = 0.02, "share", chosen(FIRST_CITIES);
        /// A stop that several rides reach can win if one of them is this likely against the best.
        contender: f32 = 0.25, "ratio", chosen(FIRST_CITIES);
        /// What is left of the confidence where the boarding stop is an estimate, as the clues then
        /// are too: on a clock of seconds, and of minutes.
        estimated_boarding: (f32, f32) = (0.93, 0.7), "ratio", chosen(SPOILED_CAIRNS);
        /// A clue this near the line ties a rider to the first train.
        confirming_walk: f32 = 750.0, "metres", chosen(FIRST_CITIES);
        /// On a line that is not known to be gated, those who change trains unseen, of the riders
        /// with no vehicle whom no such clue ties.
        changing_unseen: f32 = 0.3, "share", chosen(FIRST_CITIES);
    }

    /// Which stop a tap-out was made at.
    Exits {
        /// An exit's position is at a stop if it is this near.
        radius: f32 = 400.0, "metres", chosen(FIRST_CITIES);
        /// An exit's stop id may be that of the stop across the road.
        named_radius: f32 = 100.0, "metres", chosen(FIRST_CITIES);
        /// How much nearer the stop that the exit names counts as.
        named_bonus: f32 = 1000.0, "metres", chosen(FIRST_CITIES);
        /// The confidence of an exit that has only a time.
        by_time: f32 = 0.85, "share", chosen(SPOILED_CAIRNS);
        /// Among rides to one stop, the time tells a loop's first pass from its second.
        time_scale: f32 = 600.0, "seconds a metre", chosen(FIRST_CITIES);
    }

    /// Where similar riders got off.
    Flows {
        /// Where morning ends and evening starts. Their flows differ.
        day_parts: [i32; 2] = [10 * 3600, 15 * 3600], "seconds from midnight", chosen(FIRST_CITIES);
        /// What an earlier day's flows count against today's.
        same_day_type: f32 = 0.7, "ratio", chosen(FIRST_CITIES);
        /// The same for a day of another type.
        other_day_type: f32 = 0.2, "ratio", chosen(FIRST_CITIES);
        /// A smaller flow is not kept for later days.
        least_kept: f32 = 0.1, "riders", chosen(FIRST_CITIES);
        /// The upper ends of the classes of ride length. One more holds the longest rides.
        length_classes: [f32; 9] =
            [400.0, 800.0, 1200.0, 1800.0, 2600.0, 4000.0, 6000.0, 9000.0, 13_000.0],
            "metres", chosen(SAN_FRANCISCO);
        /// How popular a stop at each such distance is.
        popularity: [f32; 10] = [0.3, 0.7, 0.95, 1.0, 0.95, 0.8, 0.65, 0.5, 0.4, 0.3],
            "ratio", fitted("the city's exits and chains, and then each pattern's flows");
        /// A stop's attraction is this power of the boardings around it.
        boardings_power: f32 = 0.3, "exponent", fitted("each pattern's flows");
        /// Those boardings are counted in the three by three squares of this side around it.
        square: f32 = 100.0, "metres", chosen(FIRST_CITIES);
        /// Of the fit, for attractions and for lengths.
        rounds: usize = 4, "rounds", chosen(FIRST_CITIES);
        /// What the gravity model counts as, against the flows from one stop.
        row_prior: f32 = 50.0, "riders", chosen(FIRST_CITIES);
        /// What the starting popularity of a length counts as.
        length_prior: f32 = 20.0, "riders", chosen(FIRST_CITIES);
        /// What a stop's starting attraction counts as, against the boardings on the way back.
        mirror_prior: f32 = 30.0, "riders", chosen(SAN_FRANCISCO);
        /// Of that fit.
        mirror_rounds: usize = 6, "rounds", chosen(SAN_FRANCISCO);
        /// In a part of the day, what the boardings of the mirrored part count against the whole
        /// day's.
        mirror_part: f32 = 0.6, "share", chosen(SAN_FRANCISCO);
        /// Riders come back only if both morning and evening have this much of a line's boardings.
        mirror_both_ways: f32 = 0.1, "share", chosen(COMMON_SENSE);
        /// On a loop, a stop this near is the one across the road.
        mirror_reach: f32 = 250.0, "metres", chosen(COMMON_SENSE);
        /// What a counted alighting weighs against a chained ride, as its boarding stop is a guess.
        counted_rider: f32 = 0.5, "ratio", chosen(COMMON_SENSE);
        /// What a stop's starting attraction counts as, in the whole day.
        day_prior: f32 = 2.0, "riders", chosen(FIRST_CITIES);
        /// What its whole day's attraction counts as, in a part of the day.
        part_prior: f32 = 4.0, "riders", chosen(FIRST_CITIES);
        /// Attractions are learned from clues, so only this power of them may tip the choice among
        /// a clue's own stops.
        tie_break_power: f32 = 0.25, "exponent", chosen(SINGAPORE);
        /// What the rest of the day adds to the riders who go one way from a stop.
        other_parts: f32 = 0.15, "ratio", chosen(FIRST_CITIES);
        /// What each stop ahead adds to them.
        stops_ahead: f32 = 0.05, "riders", chosen(FIRST_CITIES);
    }
}
