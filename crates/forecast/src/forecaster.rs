//! What forecasts are made for: today's network and timetable, and the user's settings.

use std::ops::Range;

use chrono::NaiveDate;
use elbowroom_model::{
    Calendar, CrowdingLevels, DayType, Network, PatternIx, Service, Timetable, Trip,
};

use crate::hops::Hops;
use crate::parameters::Parameters;
use crate::service::own_day_types;

/// What the user has set.
pub struct Settings {
    pub window_days: u32,
    /// For a line with no loads. Without it, such a line is like the others.
    pub assumed_occupancy: Option<f64>,
    pub crowding_levels: CrowdingLevels,
    /// By line: the capacity of its vehicles, for as long as none was seen.
    pub capacities: Vec<f64>,
}

/// It never changes, so many threads may digest days with one.
pub struct Forecaster<'a> {
    pub(crate) network: &'a Network,
    pub(crate) timetable: Option<&'a Timetable>,
    pub(crate) calendar: &'a Calendar,
    pub(crate) settings: Settings,
    pub(crate) parameters: &'a Parameters,
    pub(crate) hops: Hops,
    /// Earlier dates have another version of the feed, whatever this one's calendars say.
    pub(crate) first_date: NaiveDate,
    /// By service, then day type: whether its trips have a forecast.
    day_types: Vec<[bool; 3]>,
    /// By service: its first and last date, if it has any.
    spans: Vec<Option<(NaiveDate, NaiveDate)>>,
}

impl<'a> Forecaster<'a> {
    pub fn new(
        network: &'a Network,
        timetable: Option<&'a Timetable>,
        calendar: &'a Calendar,
        settings: Settings,
        parameters: &'a Parameters,
    ) -> Self {
        let services = timetable.map_or(&[][..], |timetable| &timetable.services);
        let day_types = services.iter().map(|service| own_day_types(service, calendar, parameters));
        Self {
            network,
            timetable,
            calendar,
            settings,
            parameters,
            hops: Hops::new(network),
            first_date: NaiveDate::MIN,
            day_types: day_types.collect(),
            spans: services.iter().map(span).collect(),
        }
    }

    /// For a version of the feed that serves only from a later date.
    pub fn serving_from(self, date: Option<NaiveDate>) -> Self {
        Self { first_date: date.unwrap_or(NaiveDate::MIN), ..self }
    }

    pub(crate) fn is_meant_for(&self, trip: &Trip, day_type: DayType) -> bool {
        self.day_types[trip.service.index()][day_type as usize]
    }

    /// Whether a trip first runs only once another has run for the last time.
    pub(crate) fn comes_after(&self, trip: &Trip, other: &Trip) -> bool {
        let spans = self.spans[trip.service.index()].zip(self.spans[other.service.index()]);
        spans.is_some_and(|((first, _), (_, last))| first > last)
    }

    /// The timetable's trips, in its order. There are none without one.
    pub(crate) fn trips(&self) -> &'a [Trip] {
        self.timetable.map_or(&[], |timetable| &timetable.trips)
    }

    /// The indexes of a pattern's trips, which are in the order of their starts.
    pub(crate) fn trips_of(&self, pattern: PatternIx) -> Range<usize> {
        let trips = self.trips();
        trips.partition_point(|trip| trip.pattern < pattern)
            ..trips.partition_point(|trip| trip.pattern <= pattern)
    }

    /// When a trip is due to leave a position, counted as its start is.
    pub(crate) fn due(&self, trip: &Trip, position: usize) -> i32 {
        let timing = self.timetable.map(|timetable| &timetable.timings[trip.timing]);
        trip.start + timing.map_or(0, |times| times[position].departure)
    }
}

fn span(service: &Service) -> Option<(NaiveDate, NaiveDate)> {
    let regular = (service.weekdays != 0).then_some([service.first, service.last]);
    let dates = regular.into_iter().flatten().chain(service.added.iter().copied());
    dates.clone().min().zip(dates.max())
}
