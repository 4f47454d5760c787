//! The options for what a rider will not, or cannot, use.

use elbowroom_router::Restrictions;

use crate::error::{Mistake, Result};
use crate::options::options;

options! {
    /// Every search takes these.
    pub struct RestrictionChoices sets Restrictions, checked by Restrictions::validate {
        /// Ride only these, separated by commas: bus, tram, metro, rail, ferry, cable, other
        modes: Vec<String> => modes, placeholder("MODES");
        /// Never ride these lines: ids or names, separated by commas
        avoid_lines: Vec<String> => avoid_lines, placeholder("LINES");
        /// Never get on or off at these stops: ids or names, separated by commas
        avoid_stops: Vec<String> => avoid_stops, placeholder("STOPS");
        /// Use no stop or trip that the feed closes to wheelchairs, and no steps on the streets
        wheelchair: bool => wheelchair;
        /// Ride no vehicle that is expected to be fuller than this, from 0 to 1
        max_occupancy: f64 => max_occupancy, placeholder("SHARE"), up_to(1);
    }
}

impl RestrictionChoices {
    pub(crate) fn restrictions(&self) -> Result<Restrictions> {
        // The router would take an empty list to allow every mode.
        if self.modes.as_ref().is_some_and(Vec::is_empty) {
            let reason = "it is empty, so nothing could be ridden. Leave it out to allow all";
            return Err(Mistake::invalid("modes", reason).into());
        }
        self.over(Restrictions::default())
    }
}
