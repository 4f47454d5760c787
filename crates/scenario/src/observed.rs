//! A day's runs, loads and journeys, put on the trips of the timetable that it ran on.

use elbowroom_model::{Error, HOUR, LineIx, PatternIx, Result, StopIx};
use rustc_hash::FxHashMap;

use crate::capacities::{Capacities, Fleet};
use crate::journeys::{Journeys, MOST_STOPS, TakenRide, Wait};
use crate::loads::TripLoads;
use crate::schedule::{DayTripIx, Schedule};

/// A leg on a run that matched no trip is put on the nearest trip, within this many seconds.
const NEAREST_TRIP: i32 = HOUR;

/// What is known of a day so far. Times are seconds from the service date's midnight.
pub struct ObservedDay<'a> {
    pub(crate) schedule: Schedule<'a>,
    pub(crate) loads: TripLoads,
    pub(crate) capacities: Capacities,
    pub(crate) journeys: Journeys,
    /// The riders of all journeys.
    pub(crate) riders: f64,
    /// The riders of the journeys that fit no trip.
    pub(crate) unplaced_riders: f64,
    /// The departures of a frequency share their id, and so does a trip on two dates.
    trips_by_id: FxHashMap<&'a str, Vec<DayTripIx>>,
    lines_by_id: FxHashMap<&'a str, LineIx>,
}

/// One drive of a vehicle.
#[derive(Debug, Clone, Copy)]
pub struct ObservedRun<'a> {
    pub line_id: &'a str,
    /// The id and the scheduled start of the trip that it matched, if any.
    pub trip: Option<(&'a str, i32)>,
    pub boardings: f64,
    pub capacity: f64,
}

/// One ride on one vehicle.
#[derive(Debug, Clone, Copy)]
pub struct ObservedLeg {
    pub pattern: PatternIx,
    /// What [`ObservedDay::add_run`] gave for its run.
    pub trip: Option<DayTripIx>,
    pub board_stop: StopIx,
    /// The boarding is at the first call at `board_stop` from this position on. 0 if it is not known.
    pub board_position: usize,
    pub board_time: i32,
    pub alight_stop: Option<StopIx>,
    pub riders: f64,
}

impl<'a> ObservedDay<'a> {
    /// A day with no runs and no riders yet.
    pub fn new(schedule: Schedule<'a>, fleet: Fleet) -> Result<Self> {
        let mut trips_by_id: FxHashMap<&str, Vec<DayTripIx>> = FxHashMap::default();
        for (index, trip) in schedule.indexed_trips() {
            if trip.pattern.stops.len() > MOST_STOPS {
                let id = &trip.trip.id;
                return Err(Error::new(format!("trip {id} has more than {MOST_STOPS} stops")));
            }
            trips_by_id.entry(&trip.trip.id).or_default().push(index);
        }
        let line_ids = schedule.network.lines.iter().map(|line| line.id.as_str());
        Ok(Self {
            lines_by_id: line_ids.zip((0..).map(LineIx)).collect(),
            loads: TripLoads::empty(&schedule),
            capacities: Capacities::new(fleet),
            journeys: Journeys::default(),
            riders: 0.0,
            unplaced_riders: 0.0,
            trips_by_id,
            schedule,
        })
    }

    /// Gives the run's trip, by which its loads and legs are added.
    pub fn add_run(&mut self, run: ObservedRun) -> Option<DayTripIx> {
        let trip = run.trip.and_then(|(id, start)| {
            let trips = self.trips_by_id.get(id)?.iter().copied();
            trips.min_by_key(|&trip| (self.schedule[trip].start - start).abs())
        });
        self.capacities.add_run(self.lines_by_id.get(run.line_id).copied(), trip, run.capacity);
        self.loads.boardings[trip?.index()] += run.boardings;
        trip
    }

    /// The riders on board as a run left a position. Nobody leaves the last one.
    pub fn add_load(&mut self, trip: DayTripIx, position: usize, load: f64) {
        if let Some(hop) = self.loads.hops[trip.index()].get_mut(position) {
            *hop += load;
        }
    }

    /// Makes room for this many more legs, so that a large day is not copied as it grows.
    pub fn reserve_legs(&mut self, legs: usize) {
        self.journeys.reserve(legs);
    }

    /// `legs` are in order of time. Those that fit no trip are left out.
    pub fn add_journey(&mut self, riders: f64, legs: impl IntoIterator<Item = ObservedLeg>) {
        let rides = legs.into_iter().filter_map(|leg| place_on_trip(&self.schedule, leg));
        self.riders += riders;
        if !self.journeys.push(riders, rides) {
            self.unplaced_riders += riders;
        }
    }
}

fn place_on_trip(schedule: &Schedule, leg: ObservedLeg) -> Option<TakenRide> {
    let pattern = &schedule.network.patterns[leg.pattern];
    let call_at = |stop: StopIx, first: usize| {
        (first..pattern.stops.len()).find(|&at| pattern.stops[at].stop == stop)
    };
    let from = call_at(leg.board_stop, leg.board_position).filter(|&from| from < pattern.hops())?;
    // A ride that ended on the vehicle's next run is taken to the end of this one.
    let to = leg.alight_stop.and_then(|stop| call_at(stop, from + 1)).unwrap_or(pattern.hops());
    let own_trip = leg.trip.filter(|&trip| schedule[trip].trip.pattern == leg.pattern);
    let nearest_trip = || {
        let times = leg.board_time - NEAREST_TRIP..=leg.board_time + NEAREST_TRIP;
        schedule
            .trips_leaving(leg.pattern, from, times)
            .min_by_key(|&trip| (schedule[trip].departure(from) - leg.board_time).abs())
    };
    Some(TakenRide {
        ride: schedule.ride(own_trip.or_else(nearest_trip)?, from, to),
        riders: leg.riders,
        is_in_loads: own_trip.is_some(),
        wait: Wait::default(),
    })
}
