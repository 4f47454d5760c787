//! Which stored loads are whole enough to forecast from, or to check a method on.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use elbowroom_model::Network;
use elbowroom_model::lineage::Lineage;
use elbowroom_store::DayReport;
use elbowroom_store::like_days::sound_days;

use crate::state::State;

pub(crate) struct Wholeness {
    sound: BTreeSet<NaiveDate>,
}

impl Wholeness {
    /// A day type with no sound day is better forecast from the other types than from a stub.
    pub(crate) fn new(state: &State) -> Self {
        let days = sound_days(state.real_days().map(|(_, day)| &day.report).collect());
        Self { sound: days.iter().map(|day| day.date).collect() }
    }

    /// Whether the runs of a date have all their riders, but for single lines'.
    pub(crate) fn has_day(&self, date: NaiveDate) -> bool {
        self.sound.contains(&date)
    }
}

/// The ids of the lines whose runs lack riders on a day that is otherwise sound.
pub(super) fn short_lines(day: &DayReport) -> BTreeSet<&str> {
    let gaps = day.gaps.iter().filter(|gap| !gap.has_sound_runs);
    gaps.flat_map(|gap| gap.lines.iter().flatten()).map(String::as_str).collect()
}

/// The ids that some lines of one network have in another.
pub(super) fn ids_in<'a>(
    now: &'a Network,
    then: &Network,
    ids: &BTreeSet<&str>,
) -> BTreeSet<&'a str> {
    let lines = then.lines.iter().zip(Lineage::between(then, now).lines);
    let heirs = lines.filter(|(line, _)| ids.contains(&*line.id)).filter_map(|(_, heir)| heir);
    heirs.map(|heir| &*now.lines[heir].id).collect()
}
