//! The vehicles that would do for one stage of a journey, in the new timetable.

use std::cmp::Ordering;

use elbowroom_model::{Gait, HOUR, LatLon, Result, StopIndex, StopIx, StreetWalks, Streets, Walks};
use elbowroom_store::tables::read_streets;
use elbowroom_store::{Rules, Snapshot};

use super::pairing::{Change, Pairing};
use super::service::{DayTripIx, Ride, Service};

/// A rider who finds no vehicle for this long looks for another way.
pub(super) const LONGEST_WAIT: i32 = 90 * 60;
/// Rather than squeeze onto a vehicle that is over capacity, a rider arrives up to this much later.
pub(super) const RELIEF: i32 = 10 * 60;
/// With no later vehicle, a rider sets out up to this much earlier.
const MOST_EARLIER: i32 = HOUR;

/// An old stop, which the new feed may lack.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub stop: Option<StopIx>,
    pub position: Option<LatLon>,
}

/// A ride that is wanted.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub ends: [Place; 2],
    /// From the end of the stage before, or from the journey's start, until the rider is ready.
    pub seconds_before: i32,
    pub riders: f64,
    pub is_first: bool,
    /// `None` for a stage of a detour.
    pub habit: Option<Habit>,
}

/// What the rider did on the day.
#[derive(Clone, Copy)]
pub(super) struct Habit {
    /// What their trip has become.
    pub trip: Option<DayTripIx>,
    pub wanted: i32,
    pub departure: i32,
    pub arrival: i32,
    pub was_over_capacity: bool,
    pub was_left_behind: bool,
}

impl Stage {
    /// Whether a full vehicle is to blame for taking `way`. One that is new, and leaves the rider
    /// to their old trip, has cost them nothing.
    pub(super) fn is_left_behind(&self, way: &Way, is_first_choice: bool) -> bool {
        !is_first_choice
            && self.habit.is_none_or(|habit| match way.arrival().cmp(&habit.arrival) {
                Ordering::Less => false,
                Ordering::Equal => habit.was_left_behind,
                Ordering::Greater => true,
            })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Way {
    pub ride: Ride,
    /// Seconds on foot, before the ride and after it.
    pub walks: [i32; 2],
}

impl Way {
    pub(super) fn arrival(&self) -> i32 {
        self.ride.arrival + self.walks[1]
    }
}

pub(super) struct Choices<'a> {
    pub new: &'a Service<'a>,
    pub pairing: &'a Pairing,
    pub rules: &'a Rules,
    pub walks: Walks,
    index: StopIndex,
}

impl<'a> Choices<'a> {
    pub(super) fn new(
        snapshot: &'a Snapshot,
        new: &'a Service,
        pairing: &'a Pairing,
    ) -> Result<Self> {
        let rules = snapshot.rules();
        let streets = read_streets(snapshot)?;
        let on_streets = match streets.segments.is_empty() {
            true => StreetWalks::default(),
            false => StreetWalks::new(
                &Streets::new(streets),
                new.network,
                rules.walking.radius_metres,
                Gait::OnFoot,
            ),
        };
        let walks = Walks::on_streets(new.network, &rules.walking, &on_streets);
        Ok(Self { new, pairing, rules, walks, index: StopIndex::new(&new.network.stops) })
    }

    /// The rider's own trip, if it still suits them: they can catch it, and nothing that has
    /// changed in their favour gets them there sooner, or relieves them of an overload.
    pub(super) fn own_trip(&self, stage: &Stage, ready: i32) -> Option<Ride> {
        let habit = stage.habit?;
        let ends = [stage.ends[0].stop?, stage.ends[1].stop?];
        let own = self
            .ride_on(habit.trip?, ends, habit.departure)
            .filter(|own| (ready..=ready + LONGEST_WAIT).contains(&own.departure))?;
        // What would have been better on the day too was full, or not to the rider's liking.
        let was_passed_over = |other: &Ride| {
            self.pairing.changes[other.trip] == Change::Kept
                && other.departure >= habit.wanted
                && other.arrival <= habit.arrival
        };
        let is_sooner = |other: &Ride| other.arrival < own.arrival && !was_passed_over(other);
        let is_relief = |other: &Ride| {
            habit.was_over_capacity
                && self.pairing.changes[other.trip] != Change::Kept
                && other.arrival <= own.arrival + RELIEF
        };
        let rides = self.new.rides(ends, ready..=own.arrival + RELIEF);
        let mut others = rides.filter(|other| other.trip != own.trip);
        (!others.any(|other| is_sooner(&other) || is_relief(&other))).then_some(own)
    }

    /// Riders do get on and off where the feed says that they cannot, so this does not ask.
    fn ride_on(&self, trip: DayTripIx, [from, to]: [StopIx; 2], near: i32) -> Option<Ride> {
        let calls = &self.new.trips[trip].pattern.stops;
        let rides = (0..calls.len()).filter(|&at| calls[at].stop == from).filter_map(|start| {
            Some(self.new.ride(
                trip,
                start,
                (start + 1..calls.len()).find(|&at| calls[at].stop == to)?,
            ))
        });
        rides.min_by_key(|ride| (ride.departure - near).abs())
    }

    /// The best first: from the same stops, or else from those nearby, or else by setting out earlier.
    pub(super) fn ways(&self, stage: &Stage, ready: i32) -> Vec<Way> {
        let same_stops = stage.ends.map(|place| Vec::from_iter(place.stop.map(|stop| (stop, 0))));
        let mut ways = self.between(&same_stops, ready, LONGEST_WAIT);
        if ways.is_empty() {
            ways = self.between(&stage.ends.map(|place| self.near(place)), ready, LONGEST_WAIT);
        }
        // A minute on foot weighs as two on board.
        ways.sort_by_key(|way| (way.arrival() + way.walks[0] + way.walks[1], way.ride.trip));
        if let Some(ride) = self.own_trip(stage, ready) {
            ways.retain(|way| way.ride.trip != ride.trip);
            ways.insert(0, Way { ride, walks: [0; 2] });
        }
        if ways.is_empty() && stage.is_first {
            ways = self.between(&same_stops, ready - MOST_EARLIER, MOST_EARLIER);
            ways.sort_by_key(|way| (-way.ride.departure, way.ride.trip));
        }
        ways
    }

    fn between(
        &self,
        [origins, destinations]: &[Vec<(StopIx, i32)>; 2],
        ready: i32,
        wait: i32,
    ) -> Vec<Way> {
        let mut ways = Vec::new();
        for &(from, before) in origins {
            for &(to, after) in destinations {
                let rides = self.new.rides([from, to], ready + before..=ready + wait);
                ways.extend(rides.map(|ride| Way { ride, walks: [before, after] }));
            }
        }
        ways
    }

    /// The place and the stops within a walk of it, with the seconds on foot.
    fn near(&self, place: Place) -> Vec<(StopIx, i32)> {
        let walking = &self.rules.walking;
        let metres = match (place.stop, place.position) {
            (Some(stop), _) => {
                let walks =
                    self.walks.stops[stop.index()].iter().map(|walk| (walk.to, walk.metres));
                walks.chain([(stop, 0.0)]).collect()
            }
            (None, Some(position)) => self.index.within(position, walking.radius_metres),
            (None, None) => Vec::new(),
        };
        metres
            .into_iter()
            .map(|(stop, metres)| (stop, (metres / walking.metres_per_second) as i32))
            .collect()
    }
}
