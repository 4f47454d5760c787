//! Each rider's desired departure time, which no tap tells.
//!
//! A tap only shows that the rider came after the last vehicle that would have served them, and no
//! later than the one that they took. So a trip's riders are spread evenly over that gap. A rider
//! may have wanted an earlier vehicle that was too full to board, so full vehicles do not end the
//! gap, and a rider whose time falls before one is taken to have been left behind.

use elbowroom_model::{CHANGE_SECONDS, HOUR, Walking};
use rayon::prelude::*;

use crate::journeys::{Journeys, Preceding, Wait};
use crate::observed::ObservedDay;
use crate::schedule::Ride;

/// Nobody is taken to have wanted to leave more than this many seconds before they did.
const LONGEST_GAP: i32 = HOUR;
/// The fractional parts of its multiples spread evenly from 0 to 1, however many are taken.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// The wait before each ride of each journey, in order. `capacities` is by trip.
pub(crate) fn waits(day: &ObservedDay, capacities: &[f64], walking: &Walking) -> Vec<Wait> {
    let ranks = ranks_on_first_trips(&day.journeys);
    let of_journey = |(journey, rank): (usize, u32)| {
        let mut previous = None;
        day.journeys.rides(journey, &day.schedule).map(move |taken| {
            let gap = Gap::before(taken.ride, day, capacities);
            gap.wait_from(match previous.replace(taken.ride) {
                None => gap.time_of_rank(rank),
                Some(previous) => end_of_change(previous, taken.ride, day, walking),
            })
        })
    };
    ranks.into_par_iter().enumerate().flat_map_iter(of_journey).collect()
}

/// Numbers the journeys that start on each trip, from 0. Those that ride between the same two stops
/// get neighbouring ranks, so that each such group is spread evenly too.
fn ranks_on_first_trips(journeys: &Journeys) -> Vec<u32> {
    let first_ride = |&journey: &u32| journeys.first_ride(journey as usize);
    let mut order = Vec::from_iter(0..journeys.len() as u32);
    order.par_sort_by(|one, other| {
        let tie_break = |&journey: &u32| journeys.tie_break(journey as usize);
        first_ride(one).cmp(&first_ride(other)).then_with(|| tie_break(one).cmp(&tie_break(other)))
    });
    let mut ranks = vec![0; journeys.len()];
    for on_trip in order.chunk_by(|one, other| first_ride(one).0 == first_ride(other).0) {
        on_trip.iter().zip(0..).for_each(|(&journey, rank)| ranks[journey as usize] = rank);
    }
    ranks
}

/// The earliest time at which a rider could be at the start of `next`.
fn end_of_change(previous: Ride, next: Ride, day: &ObservedDay, walking: &Walking) -> i32 {
    let ([_, from], [to, _]) = (day.schedule.stops(previous), day.schedule.stops(next));
    let stops = &day.schedule.network.stops;
    let ends = stops[from].position.zip(stops[to].position);
    let walk = ends.map_or(0.0, |(from, to)| from.metres_to(to) / walking.metres_per_second);
    previous.arrival + CHANGE_SECONDS.max(walk as i32)
}

/// The times at which somebody who took a ride can have come to its stop, both included.
struct Gap {
    start: i32,
    departure: i32,
    /// When the last vehicle left that would have served the rider, had it not been full.
    last_full_departure: Option<i32>,
}

impl Gap {
    fn before(ride: Ride, day: &ObservedDay, capacities: &[f64]) -> Self {
        let departure = ride.departure;
        let mut gap = Self { start: departure - LONGEST_GAP, departure, last_full_departure: None };
        let earlier = day.schedule.rides(day.schedule.stops(ride), gap.start..=departure - 1);
        for other in earlier.filter(|other| other.arrival <= ride.arrival) {
            let trip = other.trip.index();
            if day.loads.hops[trip][other.from] >= capacities[trip] {
                gap.last_full_departure = gap.last_full_departure.max(Some(other.departure));
            } else {
                gap.start = gap.start.max(other.departure + 1);
            }
        }
        gap
    }

    fn time_of_rank(&self, rank: u32) -> i32 {
        let share = (0.5 + f64::from(rank) * GOLDEN_RATIO).fract();
        self.departure - (share * f64::from(self.departure - self.start)) as i32
    }

    /// A time outside the gap is at odds with the tap, and is moved to the gap's nearer end.
    fn wait_from(&self, time: i32) -> Wait {
        let time = time.clamp(self.start, self.departure);
        let after = match self.last_full_departure {
            Some(departure) if time <= departure => Preceding::FullVehicle,
            None if self.departure - self.start == LONGEST_GAP => Preceding::Nothing,
            _ => Preceding::Vehicle,
        };
        Wait { seconds: (self.departure - time) as u16, after }
    }
}
