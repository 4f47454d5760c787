//! Which stop and which trip of the new timetable each old one has become.

use elbowroom_model::{StopIx, bare_id};
use rustc_hash::FxHashMap;

use super::service::{DayTrip, DayTripIx, Service};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Change {
    Kept,
    Added,
    Cut,
    /// It calls at the same stops, at other times.
    Moved,
    Rerouted,
}

impl Change {
    pub(super) fn name(self) -> &'static str {
        ["kept", "added", "cut", "moved", "rerouted"][self as usize]
    }
}

pub(super) struct Pairing {
    /// By old stop.
    pub stops: Vec<Option<StopIx>>,
    /// By old trip.
    pub successors: Vec<Option<DayTripIx>>,
    /// By new trip.
    pub predecessors: Vec<Option<DayTripIx>>,
    pub changes: Vec<Change>,
}

impl Pairing {
    pub(super) fn new(old: &Service, new: &Service) -> Self {
        let mut pairing = Self {
            stops: stops(old, new),
            successors: vec![None; old.trips.len()],
            predecessors: vec![None; new.trips.len()],
            changes: vec![Change::Added; new.trips.len()],
        };
        // The departures of a frequency share their id, and a new feed may rename or renumber every trip.
        pairing.pair(old, new, |trip| Some((own_id(trip), trip.line.name.as_str(), trip.start)));
        pairing.pair(old, new, |trip| Some((trip.line.name.as_str(), trip.first_stop, trip.start)));
        pairing.pair(old, new, |trip| {
            (!trip.trip.from_frequency)
                .then(|| (own_id(trip), trip.line.name.as_str(), trip.is_of_the_day()))
        });
        pairing
    }

    /// Pairs those of the trips left that have the same key.
    fn pair<'a, K: std::hash::Hash + Eq>(
        &mut self,
        old: &Service<'a>,
        new: &Service<'a>,
        key: impl Fn(&DayTrip<'a>) -> Option<K>,
    ) {
        let mut unpaired: FxHashMap<K, Vec<DayTripIx>> = FxHashMap::default();
        for (index, trip) in new
            .trips
            .iter()
            .enumerate()
            .rev()
            .filter(|(index, _)| self.predecessors[*index].is_none())
        {
            key(trip).into_iter().for_each(|key| unpaired.entry(key).or_default().push(index));
        }
        for (index, trip) in old.trips.iter().enumerate() {
            if self.successors[index].is_none()
                && let Some(successor) = key(trip).and_then(|key| unpaired.get_mut(&key)?.pop())
            {
                self.successors[index] = Some(successor);
                self.predecessors[successor] = Some(index);
                self.changes[successor] = self.change(trip, &new.trips[successor]);
            }
        }
    }

    fn change(&self, old: &DayTrip, new: &DayTrip) -> Change {
        let old_stops = old.pattern.stops.iter().map(|call| self.stops[call.stop.index()]);
        let times = |trip: &DayTrip| {
            Vec::from_iter(
                trip.times
                    .iter()
                    .map(|time| (trip.start + time.arrival, trip.start + time.departure)),
            )
        };
        if !old_stops.eq(new.pattern.stops.iter().map(|call| Some(call.stop))) {
            Change::Rerouted
        } else if times(old) != times(new) {
            Change::Moved
        } else {
            Change::Kept
        }
    }
}

fn own_id<'a>(trip: &DayTrip<'a>) -> &'a str {
    bare_id(&trip.line.feed, &trip.trip.id)
}

/// By id, and without the feed's name where the pipeline has named its feeds since.
fn stops(old: &Service, new: &Service) -> Vec<Option<StopIx>> {
    let new_stops = || new.network.stops.iter().zip((0..).map(StopIx));
    let bare = new_stops().map(|(stop, index)| (stop.bare_id(), index));
    let by_id: FxHashMap<&str, StopIx> =
        bare.chain(new_stops().map(|(stop, index)| (stop.id.as_str(), index))).collect();
    old.network.stops.iter().map(|stop| by_id.get(stop.id.as_str()).copied()).collect()
}
