//! The numbers of the stage by line.

use super::define::{origin, parameters};

parameters! {
    /// How far each kind of clue is believed, by its walk from the line.
    Trust {
        /// About this many parties are sampled for the fit.
        examples: u64 = 30_000, "parties", chosen(FIRST_CITIES);
        /// The upper ends of the classes of walk. One more class holds all that are longer.
        walk_classes: [f32; 11] =
            [30.0, 100.0, 200.0, 350.0, 500.0, 750.0, 1000.0, 1500.0, 2200.0, 3200.0, 4500.0],
            "metres", chosen(FIRST_CITIES);
        /// The odds that a next boarding is a true clue, in each class of walk.
        odds: [f32; 11] = [100.0, 100.0, 60.0, 30.0, 15.0, 6.0, 3.0, 1.2, 0.5, 0.25, 0.1],
            "odds", fitted("the clues, against strangers' places");
        /// The odds of each kind of clue, in the order of `ClueKind`, against `odds`.
        kind_odds: [f32; 6] = [1.0, 1.0, 0.5, 0.2, 0.05, 0.03],
            "ratio", fitted("the clues, against strangers' places");
        /// What multiplies the odds of a clue of the day itself, if the card was at its place on
        /// earlier days never, once, twice or more often.
        visit_odds: [f32; 4] = [0.5, 1.0, 1.5, 2.5], "ratio", chosen(SINGAPORE);
        /// What the starting odds count as in each class.
        prior_clues: f32 = 20.0, "clues", chosen(FIRST_CITIES);
        /// Added to the clues, and to the strangers' places, that lie far from the line. Their
        /// ratio is the share of clues that are false.
        false_share_prior: (f32, f32) = (1.0, 5.0), "clues", chosen(FIRST_CITIES);
        /// How often the fit is made. Later clues matter only where earlier ones fail, so each
        /// round learns from the last.
        rounds: usize = 2, "rounds", chosen(FIRST_CITIES);
        /// The factors for [`Weighing::stay_spread`] and its like that are tried. The first holds
        /// where there are few exits.
        spreads: [f32; 7] = [1.0, 0.25, 0.4, 0.65, 1.5, 2.2, 3.3], "ratio", fitted("the exits");
        /// With fewer exits, the spread is not fitted.
        fewest_exits: usize = 100, "exits", chosen(FIRST_CITIES);
    }

    /// How a party is shared out among the stops ahead.
    Weighing {
        /// Nobody gets to the next boarding faster, unless the usual walking speed is set higher.
        brisk_walk: f32 = 2.0, "metres a second", chosen(FIRST_CITIES);
        /// Stretches the time until the card's next tap, as riding times are estimates.
        spare_time: f32 = 1.1, "ratio", chosen(FIRST_CITIES);
        /// Added to the time until the card's next tap.
        timing_slack: f32 = 120.0, "seconds", chosen(FIRST_CITIES);
        /// What is left of the share of a ride that would last past the card's next tap.
        too_long: f32 = 0.01, "ratio", chosen(FIRST_CITIES);
        /// At this length, each further metre of a walk weighs twice as much.
        tiring_walk: f32 = 1000.0, "metres", chosen(FIRST_CITIES);
        /// The effort of riding, for a rider who is changing.
        transfer_riding: f32 = 0.3, "metres on foot a second", chosen(FIRST_CITIES);
        /// The effort of riding, for a rider who is about to arrive and minds the time less.
        stay_riding: f32 = 0.25, "metres on foot a second", chosen(SINGAPORE);
        /// The bounds of a stop's catchment, which is otherwise its pattern's spacing.
        catchment: (f32, f32) = (50.0, 600.0), "metres", chosen(FIRST_CITIES);
        /// The scale of extra effort on which a stop becomes less likely, for a transfer.
        transfer_spread: f32 = 0.18, "catchments", chosen(FIRST_CITIES);
        /// The scale of extra effort on which a stop becomes less likely, after a stay. It is
        /// wider, as a boarding places the rider's door only roughly.
        stay_spread: f32 = 0.34, "catchments", chosen(FIRST_CITIES);
        /// What each metre of the walk adds to a spread. The further a place is from the line, the
        /// less it tells one stop from the next.
        walk_spread: f32 = 0.05, "ratio", chosen(FIRST_CITIES);
        /// A spread also grows by the square of the walk over this length.
        long_walk: f32 = 1200.0, "metres", chosen(FIRST_CITIES);
        /// Once the clues have left less of a party than this, the later ones are skipped.
        negligible: f32 = 0.02, "share", chosen(FIRST_CITIES);
        /// A stop that several rides reach can be the likeliest only if one of them is this likely
        /// against the best ride.
        contender: f32 = 0.25, "ratio", chosen(FIRST_CITIES);
        /// What is left of the confidence where the boarding stop is an estimate, as the clues then
        /// are too: on a clock of seconds, and of minutes.
        estimated_boarding: (f32, f32) = (0.93, 0.8), "ratio", chosen(SPOILED_CAIRNS);
        /// The share of riders who change trains unseen, among those with no vehicle and no trusted
        /// clue, if the line is not known to be gated.
        changing_unseen: f32 = 0.3, "share", chosen(FIRST_CITIES);
    }

    /// Which stop a tap-out was made at.
    Exits {
        /// An exit's position is at a stop if it is this near.
        radius: f32 = 400.0, "metres", chosen(FIRST_CITIES);
        /// The confidence of an exit that has only a time.
        by_time: f32 = 0.85, "share", chosen(SPOILED_CAIRNS);
        /// How much of a mismatch in riding time weighs as a metre. It tells a loop's first pass of
        /// a stop from its second.
        time_scale: f32 = 600.0, "seconds a metre", chosen(FIRST_CITIES);
    }

    /// Where similar riders got off.
    Flows {
        /// Where morning ends and evening starts. Their flows differ.
        day_parts: [i32; 2] = [10 * 3600, 15 * 3600], "seconds from midnight", chosen(FIRST_CITIES);
        /// What the flows of an earlier day of the same type count against today's.
        same_day_type: f32 = 0.7, "ratio", chosen(FIRST_CITIES);
        /// What the flows of an earlier day of another type count against today's.
        other_day_type: f32 = 0.2, "ratio", chosen(FIRST_CITIES);
        /// A smaller flow is not kept for later days.
        least_kept: f32 = 0.1, "riders", chosen(FIRST_CITIES);
        /// The upper ends of the classes of ride length. One more holds the longest rides.
        length_classes: [f32; 9] =
            [400.0, 800.0, 1200.0, 1800.0, 2600.0, 4000.0, 6000.0, 9000.0, 13_000.0],
            "metres", chosen(SAN_FRANCISCO);
        /// How popular a stop is, in each class of ride length.
        popularity: [f32; 10] = [0.3, 0.7, 0.95, 1.0, 0.95, 0.8, 0.65, 0.5, 0.4, 0.3],
            "ratio", fitted("the city's exits and chains, and then each pattern's flows");
        /// A stop's attraction is this power of the boardings around it.
        boardings_power: f32 = 0.3, "exponent", fitted("each pattern's flows");
        /// The boardings around a stop are counted in three by three squares of this side.
        square: f32 = 100.0, "metres", chosen(FIRST_CITIES);
        /// How often attractions and popularities are refitted, in each fit.
        rounds: usize = 4, "rounds", chosen(FIRST_CITIES);
        /// What the gravity model counts as, against the flows from one stop.
        row_prior: f32 = 50.0, "riders", chosen(FIRST_CITIES);
        /// What the starting popularity of a length counts as.
        length_prior: f32 = 20.0, "riders", chosen(FIRST_CITIES);
        /// What a stop's starting attraction counts as, against the boardings on the way back.
        mirror_prior: f32 = 30.0, "riders", chosen(SAN_FRANCISCO);
        /// In a part of the day, what the boardings of the mirrored part count against the whole
        /// day's.
        mirror_part: f32 = 0.6, "share", chosen(SAN_FRANCISCO);
        /// Riders are taken to come back only if the morning, the evening and both directions each
        /// have this much of a line's boardings.
        mirror_both_ways: f32 = 0.1, "share", chosen(COMMON_SENSE);
        /// A pattern whose ends are this near is a loop, and on a loop, a stop this near is the one
        /// across the road.
        mirror_reach: f32 = 250.0, "metres", chosen(COMMON_SENSE);
        /// What a counted alighting weighs against a chained ride, as its boarding stop is a guess.
        counted_rider: f32 = 0.5, "ratio", chosen(COMMON_SENSE);
        /// What a stop's starting attraction counts as, against the whole day's flows.
        day_prior: f32 = 2.0, "riders", chosen(FIRST_CITIES);
        /// What a stop's attraction in the whole day counts as, against the flows in a part of the
        /// day.
        part_prior: f32 = 4.0, "riders", chosen(FIRST_CITIES);
        /// Attractions are learned from clues, so only this power of them may tip the choice among
        /// a clue's own stops.
        tie_break_power: f32 = 0.25, "exponent", chosen(SINGAPORE);
        /// What the whole day's riders add to those who go one way from a stop in a part of it.
        /// They tell the direction of a tap that has none.
        other_parts: f32 = 0.15, "ratio", chosen(FIRST_CITIES);
        /// What each stop ahead adds to the riders who go one way from a stop.
        stops_ahead: f32 = 0.05, "riders", chosen(FIRST_CITIES);
    }
}
