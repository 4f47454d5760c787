//! The numbers by which the pipeline judges a day's date and clock.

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
}
