//! The trips of one service day, and the rides that they offer between two stops.

use std::ops::{Range, RangeInclusive};

use chrono::{NaiveDate, TimeDelta};
use elbowroom_model::{
    DAY, HOUR, Line, Network, Pattern, PatternIx, SERVICE_DAY_START, StopIx, StopTime, Timetable,
    Trip,
};

/// An index into [`Service::trips`].
pub(super) type DayTripIx = usize;

/// Times are seconds from the service date's midnight.
pub(super) struct Service<'a> {
    pub network: &'a Network,
    pub timetable: &'a Timetable,
    pub date: NaiveDate,
    /// In order of pattern and start.
    pub trips: Vec<DayTrip<'a>>,
    by_pattern: Vec<Range<DayTripIx>>,
    /// By pattern and position: the least and the most time from a trip's start.
    offsets: Vec<Vec<(i32, i32)>>,
    /// By stop, of the patterns that run.
    calls: Vec<Vec<(PatternIx, usize)>>,
}

pub(super) struct DayTrip<'a> {
    pub trip: &'a Trip,
    pub pattern: &'a Pattern,
    pub line: &'a Line,
    /// Its id, without the feed's name.
    pub first_stop: &'a str,
    pub start: i32,
    pub times: &'a [StopTime],
}

/// On one trip, between two of its positions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Ride {
    pub trip: DayTripIx,
    pub from: usize,
    pub to: usize,
    pub departure: i32,
    pub arrival: i32,
}

const START: i32 = SERVICE_DAY_START as i32;

impl DayTrip<'_> {
    /// The others lie just outside the service day, and may still carry its riders.
    pub(super) fn is_of_the_day(&self) -> bool {
        (START..START + DAY).contains(&self.start)
    }

    pub(super) fn hours(&self) -> f64 {
        f64::from(self.times[self.times.len() - 1].arrival) / f64::from(HOUR)
    }
}

impl<'a> Service<'a> {
    pub(super) fn new(network: &'a Network, timetable: &'a Timetable, date: NaiveDate) -> Self {
        let mut trips = Vec::new();
        for shift in [-1, 0, 1] {
            let Some(date) = date.checked_add_signed(TimeDelta::days(shift.into())) else {
                continue;
            };
            let is_running =
                Vec::from_iter(timetable.services.iter().map(|service| service.runs_on(date)));
            for trip in timetable.trips.iter().filter(|trip| is_running[trip.service.index()]) {
                let pattern = &network.patterns[trip.pattern];
                let start = trip.start + shift * DAY;
                if (START - 2 * HOUR..START + DAY + HOUR).contains(&start) {
                    let times = &timetable.timings[trip.timing];
                    let first_stop = network.stops[pattern.stops[0].stop].bare_id();
                    trips.push(DayTrip {
                        trip,
                        pattern,
                        line: &network.lines[pattern.line],
                        first_stop,
                        start,
                        times,
                    });
                }
            }
        }
        trips.sort_by_key(|own| (own.trip.pattern, own.start));
        let first =
            |pattern: usize| trips.partition_point(|own| own.trip.pattern.index() < pattern);
        let by_pattern = Vec::from_iter(
            (0..network.patterns.len()).map(|pattern| first(pattern)..first(pattern + 1)),
        );
        let offsets = by_pattern.iter().map(|own| offsets(&trips[own.clone()])).collect();
        let mut calls = network.calls();
        calls
            .iter_mut()
            .for_each(|calls| calls.retain(|(pattern, _)| !by_pattern[pattern.index()].is_empty()));
        Self { network, timetable, date, trips, by_pattern, offsets, calls }
    }

    pub(super) fn has_trips(&self) -> bool {
        self.trips.iter().any(DayTrip::is_of_the_day)
    }

    pub(super) fn ride(&self, trip: DayTripIx, from: usize, to: usize) -> Ride {
        let DayTrip { start, times, .. } = self.trips[trip];
        Ride {
            trip,
            from,
            to,
            departure: start + times[from].departure,
            arrival: start + times[to].arrival,
        }
    }

    /// Where a ride starts and ends.
    pub(super) fn stops(&self, ride: Ride) -> [StopIx; 2] {
        [ride.from, ride.to].map(|position| self.trips[ride.trip].pattern.stops[position].stop)
    }

    /// Those of a pattern that leave a position within some times.
    pub(super) fn trips_leaving(
        &self,
        pattern: PatternIx,
        position: usize,
        times: RangeInclusive<i32>,
    ) -> impl Iterator<Item = DayTripIx> {
        let own = self.by_pattern[pattern.index()].clone();
        let (least, most) =
            self.offsets[pattern.index()].get(position).copied().unwrap_or_default();
        let before = |start: i32| {
            own.start + self.trips[own.clone()].partition_point(|trip| trip.start < start)
        };
        let candidates = before(times.start() - most)..before(times.end() - least + 1);
        candidates.filter(move |&trip| {
            times.contains(&(self.trips[trip].start + self.trips[trip].times[position].departure))
        })
    }

    /// Every ride between two stops that leaves within some times, in no order.
    pub(super) fn rides(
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
