//! What is asked of `reach` and `matrix`.

use std::time::Duration;

use elbowroom_model::DAY;

use crate::plan::query::check_times;
use crate::{Restrictions, Result, Time};

/// A request for the stops that can be reached from a place.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ReachQuery {
    /// A place, as [`crate::PlanQuery::from`] is.
    pub from: String,
    /// The departure.
    pub at: Time,
    /// How to search.
    pub options: TravelOptions,
    /// What not to use.
    pub restrictions: Restrictions,
}

impl ReachQuery {
    /// Within so many minutes from now.
    pub fn new(from: impl Into<String>, minutes: u32) -> Self {
        let options = TravelOptions { max_minutes: minutes, ..TravelOptions::default() };
        Self {
            from: from.into(),
            at: Time::default(),
            options,
            restrictions: Restrictions::default(),
        }
    }

    /// The same query at another time.
    #[must_use]
    pub fn at(self, at: Time) -> Self {
        Self { at, ..self }
    }

    /// The same query within other restrictions.
    #[must_use]
    pub fn within(self, restrictions: Restrictions) -> Self {
        Self { restrictions, ..self }
    }

    /// The same query with other options.
    #[must_use]
    pub fn with(self, options: TravelOptions) -> Self {
        Self { options, ..self }
    }
}

/// A request for the travel times from each of some places to each of some others.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MatrixQuery {
    /// Places, each as [`crate::PlanQuery::from`] is.
    pub from: Vec<String>,
    /// As `from`.
    pub to: Vec<String>,
    /// The departure.
    pub at: Time,
    /// How to search.
    pub options: TravelOptions,
    /// What not to use.
    pub restrictions: Restrictions,
}

impl MatrixQuery {
    /// Leaving now.
    pub fn new(
        from: impl IntoIterator<Item = impl Into<String>>,
        to: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        Self {
            from: from.into_iter().map(Into::into).collect(),
            to: to.into_iter().map(Into::into).collect(),
            at: Time::default(),
            options: TravelOptions::default(),
            restrictions: Restrictions::default(),
        }
    }

    /// The same query at another time.
    #[must_use]
    pub fn at(self, at: Time) -> Self {
        Self { at, ..self }
    }

    /// The same query within other restrictions.
    #[must_use]
    pub fn within(self, restrictions: Restrictions) -> Self {
        Self { restrictions, ..self }
    }

    /// The same query with other options.
    #[must_use]
    pub fn with(self, options: TravelOptions) -> Self {
        Self { options, ..self }
    }
}

/// The flags of `elbowroom reach` and `matrix`. Start from the default, and set the fields that differ.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct TravelOptions {
    /// What takes longer is out of reach: 120 by default.
    pub max_minutes: u32,
    /// Leave in each of this many minutes from the query's time, and take the median: of two, the
    /// shorter. 0, the default, is the same as 1.
    pub window_minutes: u32,
    /// No limit by default.
    pub max_transfers: Option<u32>,
    /// As [`crate::PlanOptions::change_seconds`].
    pub change_seconds: Option<u32>,
    /// A search that takes longer ends in [`crate::ErrorKind::TimeLimit`]. No limit by default.
    pub time_limit: Option<Duration>,
}

impl Default for TravelOptions {
    fn default() -> Self {
        Self {
            max_minutes: 120,
            window_minutes: 0,
            max_transfers: None,
            change_seconds: None,
            time_limit: None,
        }
    }
}

impl TravelOptions {
    /// Refuses times of more than a day. Every search calls it.
    pub fn validate(&self) -> Result<()> {
        check_times([
            ("the time to change", self.change_seconds.unwrap_or(0), DAY as u32, "seconds"),
            ("the window", self.window_minutes, DAY as u32 / 60, "minutes"),
            ("the longest time", self.max_minutes, DAY as u32 / 60, "minutes"),
        ])
    }
}
