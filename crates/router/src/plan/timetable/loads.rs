//! How full each trip is expected to be, and the degree of each ride on it.

use std::ops::Range;
use std::sync::Arc;

use elbowroom_model::{Aggregate, DayType, Degree, Degrees, Estimate, Forecast, TripIx};
use rustc_hash::FxHashMap;

use super::run::ScheduledRun;
use crate::shared::jagged::Jagged;

/// The forecast of one day type.
pub(crate) struct Loads {
    forecast: Arc<Forecast>,
    /// By trip: the degree of a ride over each single hop.
    hop_degrees: Jagged<Degree>,
}

impl Loads {
    pub(crate) fn new(forecast: Arc<Forecast>, degrees: &Degrees) -> Self {
        let hop_degrees = Jagged::new(
            forecast
                .trips
                .iter()
                .map(|hops| hops.iter().map(|hop| degrees.line_degree(hop.occupancy))),
        );
        Self { forecast, hop_degrees }
    }

    pub(crate) fn hops(&self, trip: TripIx) -> &[Estimate] {
        self.forecast.hops(trip)
    }
}

/// The forecasts of the day types that a schedule's runs have.
#[derive(Default)]
pub(crate) struct LoadsByDay([Option<Arc<Loads>>; 3]);

impl LoadsByDay {
    pub(crate) fn insert(&mut self, day_type: DayType, loads: &Arc<Loads>) {
        self.0[day_type as usize].get_or_insert_with(|| Arc::clone(loads));
    }

    /// The hops of a run, in the order of travel.
    pub(crate) fn estimates(&self, run: &ScheduledRun) -> &[Estimate] {
        self.of(run).map_or(&[], |loads| loads.hops(run.trip))
    }

    #[inline]
    fn of(&self, run: &ScheduledRun) -> Option<&Loads> {
        self.0[run.day_type as usize].as_deref()
    }
}

/// The degrees of rides, worked out as one query asks for them.
pub(crate) struct RideDegrees<'a> {
    degrees: &'a Degrees,
    loads: &'a LoadsByDay,
    /// By the position boarded at, the degree of the ride to each later position.
    tables: FxHashMap<(DayType, TripIx), Jagged<Degree>>,
}

impl<'a> RideDegrees<'a> {
    pub(crate) fn new(degrees: &'a Degrees, loads: &'a LoadsByDay) -> Self {
        Self { degrees, loads, tables: FxHashMap::default() }
    }

    /// The degree of each hop of a run, if that of a ride is the least among its hops. That holds
    /// for `max` alone: under the other aggregators a ride can get better as it gets longer.
    #[inline]
    pub(crate) fn bottlenecks(&self, run: &ScheduledRun) -> Option<&'a [Degree]> {
        let loads = self.loads.of(run)?;
        (self.degrees.aggregate == Aggregate::Max).then(|| &loads.hop_degrees[run.trip.0])
    }

    /// Eqs. 8 to 10 for the ride over some hops of a run.
    pub(crate) fn of_ride(&mut self, run: &ScheduledRun, hops: Range<usize>) -> Degree {
        let degrees = self.degrees;
        let estimates = self.loads.estimates(run);
        let table = self.tables.entry((run.day_type, run.trip)).or_insert_with(|| {
            let occupancies: Vec<f64> = estimates.iter().map(|hop| hop.occupancy).collect();
            Jagged::new((0..occupancies.len()).map(|from| {
                degrees.densities(&occupancies[from..]).map(|density| degrees.line_degree(density))
            }))
        });
        table[hops.start as u32][hops.len() - 1]
    }
}
