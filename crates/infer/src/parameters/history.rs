//! The numbers by which the pipeline judges and combines whole days.

use super::define::{origin, parameters};

parameters! {
    /// Which dates and clocks are believed.
    Dates {
        /// A day's clock shows only minutes, or only hours, if this share of its times are round.
        round_times: f64 = 0.95, "share", chosen(FIRST_CITIES);
        /// Dates further apart than this are in separate eras, of which one may be a clock's fault.
        era_gap: i64 = 35, "days", chosen(FIRST_CITIES);
        /// A date this far from all the real ones is always a clock's fault.
        longest_hole: i64 = 5 * 365, "days", chosen(FIRST_CITIES);
        /// A thin date is believed up to this long after the last full one, as the first rows of
        /// the coming days arrive with tonight's.
        days_ahead: i64 = 2, "days", chosen(FIRST_CITIES);
        /// A date with a file of its own, but only one validator, is believed from this size.
        exported_day: f64 = 0.02, "share of a usual day's rows", chosen(FIRST_CITIES);
        /// A date with no file of its own, from a fleet of validators, is believed from this size.
        fleet_day: f64 = 0.05, "share of a usual day's rows", chosen(FIRST_CITIES);
        /// A date with no file of its own, from less than a fleet, is believed from this size.
        lone_day: f64 = 0.4, "share of a usual day's rows", chosen(FIRST_CITIES);
        /// This many validators are a fleet, and are taken not to share a wrong clock.
        fleet: u64 = 3, "validators", chosen(FIRST_CITIES);
    }

    /// How the loads of many days become the occupancy to expect.
    Profiles {
        /// What another day type's band counts against the same band of this one.
        other_day_type: f64 = 0.2, "ratio", chosen(FIRST_CITIES);
        /// Another band counts less by this power of the bands between.
        band_power: u32 = 3, "exponent", chosen(FIRST_CITIES);
        /// What the line's mean counts against a well-observed neighbouring band.
        line_mean: f64 = 0.1, "ratio", chosen(FIRST_CITIES);
        /// With this much evidence from other times, a hop's prior has half its weight.
        half_sure: f64 = 0.25, "well-observed bands", chosen(FIRST_CITIES);
        /// The weight of a prior that rests on the line alone.
        line_prior: f64 = 0.5, "ratio", chosen(FIRST_CITIES);
        /// The bounds of what a band's prior counts as. The same trips run each day, so a band's
        /// mean is surer than the scatter of its runs makes it look.
        band_prior: (f64, f64) = (0.25, 0.75), "runs", fitted("the scatter of the window's runs");
        /// The bounds of what the band counts as, against a trip's own runs.
        trip_prior: (f64, f64) = (0.1, 8.0), "runs", fitted("the scatter of the window's runs");
        /// With fewer repeats of a hop, those two are not fitted.
        fewest_repeats: f64 = 200.0, "runs", chosen(FIRST_CITIES);
        /// They are then this.
        unfitted_prior: f64 = 0.5, "runs", chosen(FIRST_CITIES);
        /// A trip that a new timetable moves by more than this is another trip.
        same_trip: i32 = 300, "seconds", chosen(FIRST_CITIES);
        /// Two stored departures further apart than this are on different runs.
        longest_hop: i32 = 3600, "seconds", chosen(FIRST_CITIES);
    }

    /// Which rows after 03:00 still belong to the day before.
    Overnight {
        /// A run takes at most this long between two rows, against the usual time.
        slowest: f32 = 2.0, "ratio", chosen(COMMON_SENSE);
        /// Added to the longest time between two rows. Where rows have no place, a longer pause
        /// ends the run.
        margin: f32 = 300.0, "seconds", chosen(COMMON_SENSE);
    }
}
