//! Which stop and which trip of the new timetable each old one has become.

use std::hash::Hash;

use elbowroom_model::{StopIx, bare_id};
use rustc_hash::FxHashMap;

use crate::schedule::{DayTrip, DayTripIx, Schedule};

/// What an edit did to a trip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TripChange {
    Kept,
    Added,
    Cut,
    /// It calls at the same stops, at other times.
    Moved,
    /// It calls at other stops.
    Rerouted,
}

impl TripChange {
    pub fn name(self) -> &'static str {
        match self {
            Self::Kept => "kept",
            Self::Added => "added",
            Self::Cut => "cut",
            Self::Moved => "moved",
            Self::Rerouted => "rerouted",
        }
    }
}

pub(crate) struct Pairing {
    /// By old stop.
    new_stops: Vec<Option<StopIx>>,
    /// By old trip.
    new_trips: Vec<Option<DayTripIx>>,
    /// By new trip.
    old_trips: Vec<Option<DayTripIx>>,
    /// By new trip.
    changes: Vec<TripChange>,
}

impl Pairing {
    pub(crate) fn new(old: &Schedule, new: &Schedule) -> Self {
        let mut pairing = Self {
            new_stops: pair_stops(old, new),
            new_trips: vec![None; old.trips.len()],
            old_trips: vec![None; new.trips.len()],
            changes: vec![TripChange::Added; new.trips.len()],
        };
        pairing.pair_trips(old, new, |trip| Some((trip_id(trip), line_name(trip), trip.start)));
        // A new feed may renumber every trip.
        pairing.pair_trips(old, new, |trip| Some((line_name(trip), trip.first_stop, trip.start)));
        // A moved trip is known by its id, unless it shares that with a frequency's other departures.
        pairing.pair_trips(old, new, |trip| {
            (!trip.trip.from_frequency)
                .then(|| (trip_id(trip), line_name(trip), trip.starts_in_service_day()))
        });
        pairing
    }

    pub(crate) fn new_stop(&self, old: StopIx) -> Option<StopIx> {
        self.new_stops[old.index()]
    }

    pub(crate) fn stops_kept(&self) -> usize {
        self.new_stops.iter().flatten().count()
    }

    /// `None` if the trip is cut.
    pub(crate) fn new_trip(&self, old: DayTripIx) -> Option<DayTripIx> {
        self.new_trips[old.index()]
    }

    /// `None` if the trip is added.
    pub(crate) fn old_trip(&self, new: DayTripIx) -> Option<DayTripIx> {
        self.old_trips[new.index()]
    }

    pub(crate) fn change(&self, new: DayTripIx) -> TripChange {
        self.changes[new.index()]
    }

    /// Pairs the trips that have no partner yet and the same key, in their order.
    fn pair_trips<'a, K: Hash + Eq>(
        &mut self,
        old: &Schedule<'a>,
        new: &Schedule<'a>,
        key: impl Fn(&DayTrip<'a>) -> Option<K>,
    ) {
        let mut unpaired: FxHashMap<K, Vec<DayTripIx>> = FxHashMap::default();
        for (index, trip) in new.indexed_trips().rev() {
            if self.old_trip(index).is_none()
                && let Some(key) = key(trip)
            {
                unpaired.entry(key).or_default().push(index);
            }
        }
        for (index, trip) in old.indexed_trips() {
            if self.new_trip(index).is_none()
                && let Some(partner) = key(trip).and_then(|key| unpaired.get_mut(&key)?.pop())
            {
                self.new_trips[index.index()] = Some(partner);
                self.old_trips[partner.index()] = Some(index);
                self.changes[partner.index()] = self.difference(trip, &new[partner]);
            }
        }
    }

    fn difference(&self, old: &DayTrip, new: &DayTrip) -> TripChange {
        let old_stops = old.pattern.stops.iter().map(|call| self.new_stop(call.stop));
        let times = |trip: &DayTrip, at| (trip.arrival(at), trip.departure(at));
        if !old_stops.eq(new.pattern.stops.iter().map(|call| Some(call.stop))) {
            TripChange::Rerouted
        } else if (0..old.pattern.stops.len()).any(|at| times(old, at) != times(new, at)) {
            TripChange::Moved
        } else {
            TripChange::Kept
        }
    }
}

fn trip_id<'a>(trip: &DayTrip<'a>) -> &'a str {
    bare_id(&trip.line.feed, &trip.trip.id)
}

fn line_name<'a>(trip: &DayTrip<'a>) -> &'a str {
    &trip.line.name
}

/// By id. A new id also matches without its feed's name, in case the feeds had no names on the day.
fn pair_stops(old: &Schedule, new: &Schedule) -> Vec<Option<StopIx>> {
    let new_stops = || new.network.stops.iter().zip((0..).map(StopIx));
    let bare = new_stops().map(|(stop, index)| (stop.bare_id(), index));
    let by_id: FxHashMap<&str, StopIx> =
        bare.chain(new_stops().map(|(stop, index)| (stop.id.as_str(), index))).collect();
    old.network.stops.iter().map(|stop| by_id.get(stop.id.as_str()).copied()).collect()
}
