//! The numbers of the stage by vehicle.

use super::define::{origin, parameters};

parameters! {
    /// At which calls of which patterns a tap may have been made.
    Locating {
        /// A tap further than this from every stop of its line was not made on it.
        off_route: f32 = 1500.0, "metres", chosen(FIRST_CITIES);
        /// How much further than the nearest stop another may be, and still be the one.
        rival_margin: f32 = 200.0, "metres", chosen(FIRST_CITIES);
        /// How quickly a stop becomes less likely with its distance from a tap, or from its
        /// vehicle's position.
        position_error: f32 = 60.0, "metres for a cost of 1", chosen(FIRST_CITIES);
        /// A tap this far from every stop of its line was made on the way, if it is on the line's
        /// shape.
        between_stops: f32 = 200.0, "metres", chosen(COMMON_SENSE);
        /// A tap this near a line's shape is on it.
        on_shape: f32 = 50.0, "metres", chosen(COMMON_SENSE);
        /// Reading a tap as on a pattern whose direction is not the tap's.
        wrong_direction: f32 = 4.0, "cost", chosen(FIRST_CITIES);
        /// Reading a tap as on another trip, or another trip's pattern, than the one that it names.
        wrong_trip: f32 = 6.0, "cost", chosen(COMMON_SENSE);
        /// Reading a tap as made where nobody can board, which makes it a late one. Each party adds
        /// 1.
        no_boarding: f32 = 4.5, "cost", chosen(FIRST_CITIES);
        /// How quickly a pattern becomes less likely as it misses the place that a party is heading
        /// for.
        heading_scale: f32 = 500.0, "metres for a cost of 1", chosen(FIRST_CITIES);
        /// The most that missing a party's heading costs, as its clue may be false.
        most_heading: f32 = 3.0, "cost", chosen(FIRST_CITIES);
        /// How many of a visit's parties are asked where they are heading.
        heading_parties: usize = 3, "parties", chosen(FIRST_CITIES);
        /// What each party's heading counts.
        heading_weight: f32 = 0.5, "ratio", chosen(FIRST_CITIES);
        /// Taps at one stop with no longer pause between them are one visit.
        visit_pause: i32 = 45, "seconds", chosen(FIRST_CITIES);
        /// Taps whose coordinates are this near each other can be one visit.
        visit_radius: f32 = 25.0, "metres", chosen(FIRST_CITIES);
        /// A stray tap or an exit may name a stop this far from its run's own, such as the one
        /// across the road.
        across_the_road: f32 = 120.0, "metres", chosen(FIRST_CITIES);
        /// A tap may be made this long after its vehicle left the stop. So one with no place takes
        /// the stop that its run left within this time.
        latest_tap: i32 = 300, "seconds", chosen(FIRST_CITIES);
    }

    /// What each step from one visit to the next costs, in the search for a vehicle's runs.
    Sequencing {
        /// Starting a run.
        new_run: f32 = 3.0, "cost", chosen(FIRST_CITIES);
        /// Added if the new run is on another line.
        line_change: f32 = 1.0, "cost", chosen(FIRST_CITIES);
        /// Added if the vehicle must drive empty to the new run's start.
        deadhead: f32 = 2.5, "cost", chosen(FIRST_CITIES);
        /// A shorter empty drive costs less, in proportion.
        full_deadhead: f32 = 1000.0, "metres", chosen(FIRST_CITIES);
        /// An empty drive counts as no longer than this.
        longest_deadhead: f32 = 50_000.0, "metres", chosen(FIRST_CITIES);
        /// How fast an empty vehicle drives.
        deadhead_speed: f32 = 14.0, "metres a second", chosen(FIRST_CITIES);
        /// The least time that a vehicle in service takes, against the usual.
        fastest_driving: f32 = 0.7, "ratio", chosen(FIRST_CITIES);
        /// The most time that a run takes from one stop to another, against the usual.
        slowest_driving: f32 = 2.0, "ratio", chosen(COMMON_SENSE);
        /// Added to that most time. At 03:00, a longer pause ends a run whose rows have no place.
        longest_delay: f32 = 300.0, "seconds", chosen(COMMON_SENSE);
        /// Scales the logarithm of the time that was lacking to finish the old run.
        shortfall: f32 = 3.0, "cost", chosen(FIRST_CITIES);
        /// The unit in which the lacking time is measured.
        shortfall_scale: f32 = 120.0, "seconds", chosen(FIRST_CITIES);
        /// A tap that names a stop which the vehicle has already left.
        late_tap: f32 = 3.5, "cost", chosen(FIRST_CITIES);
        /// Added for each stop that a late tap lies behind.
        late_tap_a_stop: f32 = 0.3, "cost", chosen(FIRST_CITIES);
        /// Passing over a visit that fits nowhere.
        stray: f32 = 7.0, "cost", chosen(FIRST_CITIES);
        /// Added for each party of a visit that is passed over.
        stray_a_party: f32 = 0.5, "cost", chosen(FIRST_CITIES);
        /// How many visits in a row may be passed over.
        most_strays: usize = 2, "visits", chosen(FIRST_CITIES);
        /// What the timetable counts at each visit or burst. It is one fact about a run, so it
        /// counts in full only where the run starts.
        off_schedule_weight: f32 = 0.1, "ratio", chosen(FIRST_CITIES);
        /// Riders get on for this long before a run leaves its first stop.
        layover: f32 = 900.0, "seconds", chosen(FIRST_CITIES);
        /// How far the time between two visits strays from the usual.
        time_spread: f32 = 75.0, "seconds", chosen(FIRST_CITIES);
        /// What each second of the usual time adds to `time_spread`.
        time_spread_growth: f32 = 0.3, "ratio", chosen(FIRST_CITIES);
        /// Scales the logarithm of the squared misfit, which leaves room for jams.
        mistimed: f32 = 1.5, "cost", chosen(FIRST_CITIES);
        /// Two visits tell the vehicle's pace if they are at most this many stops apart.
        pace_stops: usize = 5, "stops", chosen(FIRST_CITIES);
        /// Two visits tell the vehicle's pace if they are at most this long apart.
        pace_gap: f32 = 900.0, "seconds", chosen(FIRST_CITIES);
        /// Added to both sides of a pace, so that short hops give no wild ones.
        pace_padding: f32 = 15.0, "seconds", chosen(FIRST_CITIES);
    }

    /// What a vehicle's own position reports tell.
    Positions {
        /// Across a longer silence, the stops that the vehicle passed are unknown.
        longest_gap: i32 = 240, "seconds", chosen(FIRST_CITIES);
        /// Across a silence up to this long, a straight line still tells roughly where it was.
        longest_bridge: i32 = 600, "seconds", chosen(FIRST_CITIES);
        /// A report this old or this early still locates a tap.
        stale: i32 = 60, "seconds", chosen(FIRST_CITIES);
        /// A vehicle that came this near a stop passed it.
        passing: f32 = 100.0, "metres", chosen(FIRST_CITIES);
        /// A vehicle this near a stop stands at it, though its reports wander.
        standing: f32 = 20.0, "metres", chosen(FIRST_CITIES);
        /// A vehicle that stayed this near its first report did not go out.
        depot_radius: f32 = 1000.0, "metres", chosen(FIRST_CITIES);
        /// How far from its estimate the passage of a stop is looked for.
        search_window: i32 = 420, "seconds", chosen(FIRST_CITIES);
        /// The end of one run and the start of the next are each this uncertain.
        overlap: i32 = 120, "seconds", chosen(FIRST_CITIES);
        /// A run that only positions show may miss one stop in this many.
        stops_a_miss: usize = 8, "stops", chosen(FIRST_CITIES);
    }

    /// Runs for the rows that no vehicle's day can put in order.
    Unordered {
        /// How far the time between two counts of one run strays from the usual.
        same_run: f32 = 600.0, "seconds", chosen(FIRST_CITIES);
        /// A count whose time strays from the usual by `same_run` and the usual time together.
        mistimed: f32 = 3.0, "cost", chosen(FIRST_CITIES);
        /// Each stop since the run's last count.
        skipped_stop: f32 = 0.05, "cost", chosen(FIRST_CITIES);
        /// How many of the runs that started before and after are tried for a count.
        rivals: usize = 12, "runs", chosen(COMMON_SENSE);
        /// A counted and a tapped run that pass a stop this close together are one.
        same_vehicle: i32 = 300, "seconds", chosen(FIRST_CITIES);
    }

    /// Which scheduled trip a run is, and when it left each stop.
    Timing {
        /// How quickly a trip becomes less likely as the vehicle would be late on it.
        late_scale: f32 = 420.0, "seconds for a cost of 1", chosen(FIRST_CITIES);
        /// How quickly a trip becomes less likely as the vehicle would be early on it, which is
        /// rarer.
        early_scale: f32 = 150.0, "seconds for a cost of 1", chosen(FIRST_CITIES);
        /// A trip that the taps name is believed if it is due this near their time.
        stated_trip: i32 = 1800, "seconds", chosen(COMMON_SENSE);
        /// A run that the timetable does not have.
        unscheduled: f32 = 4.0, "cost", chosen(FIRST_CITIES);
        /// A second vehicle is on the same trip only if it keeps that trip's time this well.
        doubled_trip: f32 = 0.7, "cost", chosen(FIRST_CITIES);
        /// How many earlier and later trips are considered.
        trips_each_side: usize = 4, "trips", chosen(FIRST_CITIES);
        /// Delay builds up along a run, so only its first few sightings choose its trip.
        matched_stops: usize = 5, "stops", chosen(FIRST_CITIES);
        /// A vehicle is known to follow a block only if this many of its runs on a line fit it.
        block_runs: usize = 3, "runs", chosen(COMMON_SENSE);
        /// How much worse those runs may fit the block's trips than the nearest ones.
        block_slack: f32 = 0.6, "cost a run", chosen(COMMON_SENSE);
        /// Where the timetable has a vehicle wait, a tap or a count this long before the departure
        /// shows only that it stood there.
        waiting_from: i32 = 60, "seconds", chosen(COMMON_SENSE);
        /// What a pattern's given times count as, against the driving that its runs show.
        pace_prior: f32 = 600.0, "seconds", chosen(FIRST_CITIES);
    }

    /// When riders stay on from one run to the vehicle's next.
    Onward {
        /// The next run must start this near where the last one ends.
        same_terminus: f32 = 150.0, "metres", chosen(COMMON_SENSE);
        /// Nobody stays on board through a longer layover.
        longest_layover: i32 = 600, "seconds", chosen(COMMON_SENSE);
        /// This many stops on each side of a terminus tell whether the vehicle only turns round.
        turn_stops: usize = 4, "stops", chosen(COMMON_SENSE);
        /// A vehicle only turns round if the straight line from a few stops before the terminus to
        /// a few stops after it is this short, against the way by the terminus.
        way_back: f32 = 0.5, "ratio", chosen(COMMON_SENSE);
    }
}
