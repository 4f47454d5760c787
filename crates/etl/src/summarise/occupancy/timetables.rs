//! What each version of the feed ran on its stored working days, from which unnamed seasons show.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_forecast::Timetables;
use elbowroom_infer::City;
use elbowroom_model::{Calendar, DayType};

use crate::state::State;

/// By the digest of each network that ran since a date: all of its working days. Those of a network
/// that has ended stay the same from night to night.
pub(super) fn working_days<'a>(
    state: &'a State,
    calendar: &Calendar,
    since: NaiveDate,
) -> BTreeMap<&'a str, Vec<NaiveDate>> {
    let mut networks: BTreeMap<&str, Vec<NaiveDate>> = BTreeMap::new();
    for (date, day) in state.real_days() {
        if calendar.day_type(date) == DayType::Weekday {
            networks.entry(&day.network).or_default().push(date);
        }
    }
    networks.retain(|_, dates| dates.last().is_some_and(|&last| last >= since));
    networks
}

pub(super) fn timetables_of(city: &City, dates: &[NaiveDate]) -> Timetables {
    let timetable = city.timetable.as_ref();
    timetable.map(|timetable| Timetables::new(&city.network, timetable, dates)).unwrap_or_default()
}
