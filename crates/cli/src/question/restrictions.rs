//! The flags for what a rider will not, or cannot, use.

use elbowroom_model::{Error, Result};
use elbowroom_router::Restrictions;

#[derive(clap::Args)]
#[command(next_help_heading = "Restrictions")]
pub(crate) struct RestrictionFlags {
    /// Ride only these, separated by commas: bus, tram, metro, rail, ferry, cable, other
    #[arg(long, value_name = "MODES")]
    modes: Vec<String>,
    /// Never ride these lines: ids or names, separated by commas
    #[arg(long, value_name = "LINES")]
    avoid_lines: Vec<String>,
    /// Never get on or off at these stops: ids or names, separated by commas
    #[arg(long, value_name = "STOPS")]
    avoid_stops: Vec<String>,
    /// Use no stop or trip that the feed closes to wheelchairs, and no steps on the streets
    #[arg(long)]
    wheelchair: bool,
    /// Ride no vehicle that is expected to be fuller than this, from 0 to 1
    #[arg(long, value_name = "SHARE")]
    max_occupancy: Option<f64>,
}

impl RestrictionFlags {
    pub(crate) fn checked(&self) -> Result<Restrictions> {
        let mut restrictions = Restrictions::default();
        restrictions.modes = self.modes.clone();
        restrictions.avoid_lines = self.avoid_lines.clone();
        restrictions.avoid_stops = self.avoid_stops.clone();
        restrictions.wheelchair = self.wheelchair;
        restrictions.max_occupancy = self.max_occupancy;
        restrictions.validate().map_err(Error::usage)?;
        Ok(restrictions)
    }
}
