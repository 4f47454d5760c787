//! The trips of one service day, and the rides that they offer between two stops.

use std::ops::{Index, Range, RangeInclusive};

use chrono::NaiveDate;
use elbowroom_model::{
    DAY, HOUR, Line, Network, Pattern, PatternIx, SERVICE_DAY_START, ServiceDay, StopIx, StopTime,
    Timetable, Trip,
};

const SERVICE_DAY: Range<i32> = SERVICE_DAY_START as i32..SERVICE_DAY_START as i32 + DAY;
/// A trip that starts a little outside the service day may still carry its riders.
const STARTS: Range<i32> = SERVICE_DAY.start - 2 * HOUR..SERVICE_DAY.end + HOUR;

/// An index into the trips of a [`Schedule`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DayTripIx(u32);

impl DayTripIx {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A timetable on one service day. Times are seconds from the service date's midnight.
pub struct Schedule<'a> {
    pub(crate) network: &'a Network,
    /// In order of pattern and start.
    pub(crate) trips: Vec<DayTrip<'a>>,
    /// By pattern: where its trips lie in `trips`.
    by_pattern: Vec<Range<usize>>,
    /// By pattern and position: the least and the most seconds from a trip's start to its departure.
    offsets: Vec<Vec<(i32, i32)>>,
    /// By stop: the patterns that call at it on this day, each with the call's position.
    calls: Vec<Vec<(PatternIx, usize)>>,
}

/// A trip of a [`Schedule`], with the parts of the network that it refers to.
pub struct DayTrip<'a> {
    pub(crate) trip: &'a Trip,
    pub(crate) pattern: &'a Pattern,
    pub(crate) line: &'a Line,
    pub(crate) start: i32,
    times: &'a [StopTime],
}

/// A part of one trip, between two of its positions.
#[derive(Clone, Copy)]
pub(crate) struct Ride {
    pub trip: DayTripIx,
    pub from: usize,
    pub to: usize,
    pub departure: i32,
    pub arrival: i32,
}

impl DayTrip<'_> {
    pub(crate) fn starts_in_service_day(&self) -> bool {
        SERVICE_DAY.contains(&self.start)
    }

    pub(crate) fn arrival(&self, position: usize) -> i32 {
        self.start + self.times[position].arrival
    }

    pub(crate) fn departure(&self, position: usize) -> i32 {
        self.start + self.times[position].departure
    }

    pub(crate) fn hours(&self) -> f64 {
        f64::from(self.arrival(self.pattern.hops()) - self.start) / f64::from(HOUR)
    }
}

impl<'a> Schedule<'a> {
    pub fn new(network: &'a Network, timetable: &'a Timetable, date: NaiveDate) -> Self {
        // Stored times are those on the clocks, so no day is longer or shorter when the clocks change.
        let day = ServiceDay::of_24_hours(date);
        let dated = day.dates_around().flat_map(|date| timetable.trips_on(date, day));
        let trips = dated.filter(|dated| STARTS.contains(&dated.start.0)).map(|dated| {
            let trip = &timetable.trips[dated.trip];
            let pattern = &network.patterns[trip.pattern];
            DayTrip {
                trip,
                pattern,
                line: &network.lines[pattern.line],
                start: dated.start.0,
                times: dated.stop_times(timetable),
            }
        });
        let mut trips = Vec::from_iter(trips);
        trips.sort_by_key(|own| (own.trip.pattern, own.start));
        let first = |pattern| trips.partition_point(|own| own.trip.pattern.index() < pattern);
        let by_pattern = (0..network.patterns.len()).map(|at| first(at)..first(at + 1));
        let by_pattern = Vec::from_iter(by_pattern);
        let offsets = by_pattern.iter().map(|own| offsets(&trips[own.clone()])).collect();
        let mut calls = network.calls();
        for at_stop in &mut calls {
            at_stop.retain(|(pattern, _)| !by_pattern[pattern.index()].is_empty());
        }
        Self { network, trips, by_pattern, offsets, calls }
    }

    /// Whether any trip starts in the service day.
    pub fn has_trips(&self) -> bool {
        self.trips_due() > 0
    }

    /// How many trips start in the service day.
    pub fn trips_due(&self) -> usize {
        self.trips.iter().filter(|trip| trip.starts_in_service_day()).count()
    }

    pub(crate) fn indexed_trips(
        &self,
    ) -> impl DoubleEndedIterator<Item = (DayTripIx, &DayTrip<'a>)> {
        self.trips.iter().enumerate().map(|(index, trip)| (DayTripIx(index as u32), trip))
    }

    pub(crate) fn ride(&self, trip: DayTripIx, from: usize, to: usize) -> Ride {
        let (departure, arrival) = (self[trip].departure(from), self[trip].arrival(to));
        Ride { trip, from, to, departure, arrival }
    }

    /// Where a ride starts and ends.
    pub(crate) fn stops(&self, ride: Ride) -> [StopIx; 2] {
        [ride.from, ride.to].map(|position| self[ride.trip].pattern.stops[position].stop)
    }

    /// The trips of a pattern that leave a position within some times.
    pub(crate) fn trips_leaving(
        &self,
        pattern: PatternIx,
        position: usize,
        times: RangeInclusive<i32>,
    ) -> impl Iterator<Item = DayTripIx> {
        let own = self.by_pattern[pattern.index()].clone();
        let (least, most) =
            self.offsets[pattern.index()].get(position).copied().unwrap_or_default();
        let first_from = |start: i32| {
            own.start + self.trips[own.clone()].partition_point(|trip| trip.start < start)
        };
        (first_from(times.start() - most)..first_from(times.end() - least + 1))
            .map(|index| DayTripIx(index as u32))
            .filter(move |&trip| times.contains(&self[trip].departure(position)))
    }

    /// Every ride between two stops that leaves within some times, in no order.
    pub(crate) fn rides(
        &self,
        [from, to]: [StopIx; 2],
        times: RangeInclusive<i32>,
    ) -> impl Iterator<Item = Ride> {
        let direct = self.calls[from.index()].iter().filter_map(move |&(pattern, from)| {
            let is_ahead = |&&(other, to): &&(PatternIx, usize)| {
                other == pattern && self.network.patterns[pattern].allows_ride(from, to)
            };
            Some((pattern, from, self.calls[to.index()].iter().find(is_ahead)?.1))
        });
        direct.flat_map(move |(pattern, from, to)| {
            self.trips_leaving(pattern, from, times.clone())
                .map(move |trip| self.ride(trip, from, to))
        })
    }
}

impl<'a> Index<DayTripIx> for Schedule<'a> {
    type Output = DayTrip<'a>;

    fn index(&self, trip: DayTripIx) -> &DayTrip<'a> {
        &self.trips[trip.index()]
    }
}

fn offsets(trips: &[DayTrip]) -> Vec<(i32, i32)> {
    let mut offsets = vec![(i32::MAX, 0); trips.first().map_or(0, |trip| trip.times.len())];
    for trip in trips {
        for ((least, most), time) in offsets.iter_mut().zip(trip.times) {
            *least = time.departure.min(*least);
            *most = time.departure.max(*most);
        }
    }
    offsets
}
