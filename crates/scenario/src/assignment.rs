//! Puts the day's journeys on the trips of the new timetable.
//!
//! Riders whose trip still suits them have their places first. The others are left to `displaced`.

use elbowroom_model::{Result, check_stop};
use rayon::prelude::*;

use crate::baseline::Baseline;
use crate::choice::{Choices, OriginalLeg, Place, WantedLeg};
use crate::detours::Detours;
use crate::displaced::{Room, Traveller, board_in_order_of_time};
use crate::journeys::TakenRide;
use crate::loads::{Ridership, TripLoads};
use crate::outcome::JourneyTotals;
use crate::pairing::TripChange;
use crate::schedule::{DayTrip, DayTripIx, Ride};
use crate::time_lost::Comparison;

/// Only this many journeys are unpacked at a time, which holds the memory down.
const JOURNEYS_AT_A_TIME: usize = 4096;

/// The loads and waits on the new timetable, and what became of the journeys.
pub(crate) fn assign(
    baseline: &Baseline,
    choices: &Choices,
    detours: &Detours,
) -> Result<(Ridership, JourneyTotals)> {
    let mut ridership = Ridership::empty(choices.schedule);
    let mut totals = JourneyTotals {
        all: baseline.day.riders,
        unplaced: baseline.day.unplaced_riders,
        ..JourneyTotals::default()
    };
    let displaced = board_own_trips(baseline, choices, &mut ridership, &mut totals)?;
    add_residual_loads(baseline, choices, &mut ridership.loads);
    let room = room_on_trips(baseline, choices);
    board_in_order_of_time(displaced, choices, detours, &room, &mut ridership, &mut totals)?;
    Ok((ridership, totals))
}

/// Takes each journey as far as its own trips suit it, and gives those that have legs left.
fn board_own_trips(
    baseline: &Baseline,
    choices: &Choices,
    ridership: &mut Ridership,
    totals: &mut JourneyTotals,
) -> Result<Vec<Traveller>> {
    let journeys = baseline.day.journeys.len();
    let mut displaced = Vec::new();
    for first in (0..journeys).step_by(JOURNEYS_AT_A_TIME) {
        check_stop()?;
        let batch = (first..journeys.min(first + JOURNEYS_AT_A_TIME)).into_par_iter();
        let batch: Vec<_> = batch.map(|at| follow_own_trips(baseline, choices, at)).collect();
        // One thread takes the sums, so that they do not depend on the number of threads.
        for (kept, traveller) in batch {
            for KeptRide { ride, riders, wait, was_left_behind } in kept {
                ridership.board(ride, riders, wait, was_left_behind);
            }
            match traveller.legs.is_empty() {
                true => traveller.arrive(totals),
                false => displaced.push(traveller),
            }
        }
    }
    Ok(displaced)
}

/// A ride on the rider's own trip, as the new timetable has it.
struct KeptRide {
    ride: Ride,
    riders: f64,
    wait: i32,
    was_left_behind: bool,
}

/// The rides with which a journey still starts, and the rest of it.
fn follow_own_trips(
    baseline: &Baseline,
    choices: &Choices,
    journey: usize,
) -> (Vec<KeptRide>, Traveller) {
    let journeys = &baseline.day.journeys;
    let (mut kept, mut legs) = (Vec::new(), Vec::new());
    let mut time = 0;
    let mut comparison = Comparison::default();
    let mut previous: Option<Ride> = None;
    for taken in journeys.rides(journey, &baseline.day.schedule) {
        let leg = wanted_leg(baseline, choices, taken, previous);
        comparison.add_original(taken);
        if previous.replace(taken.ride).is_none() {
            time = taken.desired_departure();
        }
        let ready = time + leg.seconds_before;
        if legs.is_empty()
            && let Some(ride) = choices.own_trip(&leg, ready)
        {
            let was_left_behind = taken.wait.was_left_behind();
            let wait = comparison.add_ride(&leg, ride, ready, choices.is_new(ride));
            kept.push(KeptRide { ride, riders: taken.riders, wait, was_left_behind });
            time = ride.arrival;
        } else {
            // Most journeys have one leg, and a vector would start with room for four.
            legs.reserve_exact(1);
            legs.push(leg);
        }
    }
    let traveller = Traveller {
        riders: journeys.riders(journey),
        tie_break: journeys.tie_break(journey),
        time,
        legs,
        last_walk: 0,
        comparison,
        has_searched: false,
        is_on_other_trips: false,
    };
    (kept, traveller)
}

fn wanted_leg(
    baseline: &Baseline,
    choices: &Choices,
    taken: TakenRide,
    previous: Option<Ride>,
) -> WantedLeg {
    let old = &baseline.day.schedule;
    WantedLeg {
        ends: old.stops(taken.ride).map(|stop| Place {
            stop: choices.pairing.new_stop(stop),
            position: old.network.stops[stop].position,
        }),
        seconds_before: previous.map_or(0, |ride| taken.desired_departure() - ride.arrival),
        riders: taken.riders,
        starts_journey: previous.is_none(),
        original: Some(OriginalLeg {
            taken,
            new_trip: choices.pairing.new_trip(taken.ride.trip),
            was_over_capacity: baseline.was_over_capacity(taken.ride),
        }),
    }
}

/// Each trip that is not cut keeps its residual load, on the hops that leave the stops which it keeps.
fn add_residual_loads(baseline: &Baseline, choices: &Choices, loads: &mut TripLoads) {
    let Choices { schedule, pairing, .. } = choices;
    for (old, old_trip) in baseline.day.schedule.indexed_trips() {
        let Some(new) = pairing.new_trip(old) else { continue };
        loads.boardings[new.index()] += baseline.residual.boardings[old.index()];
        let mut old_hops = old_trip.pattern.stops.iter().zip(&baseline.residual.hops[old.index()]);
        for (call, load) in schedule[new].pattern.stops.iter().zip(&mut loads.hops[new.index()]) {
            let mut ahead = old_hops.clone();
            if let Some((_, residual)) =
                ahead.find(|(old_call, _)| pairing.new_stop(old_call.stop) == Some(call.stop))
            {
                *load += residual;
                old_hops = ahead;
            }
        }
    }
}

/// By new trip.
fn room_on_trips<'a>(baseline: &'a Baseline, choices: &Choices) -> Vec<Room<'a>> {
    let room = |(index, trip): (DayTripIx, &DayTrip)| {
        let old = choices.pairing.old_trip(index);
        let old_line = choices.pairing.old_line(trip.pattern.line);
        let capacity = baseline.day.capacities.of(old, old_line, trip.line);
        let carried = old.map_or(0.0, |old| baseline.ridership.loads.peak(old));
        let kept = old.filter(|_| choices.pairing.change(index) == TripChange::Kept);
        let loads_on_the_day = kept.map_or(&[][..], |old| &baseline.day.loads.hops[old.index()]);
        Room { capacity, crush_load: capacity.max(carried), loads_on_the_day }
    };
    choices.schedule.indexed_trips().map(room).collect()
}
