//! The flags that `reach` and `matrix` share.

use std::path::PathBuf;
use std::sync::Arc;

use elbowroom_input::Pipeline;
use elbowroom_model::{Error, Result};
use elbowroom_router::{Router, Time, TravelOptions};

use super::time::{At, time_in};
use crate::caller::Caller;

#[derive(clap::Args)]
pub(crate) struct TravelFlags {
    /// The pipeline file
    pipeline: PathBuf,
    /// The local time of leaving, as YYYY-MM-DDTHH:MM or HH:MM [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<At>,
    /// Leave in each of this many minutes from --at, and give the median time
    #[arg(long, value_name = "MINUTES")]
    window: Option<u32>,
    /// Change vehicles at most N times; staying seated does not count [default: no limit]
    #[arg(long, value_name = "N")]
    max_transfers: Option<u32>,
    /// The least time between two vehicles, also at one stop [default: 60; 0 at timed transfers]
    #[arg(long, value_name = "SECONDS")]
    change_seconds: Option<u32>,
}

impl TravelFlags {
    pub(crate) fn options(&self, max_minutes: u32) -> Result<TravelOptions> {
        let mut options = TravelOptions::default();
        options.max_minutes = max_minutes;
        options.window_minutes = self.window.unwrap_or(options.window_minutes);
        options.max_transfers = self.max_transfers;
        options.change_seconds = self.change_seconds;
        options.validate().map_err(Error::usage)?;
        Ok(options)
    }

    /// The time is fixed here, so that "now" is the same for all origins.
    pub(crate) fn open(&self, caller: &Caller) -> Result<(Arc<Router>, Time)> {
        let router = caller.router(&Pipeline::read(&self.pipeline)?)?;
        let at = router.local_time(time_in(&router, self.at.as_ref())?);
        Ok((router, at.into()))
    }
}
