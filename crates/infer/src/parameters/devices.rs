//! The numbers by which devices are doubted, and their rows mended.

use super::define::{origin, parameters};

parameters! {
    /// When positions and coordinates are wrong.
    Receivers {
        /// No vehicle on a road is faster.
        top_speed: f32 = 45.0, "metres a second", chosen(COMMON_SENSE);
        /// No vehicle at all is faster.
        top_rail_speed: f32 = 100.0, "metres a second", chosen(COMMON_SENSE);
        /// A shorter jump is the receiver's usual error.
        jitter: f32 = 300.0, "metres", chosen(COMMON_SENSE);
        /// More wild fixes in a row cannot be told from a true move.
        longest_spike: usize = 5, "fixes", chosen(COMMON_SENSE);
        /// So many equal fixes before an impossible jump are stale.
        fewest_stale: usize = 3, "fixes", chosen(COMMON_SENSE);
        /// These tell whether a whole export is shifted.
        sample_vehicles: usize = 32, "vehicles", chosen(COMMON_SENSE);
        /// The same, for their bursts of taps.
        sample_bursts: usize = 400, "bursts", chosen(COMMON_SENSE);
        /// A shift is looked for if most taps lie this far from their line's stops.
        shifted_from: f32 = 100.0, "metres", chosen(COMMON_SENSE);
        /// No datum in use is further from WGS 84.
        longest_shift: f32 = 1500.0, "metres", chosen(COMMON_SENSE);
        /// A shift must cut the taps' distance from the stops to this.
        shifted_gain: f32 = 0.3, "ratio", chosen(COMMON_SENSE);
        /// How badly a tap fits a vehicle that was away from the stop.
        distance_scale: f32 = 60.0, "metres for a cost of 1", chosen(COMMON_SENSE);
        /// The most that this costs.
        most_distance: f32 = 3.0, "cost", chosen(COMMON_SENSE);
        /// How badly a tap fits a vehicle that was moving.
        moving_scale: f32 = 8.0, "metres a second for a cost of 1", chosen(COMMON_SENSE);
        /// Where a vehicle is this much later tells which way it was going.
        heading_span: i32 = 120, "seconds", chosen(COMMON_SENSE);
        /// What the timetable counts beside those.
        schedule_weight: f32 = 0.4, "ratio", chosen(COMMON_SENSE);
    }

    /// When a validator's line or stop is not believed.
    Doubts {
        /// Taps with no longer pause between them are one burst.
        burst_pause: i32 = 10, "seconds", chosen(SPOILED_CAIRNS);
        /// A tap this far from its line's stops or its named stop speaks against them.
        off_line: f32 = 400.0, "metres", chosen(COMMON_SENSE);
        /// Coordinates this near a stop are at it.
        at_stop: f32 = 150.0, "metres", chosen(COMMON_SENSE);
        /// With so many such bursts, a sign-in may be on any line.
        off_line_share: f32 = 0.25, "share", chosen(SPOILED_CAIRNS);
        /// A shorter sign-in may be one run, on the line of the sign-in before or after.
        one_run: i32 = 5400, "seconds", chosen(SPOILED_CAIRNS);
        /// Fewer with no place do not show that.
        telling_bursts: usize = 5, "bursts", chosen(SPOILED_CAIRNS);
        /// Each burst that is read as on another line.
        other_line: f32 = 0.5, "cost", chosen(SPOILED_CAIRNS);
        /// Added for each such run.
        other_line_run: f32 = 2.5, "cost", chosen(SPOILED_CAIRNS);
        /// A validator that names one stop for this long may be stuck.
        stuck_from: i32 = 240, "seconds", chosen(SPOILED_CAIRNS);
        /// After a longer pause, the same stop may be the next lap's.
        stuck_pause: i32 = 1200, "seconds", chosen(SPOILED_CAIRNS);
        /// Each burst that is read as made after its named stop.
        stuck: f32 = 0.2, "cost", chosen(SPOILED_CAIRNS);
        /// Each burst that is read as made at a stop named for longer than a layover.
        overlong_stay: f32 = 2.5, "cost", chosen(SPOILED_CAIRNS);
        /// Fewer do not show that.
        overlong_bursts: usize = 4, "bursts", chosen(SPOILED_CAIRNS);
        /// After a pause of this length, a vehicle is seldom at the same stop.
        stage_pauses: (i32, i32) = (50, 240), "seconds", chosen(SPOILED_CAIRNS);
        /// A line has fare stages if the stop is still the same after so many such pauses.
        staged_from: f32 = 0.33, "share", chosen(SPOILED_CAIRNS);
        /// What the whole fleet's share counts as, on each line.
        stage_prior: f32 = 20.0, "pauses", chosen(SPOILED_CAIRNS);
        /// Reading a burst as past a stop that all runs name. It is less where fewer do.
        stage_border: f32 = 12.0, "cost", chosen(SPOILED_CAIRNS);
        /// The most in a fare stage.
        longest_stage: usize = 15, "stops", chosen(COMMON_SENSE);
        /// A trip is considered for a burst up to this late.
        latest: i32 = 1200, "seconds", chosen(SPOILED_CAIRNS);
        /// The same, for early.
        earliest: i32 = 240, "seconds", chosen(SPOILED_CAIRNS);
        /// Reading a run as a trip that another vehicle is known to have driven.
        taken_trip: f32 = 4.0, "cost", chosen(SPOILED_CAIRNS);
        /// Where most stops are in doubt, what is usual is learned from trial alignments.
        learning_rounds: usize = 2, "rounds", chosen(SPOILED_CAIRNS);
        /// About so many teach what is usual, unless the timetable needs all.
        learning_vehicles: usize = 200, "vehicles", chosen(COMMON_SENSE);
        /// How far a card's habits may later move an estimated stop.
        leeway: usize = 4, "stops", chosen(SPOILED_CAIRNS);
        /// If so many taps have no stop, it is the export that lacks them and not a device.
        export_wide: f32 = 0.8, "share", chosen(COMMON_SENSE);
        /// A vehicle whose taps jump faster was in two places at once.
        twin_speed: f32 = 25.0, "metres a second", chosen(COMMON_SENSE);
        /// A shorter jump may be a late tap.
        twin_distance: f32 = 1000.0, "metres", chosen(COMMON_SENSE);
        /// So many between two lines show that vehicles share an id.
        twin_jumps: usize = 4, "jumps", chosen(COMMON_SENSE);
        /// With no place, a change of line this quick counts as a jump.
        twin_flip: i32 = 120, "seconds", chosen(COMMON_SENSE);
        /// Fewer taps with no card among them may all be cash.
        cardless_taps: u32 = 5, "taps", chosen(COMMON_SENSE);
        /// With fewer taps that have a card, the export has none to speak of.
        fewest_cards: f32 = 0.02, "share", chosen(COMMON_SENSE);
        /// A day with fewer looks like a sample of cards.
        sample_taps: f32 = 10.0, "taps a vehicle", chosen(COMMON_SENSE);
        /// A smaller fleet does not show that.
        sample_fleet: usize = 30, "vehicles", chosen(COMMON_SENSE);
        /// Nor does a shorter part of a day.
        sample_span: i32 = 8 * 3600, "seconds", chosen(COMMON_SENSE);
    }

    /// When a validator's clock is off.
    Clocks {
        /// The timetable cannot tell a smaller offset from a late vehicle.
        least_offset: i32 = 150, "seconds", chosen(SPOILED_CAIRNS);
        /// Beyond this, a clock is off by whole hours.
        most_offset: i32 = 1500, "seconds", chosen(SPOILED_CAIRNS);
        /// Fewer do not show an offset.
        fewest_runs: usize = 2, "runs", chosen(SPOILED_CAIRNS);
        /// Nor do runs with taps at fewer.
        fewest_stops: usize = 3, "stops", chosen(SPOILED_CAIRNS);
        /// A run that fits no trip.
        most_misfit: f32 = 6.0, "cost", chosen(SPOILED_CAIRNS);
        /// A run whose trip another vehicle drove.
        taken_trip: f32 = 5.0, "cost", chosen(SPOILED_CAIRNS);
        /// What an offset must save in all.
        least_gain: f32 = 6.0, "cost", chosen(SPOILED_CAIRNS);
        /// What it must save on each run.
        gain_a_run: f32 = 1.0, "cost", chosen(SPOILED_CAIRNS);
        /// Offsets this near each other are one.
        same_offset: i32 = 300, "seconds", chosen(SPOILED_CAIRNS);
        /// An offset that fits hardly better than another is not applied.
        least_lead: f32 = 2.0, "cost", chosen(SPOILED_CAIRNS);
        /// An offset must fit this much better than none does, and than most others do.
        clear_fit: f32 = 0.7, "ratio", chosen(SPOILED_CAIRNS);
        /// A shorter part of a day does not show the taps' zone.
        zone_span: i32 = 10 * 3600, "seconds", chosen(COMMON_SENSE);
        /// The furthest that a zone is from UTC.
        most_hours: i32 = 14, "hours", chosen(COMMON_SENSE);
        /// Another zone or clock must cut the taps' misfit with the positions to this.
        zone_gain: f32 = 0.5, "ratio", chosen(COMMON_SENSE);
        /// The taps are in another zone if that saves this much of their misfit with the timetable.
        zone_margin: f32 = 0.15, "share", chosen(SPOILED_CAIRNS);
        /// Fewer do not show that the taps are in another zone.
        zone_runs: usize = 20, "runs", chosen(COMMON_SENSE);
        /// Above this, taps are tried at other times of their vehicle's track.
        track_misfit: f32 = 1.0, "cost a burst", chosen(SPOILED_CAIRNS);
        /// The fewest that show an offset against a track, and the most that are tried.
        track_bursts: (usize, usize) = (4, 30), "bursts", chosen(SPOILED_CAIRNS);
        /// Between the offsets that are tried.
        track_step: usize = 10, "seconds", chosen(COMMON_SENSE);
        /// A track cannot tell a smaller offset.
        least_track_offset: i32 = 30, "seconds", chosen(COMMON_SENSE);
    }

    /// When a passenger count is wrong.
    Counters {
        /// No bus or tram holds more.
        most_on_road: f32 = 500.0, "riders", chosen(COMMON_SENSE);
        /// No vehicle at all holds more.
        most_on_rail: f32 = 5000.0, "riders", chosen(COMMON_SENSE);
        /// What a count just below 0 becomes in one unsigned byte.
        wrapped_byte: (f32, f32) = (240.0, 255.0), "riders", chosen(COMMON_SENSE);
        /// Such a figure is wrong if it is this far above the vehicle's usual one.
        wrapped_jump: f32 = 150.0, "riders", chosen(COMMON_SENSE);
        /// A counter that counts nobody for this long is dead.
        silent_span: i32 = 2 * 3600, "seconds", chosen(COMMON_SENSE);
        /// Fewer rows do not show that.
        silent_rows: usize = 40, "rows", chosen(COMMON_SENSE);
        /// A counter that sees less than this of a run's taps is dead.
        missed_share: f32 = 0.4, "ratio", chosen(COMMON_SENSE);
        /// Fewer taps do not show that.
        missed_taps: f32 = 5.0, "riders", chosen(COMMON_SENSE);
        /// A run whose counted riders for each tap are this far above the usual scales no other.
        most_ratio: f32 = 3.0, "ratio", chosen(COMMON_SENSE);
    }

    /// What it costs to read bursts of taps as stops, by their times.
    Alignment {
        /// How late a run starts, and what it loses on its way.
        lateness: (f32, f32) = (30.0, 0.05), "seconds, and a second", fitted("the day's runs");
        /// How much that varies.
        lateness_spread: (f32, f32) = (90.0, 0.05),
            "seconds, and a second", fitted("the day's runs");
        /// It is never taken to vary less.
        least_lateness_spread: f32 = 45.0, "seconds", chosen(SPOILED_CAIRNS);
        /// What being ahead of the usual costs, against being behind it.
        earliness: f32 = 1.5, "ratio", chosen(SPOILED_CAIRNS);
        /// How far the time of a hop strays from the usual.
        hop_spread: f32 = 20.0, "seconds", fitted("the day's runs");
        /// It is never taken to stray less.
        least_hop_spread: f32 = 10.0, "seconds", chosen(SPOILED_CAIRNS);
        /// What the usual time adds to that.
        spread_growth: f32 = 0.05, "ratio", chosen(SPOILED_CAIRNS);
        /// Timetables to the minute give some hops no time at all.
        shortest_hop: f32 = 15.0, "seconds", chosen(SPOILED_CAIRNS);
        /// What lost time counts on the first hop, as the run may have left late.
        late_start: f32 = 0.4, "ratio", chosen(SPOILED_CAIRNS);
        /// A hop that loses more teaches no more.
        most_lost: f32 = 120.0, "seconds", chosen(SPOILED_CAIRNS);
        /// With fewer, lateness and spread are not fitted.
        fewest_samples: usize = 200, "stops", chosen(SPOILED_CAIRNS);
        /// The stops of a run at which someone gets on.
        stopping: f32 = 0.35, "share", fitted("each pattern's runs");
        /// What that and the fleet's pace count as, on each pattern.
        prior_runs: f32 = 3.0, "runs", chosen(SPOILED_CAIRNS);
        /// What a stop with no taps counts, as quiet hours have many.
        passing_weight: f32 = 0.5, "ratio", chosen(SPOILED_CAIRNS);
        /// What the logarithm of a burst's taps adds to its stop's cost.
        crowd_weight: f32 = 0.5, "ratio", chosen(SPOILED_CAIRNS);
        /// Between two bursts at one stop.
        pause: f32 = 12.0, "seconds for a cost of 1", chosen(SPOILED_CAIRNS);
        /// The same at the first stop.
        layover_pause: f32 = 150.0, "seconds for a cost of 1", chosen(SPOILED_CAIRNS);
        /// Added for each burst in such a layover.
        layover: f32 = 1.5, "cost", chosen(SPOILED_CAIRNS);
        /// Getting on there before the trip is due to leave.
        early_boarding: f32 = 200.0, "seconds for a cost of 1", chosen(SPOILED_CAIRNS);
        /// A vehicle that waits at another stop.
        waiting: f32 = 3.0, "cost", chosen(SPOILED_CAIRNS);
        /// A tap may name a stop that was passed this long ago.
        longest_late_tap: f32 = 300.0, "seconds", chosen(SPOILED_CAIRNS);
        /// A validator that stops advancing.
        getting_stuck: f32 = 4.0, "cost", chosen(SPOILED_CAIRNS);
        /// A run that the timetable does not have.
        unscheduled: f32 = 6.0, "cost", chosen(SPOILED_CAIRNS);
        /// What lateness counts at each burst. It counts in full where a run starts.
        off_schedule_weight: f32 = 0.1, "ratio", chosen(SPOILED_CAIRNS);
        /// Passing over a burst that fits nowhere.
        stray: f32 = 9.0, "cost", chosen(SPOILED_CAIRNS);
        /// A reading that is this much dearer than the best is dropped.
        beam: f32 = 15.0, "cost", chosen(SPOILED_CAIRNS);
        /// So many of a burst's are followed at the most.
        most_ways: usize = 16, "readings", chosen(SPOILED_CAIRNS);
        /// A vehicle is never this much faster than usual.
        too_fast: f32 = 5.0, "spreads", chosen(SPOILED_CAIRNS);
        /// Nor this much slower, unless a named stop shows it.
        too_slow: f32 = 30.0, "spreads", chosen(SPOILED_CAIRNS);
        /// How quickly a stop becomes less likely with its distance from a card's usual one.
        habit_scale: f32 = 150.0, "metres for a cost of 1", chosen(SPOILED_CAIRNS);
        /// The most that this costs.
        most_habit: f32 = 1.5, "cost", chosen(SPOILED_CAIRNS);
        /// A usual stop that is further from the estimate is another place of the card's.
        habit_reach: f32 = 1200.0, "metres", chosen(SPOILED_CAIRNS);
        /// The same as for a habit, with the distance from the card's earlier line.
        transfer_scale: f32 = 400.0, "metres for a cost of 1", chosen(SPOILED_CAIRNS);
        /// The most that this costs.
        most_transfer: f32 = 1.0, "cost", chosen(SPOILED_CAIRNS);
    }
}
