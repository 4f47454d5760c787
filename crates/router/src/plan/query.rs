//! What is asked of the planner.

use std::time::Duration;

use elbowroom_model::DAY;

use crate::{Error, Restrictions, Result, Time};

/// A journey ends within this many seconds of the query's time, or of the end of its window.
pub(super) const HORIZON: i32 = DAY;

const MOST_COST: f64 = 1e6;

/// A request for journeys on the timetable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PlanQuery {
    /// A stop id, a stop name in any letter case with or without accents, a stop code, or `lat,lon`.
    pub from: String,
    /// As `from`.
    pub to: String,
    /// The earliest departure; with [`PlanOptions::arrive_by`], the latest arrival.
    pub at: Time,
    /// How to search.
    pub options: PlanOptions,
    /// What not to use.
    pub restrictions: Restrictions,
}

impl PlanQuery {
    /// The journeys that leave from now on.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            at: Time::default(),
            options: PlanOptions::default(),
            restrictions: Restrictions::default(),
        }
    }

    /// The same query at another time.
    #[must_use]
    pub fn at(mut self, at: Time) -> Self {
        self.at = at;
        self
    }

    /// The same query within other restrictions.
    #[must_use]
    pub fn within(self, restrictions: Restrictions) -> Self {
        Self { restrictions, ..self }
    }

    /// The same query with other options.
    #[must_use]
    pub fn with(mut self, options: PlanOptions) -> Self {
        self.options = options;
        self
    }
}

/// The flags of `elbowroom plan`. Start from the default, and set the fields that differ.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PlanOptions {
    /// Arrive by the query's time. A late departure then takes the place of an early arrival, in
    /// the criteria and in the other options.
    pub arrive_by: bool,
    /// No limit by default. Staying seated is no transfer.
    pub max_transfers: Option<u32>,
    /// The least time between two vehicles, also at one stop, but not before the first. By
    /// default 60, and 0 at the feed's timed transfers.
    pub change_seconds: Option<u32>,
    /// Answer for every departure in this many minutes from the query's time: 0 by default.
    pub window_minutes: u32,
    /// How much later than the fastest with no more transfers a roomier journey may arrive: 30 by
    /// default.
    pub max_wait_minutes: u32,
    /// Weigh time and transfers only. Journeys still report their crowding.
    pub ignore_crowding: bool,
    /// The minutes that degree 1 is worth against degree 0. With it, the answer's `shortlist` is
    /// the four cheapest of the journeys that a rider would tell apart. It never changes `journeys`.
    pub comfort_cost: Option<f64>,
    /// A search that takes longer ends in [`crate::ErrorKind::TimeLimit`]. No limit by default.
    pub time_limit: Option<Duration>,
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self {
            arrive_by: false,
            max_transfers: None,
            change_seconds: None,
            window_minutes: 0,
            max_wait_minutes: 30,
            ignore_crowding: false,
            comfort_cost: None,
            time_limit: None,
        }
    }
}

impl PlanOptions {
    /// Refuses times of more than a day, and a cost outside 0 to 1,000,000. Every search calls it.
    pub fn validate(&self) -> Result<()> {
        if let Some(cost) = self.comfort_cost.filter(|cost| !(0.0..=MOST_COST).contains(cost)) {
            return Err(Error::bad_query(format!(
                "the comfort cost must be a number from 0 to {MOST_COST}, not {cost:?}"
            )));
        }
        check_times([
            ("the time to change", self.change_seconds.unwrap_or(0), DAY as u32, "seconds"),
            ("the window", self.window_minutes, DAY as u32 / 60, "minutes"),
            ("the longest wait", self.max_wait_minutes, DAY as u32 / 60, "minutes"),
        ])
    }
}

/// Each is a name, a value, the most that it may be, and a unit.
pub(super) fn check_times(times: [(&str, u32, u32, &str); 3]) -> Result<()> {
    match times.into_iter().find(|(_, value, most, _)| value > most) {
        Some((name, value, most, unit)) => {
            Err(Error::bad_query(format!("{name} must be from 0 to {most} {unit}, not {value}")))
        }
        None => Ok(()),
    }
}
