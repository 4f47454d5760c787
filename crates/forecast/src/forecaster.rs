//! What forecasts are made for: today's network and timetable, and the user's settings.

use elbowroom_model::{Calendar, DayType, Network, Timetable, Trip};

use crate::hops::Hops;
use crate::parameters::Parameters;
use crate::service::own_day_types;

/// It never changes, so many threads may digest days with one.
pub struct Forecaster<'a> {
    pub(crate) network: &'a Network,
    pub(crate) timetable: Option<&'a Timetable>,
    pub(crate) calendar: &'a Calendar,
    pub(crate) assumed_occupancy: f64,
    pub(crate) parameters: &'a Parameters,
    pub(crate) hops: Hops,
    /// By service, then day type: whether its trips have a forecast.
    day_types: Vec<[bool; 3]>,
}

impl<'a> Forecaster<'a> {
    /// `assumed_occupancy` is for the hops of which neither the loads nor the network tell anything.
    pub fn new(
        network: &'a Network,
        timetable: Option<&'a Timetable>,
        calendar: &'a Calendar,
        assumed_occupancy: f64,
        parameters: &'a Parameters,
    ) -> Self {
        let services = timetable.iter().flat_map(|timetable| &timetable.services);
        Self {
            network,
            timetable,
            calendar,
            assumed_occupancy,
            parameters,
            hops: Hops::new(network),
            day_types: services
                .map(|service| own_day_types(service, calendar, parameters))
                .collect(),
        }
    }

    pub(crate) fn is_meant_for(&self, trip: &Trip, day_type: DayType) -> bool {
        self.day_types[trip.service.index()][day_type as usize]
    }
}
