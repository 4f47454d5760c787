//! Which stored loads are whole enough to forecast from, or to check a method on.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use elbowroom_model::{Calendar, Line};

use super::stubs;
use crate::state::State;

pub(crate) struct Wholeness {
    stubs: BTreeSet<NaiveDate>,
}

impl Wholeness {
    pub(crate) fn new(state: &State, calendar: &Calendar) -> Self {
        Self { stubs: stubs::find(state, calendar) }
    }

    /// Whether any line's data of a date is whole.
    pub(crate) fn has_day(&self, date: NaiveDate) -> bool {
        !self.stubs.contains(&date)
    }

    /// The line is of the network that is forecast, which need not be the one that the day ran on.
    pub(crate) fn has_line(&self, date: NaiveDate, _line: &Line) -> bool {
        self.has_day(date)
    }
}
