//! Today's id of a trip that an earlier feed named otherwise.

use elbowroom_model::{DAY, DayType, Network, Timetable};
use rustc_hash::{FxHashMap, FxHashSet};

/// Many agencies give their trips new ids with each feed.
#[derive(Default)]
pub(crate) struct RenamedTrips<'a> {
    ids: FxHashSet<&'a str>,
    /// By pattern, and then by time of day and day type.
    by_pattern: FxHashMap<&'a str, FxHashMap<(i32, DayType), &'a str>>,
}

impl<'a> RenamedTrips<'a> {
    /// `day_types` tells for each service which types of day it is meant for.
    pub(crate) fn new(
        network: &'a Network,
        timetable: &'a Timetable,
        day_types: &[[bool; 3]],
    ) -> Self {
        let mut renamed = Self::default();
        for trip in &timetable.trips {
            renamed.ids.insert(&trip.id);
            let pattern = network.patterns[trip.pattern].id.as_str();
            for day_type in DayType::ALL
                .into_iter()
                .filter(|&day_type| day_types[trip.service.index()][day_type as usize])
            {
                renamed
                    .by_pattern
                    .entry(pattern)
                    .or_default()
                    .entry((trip.start % DAY, day_type))
                    .or_insert(&trip.id);
            }
        }
        renamed
    }

    pub(super) fn id_today<'t>(
        &'t self,
        id: &'t str,
        pattern: &str,
        departure: i32,
        day_type: DayType,
    ) -> &'t str {
        if self.ids.contains(id) {
            return id;
        }
        let Some(by_departure) = self.by_pattern.get(pattern) else { return id };
        by_departure.get(&(departure.rem_euclid(DAY), day_type)).copied().unwrap_or(id)
    }
}
