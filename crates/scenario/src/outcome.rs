//! The figures of a scenario: each trip before and after, and their sums.

use std::collections::BTreeSet;

use crate::pairing::TripChange;

#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    /// Of both timetables, in order of line, direction and departure.
    pub trips: Vec<TripOutcome>,
    pub journeys: JourneyTotals,
    /// The number of stops in the network, and how many of them the edited one still has.
    pub stops: Compared<usize>,
}

/// A figure on the day's own timetable, and on the edited one.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Compared<T> {
    pub before: T,
    pub after: T,
}

/// What became of the day's journeys, in riders.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct JourneyTotals {
    pub all: f64,
    /// They fit no trip of the day's own timetable, and are left out.
    pub unplaced: f64,
    /// They arrive, but not on the same trips.
    pub on_other_trips: f64,
    /// No vehicle and no detour serves one of their legs.
    pub without_way: f64,
    /// Every vehicle that serves one of their legs is full.
    pub without_room: f64,
    pub time: TimeTotals,
}

/// Of the journeys that still arrive. A rider may both set out earlier and arrive later.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TimeTotals {
    /// They arrive later than on the day.
    pub later: RiderTime,
    /// They must leave earlier than on the day.
    pub set_out_earlier: RiderTime,
    /// They arrive sooner, on a ride that the day did not offer, and by more than they set out earlier.
    pub sooner: RiderTime,
    /// As many as these journeys had on the day, so that a further change does not shorten the mean wait.
    pub boardings: f64,
    pub wait_seconds: Compared<f64>,
}

/// Some riders, and their seconds in all.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct RiderTime {
    pub riders: f64,
    pub seconds: f64,
}

/// The names and the departure are the edited trip's, unless it is cut. The line is the edited
/// network's, if that still has it. Times are seconds from the service date's midnight.
#[derive(Debug, Clone, PartialEq)]
pub struct TripOutcome {
    pub trip_id: String,
    /// `None` for an added trip.
    pub trip_id_before: Option<String>,
    /// Empty if the line's feed has no name.
    pub feed: String,
    pub line_id: String,
    pub line_name: String,
    /// The line's name, with whatever tells it from others of that name.
    pub line_label: String,
    /// The headsign, if the feed gives no direction.
    pub direction: String,
    pub headsign: String,
    pub departure: i32,
    /// `None` for an added trip.
    pub departure_before: Option<i32>,
    pub change: TripChange,
    /// Whether a run or a rider was seen on it.
    pub was_seen: bool,
    pub capacity: f64,
    /// All are 0 where the trip does not run.
    pub figures: Compared<Figures>,
}

/// Of one trip or of many, on one timetable. Of many, the peaks are the highest and the rest are sums.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Figures {
    pub trips: usize,
    /// In service, with no layovers.
    pub vehicle_hours: f64,
    /// Boardings.
    pub riders: f64,
    pub peak_load: f64,
    pub peak_load_factor: f64,
    /// The riders who tapped. Only their waits are known.
    pub tapped_riders: f64,
    pub wait_seconds: f64,
    /// The riders who were first left behind by a full vehicle.
    pub left_behind: f64,
}

impl Outcome {
    /// Every trip of the lines on which any trip has changed.
    pub fn on_changed_lines(&self) -> Vec<&TripOutcome> {
        let changed = self.trips.iter().filter(|trip| trip.is_changed());
        let lines = BTreeSet::from_iter(changed.map(|trip| &trip.line_label));
        self.trips.iter().filter(|trip| lines.contains(&trip.line_label)).collect()
    }

    /// The riders of cut trips who were counted but did not tap. Nothing tells where they go.
    pub fn untapped_on_cut_trips(&self) -> f64 {
        let cut = self.trips.iter().filter(|trip| trip.change == TripChange::Cut);
        cut.map(|trip| trip.figures.before.riders - trip.figures.before.tapped_riders).sum()
    }
}

impl TimeTotals {
    /// Negative if riders save time.
    pub fn seconds_lost(&self) -> f64 {
        self.later.seconds + self.set_out_earlier.seconds - self.sooner.seconds
    }

    /// Of the same riders before and after. `None` if nobody arrives.
    pub fn mean_wait_minutes(&self) -> Option<Compared<f64>> {
        (self.boardings > 0.0).then(|| self.wait_seconds.map(|wait| wait / self.boardings / 60.0))
    }
}

impl RiderTime {
    /// Counts the riders only if each has some seconds.
    pub(crate) fn add(&mut self, riders: f64, seconds: i32) {
        if seconds > 0 {
            self.riders += riders;
            self.seconds += riders * f64::from(seconds);
        }
    }
}

impl TripOutcome {
    pub fn is_changed(&self) -> bool {
        self.change != TripChange::Kept
    }

    /// Whether it was due on the day, and nothing tells who rode it.
    pub fn is_unknown(&self) -> bool {
        self.change != TripChange::Added && !self.was_seen
    }

    /// `None` where it does not run, and before if it was not seen.
    pub fn known_figures(&self) -> Compared<Option<Figures>> {
        let Compared { before, after } = self.figures.map(|own| (own.trips > 0).then_some(own));
        Compared { before: before.filter(|_| self.was_seen), after }
    }

    /// How many riders it gains or loses.
    pub fn riders_moved(&self) -> f64 {
        (self.figures.after.riders - self.figures.before.riders).abs()
    }
}

impl<T> Compared<T> {
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Compared<U> {
        Compared { before: convert(self.before), after: convert(self.after) }
    }
}

impl Compared<Figures> {
    pub fn total<'a>(trips: impl IntoIterator<Item = &'a TripOutcome>) -> Self {
        fold(trips, |total: Figures, trip, _| total.with(trip))
    }
}

impl Compared<usize> {
    /// How many of the trips are fuller than a load factor at their peak.
    pub fn trips_over<'a>(trips: impl IntoIterator<Item = &'a TripOutcome>, factor: f64) -> Self {
        fold(trips, |count, trip, _| count + usize::from(trip.peak_load_factor > factor))
    }
}

impl Compared<f64> {
    /// How many riders the trips carry beyond a load factor, each at its peak.
    pub fn riders_over<'a>(trips: impl IntoIterator<Item = &'a TripOutcome>, factor: f64) -> Self {
        fold(trips, |sum, trip, capacity| sum + (trip.peak_load - factor * capacity).max(0.0))
    }
}

/// `add` takes the result so far, and a trip's figures and capacity.
fn fold<'a, T: Default>(
    trips: impl IntoIterator<Item = &'a TripOutcome>,
    add: impl Fn(T, Figures, f64) -> T,
) -> Compared<T> {
    trips.into_iter().fold(Compared::default(), |so_far, trip| Compared {
        before: add(so_far.before, trip.figures.before, trip.capacity),
        after: add(so_far.after, trip.figures.after, trip.capacity),
    })
}

impl Figures {
    /// `None` if nobody tapped.
    pub fn mean_wait_minutes(&self) -> Option<f64> {
        (self.tapped_riders > 0.0).then(|| self.wait_seconds / self.tapped_riders / 60.0)
    }

    fn with(self, other: Self) -> Self {
        Self {
            trips: self.trips + other.trips,
            vehicle_hours: self.vehicle_hours + other.vehicle_hours,
            riders: self.riders + other.riders,
            peak_load: self.peak_load.max(other.peak_load),
            peak_load_factor: self.peak_load_factor.max(other.peak_load_factor),
            tapped_riders: self.tapped_riders + other.tapped_riders,
            wait_seconds: self.wait_seconds + other.wait_seconds,
            left_behind: self.left_behind + other.left_behind,
        }
    }
}
