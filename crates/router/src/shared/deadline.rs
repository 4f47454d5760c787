//! The time limit of a search.

use std::time::{Duration, Instant};

use elbowroom_model::check_stop;

use crate::{Error, ErrorKind, Result};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Deadline(Option<(Instant, Duration)>);

impl Deadline {
    /// Start it once the data is loaded: loading is not the query's fault.
    pub(crate) fn after(limit: Option<Duration>) -> Self {
        Self(limit.map(|limit| (Instant::now(), limit)))
    }

    /// It reads the clock, so call it once a round and not once a label.
    pub(crate) fn check(self) -> Result<()> {
        check_stop()?;
        match self.0 {
            Some((start, limit)) if start.elapsed() >= limit => Err(Error::new(
                ErrorKind::TimeLimit,
                format!(
                    "the search ran past its limit of {limit:?}; narrow it, for example with a \
                     limit on transfers"
                ),
            )),
            _ => Ok(()),
        }
    }
}
