//! The numbers by which devices are doubted, and their rows mended.

use super::define::{origin, parameters};

parameters! {
    /// When positions and coordinates are wrong.
    Receivers {
        /// No vehicle on a road is faster.
        top_speed: f32 = 45.0, "metres a second", chosen(COMMON_SENSE);
        /// No vehicle is faster, in a network that has trains.
        top_rail_speed: f32 = 100.0, "metres a second", chosen(COMMON_SENSE);
        /// A shorter jump is the receiver's usual error.
        jitter: f32 = 300.0, "metres", chosen(COMMON_SENSE);
        /// More wild fixes in a row cannot be told from a true move.
        longest_spike: usize = 5, "fixes", chosen(COMMON_SENSE);
        /// This many equal fixes before an impossible jump are stale.
        fewest_stale: usize = 3, "fixes", chosen(COMMON_SENSE);
        /// This many vehicles are sampled to find an export's time zone and map datum.
        sample_vehicles: usize = 32, "vehicles", chosen(COMMON_SENSE);
        /// About this many of those vehicles' bursts of taps are sampled.
        sample_bursts: usize = 400, "bursts", chosen(COMMON_SENSE);
        /// A shift is looked for if most taps lie this far from their line's stops.
        shifted_from: f32 = 100.0, "metres", chosen(COMMON_SENSE);
        /// No datum in use is further from WGS 84.
        longest_shift: f32 = 1500.0, "metres", chosen(COMMON_SENSE);
        /// This many taps each propose the shifts that would put them at a stop.
        shift_proposers: usize = 8, "taps", chosen(COMMON_SENSE);
        /// A shift must put taps at this many different stops, as fewer can fit by chance.
        shifted_stops: usize = 3, "stops", chosen(COMMON_SENSE);
        /// A vehicle that is slower than this is taken to be at a stop, in the search for a shift.
        stopping_speed: f32 = 4.0, "metres a second", chosen(COMMON_SENSE);
        /// The most that a vehicle's distance from the stop costs, and what its heading the wrong
        /// way does.
        most_distance: f32 = 3.0, "cost", chosen(COMMON_SENSE);
        /// How badly a tap fits a vehicle that was moving.
        moving_scale: f32 = 8.0, "metres a second for a cost of 1", chosen(COMMON_SENSE);
        /// Where a vehicle is this much later tells which way it was going.
        heading_span: i32 = 120, "seconds", chosen(COMMON_SENSE);
        /// What the timetable counts in choosing a tap's stop, beside the vehicle's distance and
        /// heading.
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
        /// If this share of a sign-in's bursts are off its line, it may have been on any line.
        off_line_share: f32 = 0.25, "share", chosen(SPOILED_CAIRNS);
        /// A sign-in up to this long may be a single run on the line of the sign-in before or
        /// after.
        one_run: i32 = 5400, "seconds", chosen(SPOILED_CAIRNS);
        /// A sign-in whose taps have no place is doubted only if it has this many bursts.
        telling_bursts: usize = 5, "bursts", chosen(SPOILED_CAIRNS);
        /// Each burst that is read as on another line than it names.
        other_line: f32 = 0.5, "cost", chosen(SPOILED_CAIRNS);
        /// Added for each run that is read as on another line than it names.
        other_line_run: f32 = 2.5, "cost", chosen(SPOILED_CAIRNS);
        /// A validator that names one stop for this long may be stuck.
        stuck_from: i32 = 240, "seconds", chosen(SPOILED_CAIRNS);
        /// After a longer pause, the same stop may be the next lap's.
        stuck_pause: i32 = 1200, "seconds", chosen(SPOILED_CAIRNS);
        /// Each burst that is read as made after its named stop.
        stuck: f32 = 0.2, "cost", chosen(SPOILED_CAIRNS);
        /// Each burst that is read as made at a stop named for longer than a layover.
        overlong_stay: f32 = 2.5, "cost", chosen(SPOILED_CAIRNS);
        /// A stay at one stop is too long for a layover only if it has this many bursts.
        overlong_bursts: usize = 4, "bursts", chosen(SPOILED_CAIRNS);
        /// After a pause of a length between these, a vehicle is seldom still at the same stop.
        stage_pauses: (i32, i32) = (50, 240), "seconds", chosen(SPOILED_CAIRNS);
        /// A line has fare stages if the stop is still the same after this share of `stage_pauses`.
        staged_from: f32 = 0.33, "share", chosen(SPOILED_CAIRNS);
        /// What the whole fleet's share of unchanged stops counts as, on each line.
        stage_prior: f32 = 20.0, "pauses", chosen(SPOILED_CAIRNS);
        /// Reading a burst as past a stop that all runs name. It is less where fewer do.
        stage_border: f32 = 12.0, "cost", chosen(SPOILED_CAIRNS);
        /// A fare stage ends where the cost of reading a burst as further on reaches this.
        stage_end: f32 = 4.0, "cost", chosen(SPOILED_CAIRNS);
        /// A trip is considered for a burst if the vehicle would be at most this late on it.
        latest: i32 = 1200, "seconds", chosen(SPOILED_CAIRNS);
        /// A trip is considered for a burst if the vehicle would be at most this early on it.
        earliest: i32 = 240, "seconds", chosen(SPOILED_CAIRNS);
        /// Where most stops are in doubt, this many trial alignments learn the usual running times.
        learning_rounds: usize = 2, "rounds", chosen(SPOILED_CAIRNS);
        /// About this many vehicles teach the usual running times. With a timetable, all sound runs
        /// do.
        learning_vehicles: usize = 200, "vehicles", chosen(COMMON_SENSE);
        /// How far a card's habits may later move an estimated stop.
        refined_stops: usize = 4, "stops", chosen(SPOILED_CAIRNS);
        /// If this share of the taps have no stop, the fault is the export's and not a device's.
        export_wide: f32 = 0.8, "share", chosen(COMMON_SENSE);
        /// This many jumps back and forth between two lines show that vehicles share an id.
        fewest_jumps: usize = 4, "jumps", chosen(COMMON_SENSE);
        /// With no place, a change of line this quick counts as a jump.
        jump_flip: i32 = 120, "seconds", chosen(COMMON_SENSE);
        /// A day with fewer taps is not said to lack cards, as they may all be cash.
        cardless_taps: u32 = 5, "taps", chosen(COMMON_SENSE);
        /// If a smaller share of the taps have a card, the export is said to have none.
        fewest_cards: f32 = 0.02, "share", chosen(COMMON_SENSE);
        /// A day with fewer taps for each vehicle looks like a sample of cards.
        sample_taps: f32 = 10.0, "taps a vehicle", chosen(COMMON_SENSE);
        /// A day with fewer vehicles is not said to be a sample of cards.
        sample_fleet: usize = 30, "vehicles", chosen(COMMON_SENSE);
        /// A day whose taps span less time is not said to be a sample of cards.
        sample_span: i32 = 8 * 3600, "seconds", chosen(COMMON_SENSE);
    }

    /// When a validator's clock is off.
    Clocks {
        /// The timetable cannot tell a smaller offset from a late vehicle.
        least_offset: i32 = 150, "seconds", chosen(SPOILED_CAIRNS);
        /// Beyond this, a clock is off by whole hours.
        most_offset: i32 = 1500, "seconds", chosen(SPOILED_CAIRNS);
        /// The step between the offsets that are tried against the timetable.
        offset_step: usize = 30, "seconds", chosen(COMMON_SENSE);
        /// The timetable shows an offset only for a vehicle with this many runs.
        fewest_runs: usize = 2, "runs", chosen(SPOILED_CAIRNS);
        /// A run counts among `fewest_runs` only if it has taps at this many stops.
        fewest_stops: usize = 3, "stops", chosen(SPOILED_CAIRNS);
        /// Reading a run as a trip that another vehicle is known to have driven.
        taken_trip: f32 = 5.0, "cost", chosen(SPOILED_CAIRNS);
        /// What an offset must save over all of a vehicle's runs.
        least_gain: f32 = 6.0, "cost", chosen(SPOILED_CAIRNS);
        /// What an offset must save for each of the vehicle's runs.
        gain_a_run: f32 = 1.0, "cost", chosen(SPOILED_CAIRNS);
        /// Offsets this near each other are one.
        same_offset: i32 = 300, "seconds", chosen(SPOILED_CAIRNS);
        /// An offset is applied only if it fits this much better than every rival.
        least_lead: f32 = 2.0, "cost", chosen(SPOILED_CAIRNS);
        /// An offset must cut the misfit to this share of that with no offset, and of that with
        /// most others.
        clear_fit: f32 = 0.7, "ratio", chosen(SPOILED_CAIRNS);
        /// The taps' time zone is judged only if they span this long.
        zone_span: i32 = 10 * 3600, "seconds", chosen(COMMON_SENSE);
        /// The furthest that a zone is from UTC.
        most_hours: i32 = 14, "hours", chosen(COMMON_SENSE);
        /// Another time zone or offset must cut the taps' misfit with the positions to this share.
        zone_gain: f32 = 0.5, "ratio", chosen(COMMON_SENSE);
        /// The taps are in another zone if that saves this much of their misfit with the timetable.
        zone_margin: f32 = 0.15, "share", chosen(SPOILED_CAIRNS);
        /// The taps' time zone is judged only if they show this many runs.
        zone_runs: usize = 20, "runs", chosen(COMMON_SENSE);
        /// About this many runs are sampled to find the taps' time zone.
        zone_sample: usize = 500, "runs", chosen(COMMON_SENSE);
        /// A time zone is tried for the positions only if they then cover one burst in this many.
        zone_coverage: usize = 4, "bursts", chosen(COMMON_SENSE);
        /// If taps fit their vehicle's positions worse than this, other times are tried.
        track_misfit: f32 = 1.0, "cost a burst", chosen(SPOILED_CAIRNS);
        /// The fewest bursts that show an offset against positions, and the most that are sampled.
        track_bursts: (usize, usize) = (4, 30), "bursts", chosen(SPOILED_CAIRNS);
        /// Taps with no stop fit some stop at any time. So they must also fit their positions
        /// clearly better than they do when moved by these offsets.
        decoy_offsets: [i32; 3] = [-780, -420, 540], "seconds", chosen(COMMON_SENSE);
        /// The most bursts with no stop that are sampled in the search for an offset.
        stopless_bursts: usize = 80, "bursts", chosen(RIGA);
        /// A tap and a count at the same stop and this near in time are of one visit.
        same_visit: i32 = 90, "seconds", chosen(COMMON_SENSE);
        /// Clocks fail one by one. If this many are behind, and most of the fleet, the vehicles may
        /// as well be late on earlier trips.
        many_behind: usize = 3, "vehicles", chosen(COMMON_SENSE);
        /// The step between the offsets that are tried against positions.
        track_step: usize = 10, "seconds", chosen(COMMON_SENSE);
        /// On a clock of minutes, a tap is tried at this many moments on each side of the middle of
        /// its minute.
        moments_each_side: i32 = 2, "moments", chosen(COMMON_SENSE);
    }

    /// When a passenger count is wrong.
    Counters {
        /// No bus or tram holds more riders.
        most_on_road: f32 = 500.0, "riders", chosen(COMMON_SENSE);
        /// No vehicle at all holds more riders.
        most_on_rail: f32 = 5000.0, "riders", chosen(COMMON_SENSE);
        /// What a count just below 0 becomes in one unsigned byte.
        wrapped_byte: (f32, f32) = (240.0, 255.0), "riders", chosen(COMMON_SENSE);
        /// A figure within `wrapped_byte` is wrong if it is this far above the counter's usual one.
        wrapped_jump: f32 = 150.0, "riders", chosen(COMMON_SENSE);
        /// A counter that counts nobody for this long is dead.
        silent_span: i32 = 2 * 3600, "seconds", chosen(COMMON_SENSE);
        /// A counter that counts nobody is dead only if it wrote this many rows.
        silent_rows: usize = 40, "rows", chosen(COMMON_SENSE);
        /// A counter that sees less than this of a run's taps is dead.
        missed_share: f32 = 0.4, "ratio", chosen(COMMON_SENSE);
        /// A counter is judged by a run's taps only if there are this many.
        missed_taps: f32 = 5.0, "riders", chosen(COMMON_SENSE);
        /// A run whose ratio of counted to tapping riders is this far above the usual one is left
        /// out of the scales.
        most_ratio: f32 = 3.0, "ratio", chosen(COMMON_SENSE);
        /// Up to this many riders may get on or off a bus at one stop, whatever its line carries.
        least_surge: f32 = 150.0, "riders", chosen(COMMON_SENSE);
        /// No bus holds more, against the load of its line's fullest runs.
        surge: f32 = 1.5, "ratio", chosen(COMMON_SENSE);
        /// The fullest run in this many may itself be miscounted. A line with fewer is not judged.
        surge_runs: usize = 10, "runs", chosen(COMMON_SENSE);
        /// Fewer riders who never get off may be staff, or asleep.
        fewest_phantoms: f32 = 4.0, "riders", chosen(COMMON_SENSE);
        /// With no run before it to show where they came from, it takes this many.
        plain_phantoms: f32 = 10.0, "riders", chosen(SAN_FRANCISCO);
        /// It also takes this many counted stops, as riders do stay on through a short trip.
        telling_stops: usize = 4, "stops", chosen(SAN_FRANCISCO);
        /// Up to this many may stay on a bus for a part of its way, whatever its line carries.
        least_impossible: f32 = 100.0, "riders", chosen(COMMON_SENSE);
        /// A load that is higher at the end of each of this many runs or more is a counter's drift.
        growing_runs: usize = 4, "runs", chosen(COMMON_SENSE);
        /// A counter drifts if a day's boardings and alightings are this far apart, by both measures.
        imbalance: (f32, f32) = (20.0, 0.2), "riders, and a share", chosen(COMMON_SENSE);
    }

    /// What it costs to read bursts of taps as stops, by their times.
    Alignment {
        /// How late a run starts, and what it loses in each second of its way.
        lateness: (f32, f32) = (30.0, 0.05), "seconds, and a second", fitted("the day's runs");
        /// How much lateness varies at a run's start, and what each second of its way adds.
        lateness_spread: (f32, f32) = (90.0, 0.05),
            "seconds, and a second", fitted("the day's runs");
        /// The least that the fitted spread of lateness can be.
        least_lateness_spread: f32 = 45.0, "seconds", chosen(SPOILED_CAIRNS);
        /// What being ahead of the usual costs, against being behind it.
        earliness: f32 = 1.5, "ratio", chosen(SPOILED_CAIRNS);
        /// How far the time of a hop strays from the usual.
        hop_spread: f32 = 20.0, "seconds", fitted("the day's runs");
        /// The least that the fitted `hop_spread` can be.
        least_hop_spread: f32 = 10.0, "seconds", chosen(SPOILED_CAIRNS);
        /// What each second of the usual time adds to the spread of a drive.
        spread_growth: f32 = 0.05, "ratio", chosen(SPOILED_CAIRNS);
        /// The least time that a drive is expected to take. Timetables to the minute give some hops
        /// none.
        shortest_hop: f32 = 15.0, "seconds", chosen(SPOILED_CAIRNS);
        /// What lost time counts on the first hop, as the run may have left late.
        late_start: f32 = 0.4, "ratio", chosen(SPOILED_CAIRNS);
        /// The most time that one drive can teach a hop to lose or gain.
        most_lost: f32 = 120.0, "seconds", chosen(SPOILED_CAIRNS);
        /// With fewer stops seen in the day, lateness and spreads are not fitted.
        fewest_samples: usize = 200, "stops", chosen(SPOILED_CAIRNS);
        /// The share of a run's stops at which someone gets on.
        stopping: f32 = 0.35, "share", fitted("each pattern's runs");
        /// What `stopping` and the whole fleet's pace count as, against a pattern's own runs.
        prior_runs: f32 = 3.0, "runs", chosen(SPOILED_CAIRNS);
        /// What a stop with no taps counts, as quiet hours have many.
        passing_weight: f32 = 0.5, "ratio", chosen(SPOILED_CAIRNS);
        /// What the logarithm of a burst's taps adds to its stop's cost.
        crowd_weight: f32 = 0.5, "ratio", chosen(SPOILED_CAIRNS);
        /// How quickly two bursts become less likely to be at one stop, with the pause between
        /// them.
        pause: f32 = 12.0, "seconds for a cost of 1", chosen(SPOILED_CAIRNS);
        /// How quickly two bursts become less likely to be at one stop, where the vehicle waits
        /// there.
        layover_pause: f32 = 150.0, "seconds for a cost of 1", chosen(SPOILED_CAIRNS);
        /// Each further burst while the vehicle waits at its first stop.
        layover: f32 = 1.5, "cost", chosen(SPOILED_CAIRNS);
        /// How quickly a trip becomes less likely, the longer before its start a rider gets on at
        /// its first stop.
        early_boarding: f32 = 200.0, "seconds for a cost of 1", chosen(SPOILED_CAIRNS);
        /// Each further burst while the vehicle waits at a later stop.
        waiting: f32 = 3.0, "cost", chosen(SPOILED_CAIRNS);
        /// A validator that stops advancing.
        getting_stuck: f32 = 4.0, "cost", chosen(SPOILED_CAIRNS);
        /// A run on a trip of another block than the vehicle's run before.
        other_block: f32 = 3.0, "cost", chosen(RIGA);
        /// On a clock of minutes, a burst at the same stop as that of the minute before.
        next_minute: f32 = 4.0, "cost", chosen(SPOILED_CAIRNS);
        /// A run that the timetable does not have.
        unscheduled: f32 = 6.0, "cost", chosen(SPOILED_CAIRNS);
        /// Passing over a burst that fits nowhere.
        stray: f32 = 9.0, "cost", chosen(SPOILED_CAIRNS);
        /// A reading that is this much dearer than the best is dropped.
        beam: f32 = 15.0, "cost", chosen(SPOILED_CAIRNS);
        /// The most readings of one burst that are followed.
        most_ways: usize = 16, "readings", chosen(SPOILED_CAIRNS);
        /// A drive is never this much faster than usual, unless a named stop shows it.
        too_fast: f32 = 5.0, "spreads", chosen(SPOILED_CAIRNS);
        /// How quickly a stop becomes less likely with its distance from a card's usual one.
        habit_scale: f32 = 150.0, "metres for a cost of 1", chosen(SPOILED_CAIRNS);
        /// The most that the distance from a card's usual stop costs.
        most_habit: f32 = 1.5, "cost", chosen(SPOILED_CAIRNS);
        /// A usual stop that is further from the estimate is another place of the card's.
        habit_reach: f32 = 1200.0, "metres", chosen(SPOILED_CAIRNS);
        /// How quickly a stop becomes less likely with its distance from the line of the card's
        /// ride before.
        transfer_scale: f32 = 400.0, "metres for a cost of 1", chosen(SPOILED_CAIRNS);
        /// The most that the distance from the line of the ride before costs.
        most_transfer: f32 = 1.0, "cost", chosen(SPOILED_CAIRNS);
    }
}
