//! The riders whose trip no longer suits them. They take what room the others have left, in the
//! order in which they come to their stops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use elbowroom_model::{Result, check_stop};
use rayon::prelude::*;

use crate::choice::{Alternative, Choices, DELAY_FOR_ROOM, WantedLeg};
use crate::detours::Detours;
use crate::loads::{Ridership, TripLoads};
use crate::outcome::JourneyTotals;
use crate::schedule::Ride;
use crate::time_lost::Comparison;

/// A journey under way on the new timetable.
pub(crate) struct Traveller {
    pub riders: f64,
    /// Decides who boards first of those who come to their stops at the same time.
    pub tie_break: u64,
    /// When the last leg ended, or else when the journey starts.
    pub time: i32,
    /// The legs that are still to be made.
    pub legs: Vec<WantedLeg>,
    /// Seconds on foot after the last leg.
    pub last_walk: i32,
    pub comparison: Comparison,
    /// A rider looks for a detour only once.
    pub has_searched: bool,
    /// Some riders choose again, and still end up on their own trips.
    pub is_on_other_trips: bool,
}

/// How many riders a trip of the new timetable takes.
pub(crate) struct Room<'a> {
    pub capacity: f64,
    /// The capacity, or what the trip was seen to carry if that is more.
    pub crush_load: f64,
    /// By hop. Empty unless the trip is kept as it was.
    pub loads_on_the_day: &'a [f64],
}

impl Room<'_> {
    /// Whether the trip left these riders behind on the day, and now has room for them.
    fn is_relief_for(&self, leg: &WantedLeg, ride: Ride, loads: &TripLoads) -> bool {
        leg.original.is_some_and(|original| original.taken.wait.was_left_behind())
            && self.loads_on_the_day.get(ride.from).is_some_and(|&load| load >= self.capacity)
            && loads.peak_during(ride) + leg.riders <= self.capacity
    }
}

/// Takes each traveller as far as they get. `room` is by trip, and `ridership` has the riders who
/// kept their trips.
pub(crate) fn board_in_order_of_time(
    mut travellers: Vec<Traveller>,
    choices: &Choices,
    detours: &Detours,
    room: &[Room],
    ridership: &mut Ridership,
    totals: &mut JourneyTotals,
) -> Result<()> {
    travellers.sort_by_key(|traveller| traveller.tie_break);
    search_ahead(&mut travellers, choices, detours)?;
    let events = travellers.iter().enumerate().map(|(index, one)| Reverse((one.ready(), index)));
    let mut events = BinaryHeap::from_iter(events);
    while let Some(Reverse((ready, index))) = events.pop() {
        check_stop()?;
        let traveller = &mut travellers[index];
        let Some(leg) = traveller.legs.first() else {
            traveller.arrive(totals);
            continue;
        };
        let alternatives = choices.alternatives(leg, ready);
        match with_room(&alternatives, leg.riders, room, &ridership.loads) {
            Some((taken, best_was_full)) => {
                let is_left_behind = best_was_full && leg.is_left_behind_for(taken);
                let ride = taken.ride;
                let is_new = choices.is_new(ride)
                    || room[ride.trip.index()].is_relief_for(leg, ride, &ridership.loads);
                let wait = traveller.comparison.add_ride(leg, ride, ready + taken.access, is_new);
                ridership.board(ride, leg.riders, wait, is_left_behind);
                traveller.ride(taken);
            }
            None if !alternatives.is_empty() => {
                totals.without_room += traveller.riders;
                continue;
            }
            None if traveller.has_searched => {
                totals.without_way += traveller.riders;
                continue;
            }
            None => traveller.take_detour(detours, 0, ready)?,
        }
        events.push(Reverse((traveller.ready(), index)));
    }
    Ok(())
}

/// The alternative that riders take, and whether the best one was too full for them. They take the
/// first that they can squeeze onto, unless one that arrives at about the same time has room.
fn with_room<'a>(
    alternatives: &'a [Alternative],
    riders: f64,
    room: &[Room],
    loads: &TripLoads,
) -> Option<(&'a Alternative, bool)> {
    let fits = |one: &Alternative, limit: fn(&Room) -> f64| {
        let on_board = loads.peak_during(one.ride);
        // An empty vehicle takes any party: one row of a sample may stand for more than it holds.
        on_board + riders <= limit(&room[one.ride.trip.index()]) + 1e-6 || on_board < 1.0
    };
    let first = alternatives.iter().position(|one| fits(one, |room| room.crush_load))?;
    let arrival = alternatives[first].arrival();
    let roomy = alternatives.iter().find(|one| {
        (one.arrival() - arrival).abs() <= DELAY_FOR_ROOM && fits(one, |room| room.capacity)
    });
    Some((roomy.unwrap_or(&alternatives[first]), first > 0))
}

/// Most detours can be foreseen before anybody boards, so their searches run side by side.
fn search_ahead(travellers: &mut [Traveller], choices: &Choices, detours: &Detours) -> Result<()> {
    let unserved: Vec<_> =
        travellers.par_iter().map(|traveller| traveller.first_unserved_leg(choices)).collect();
    if unserved.iter().any(Option::is_some) {
        detours.router()?;
    }
    travellers.par_iter_mut().zip(unserved).try_for_each(|(traveller, unserved)| {
        unserved.map_or(Ok(()), |(leg, ready)| traveller.take_detour(detours, leg, ready))
    })
}

impl Traveller {
    /// Counts a journey that has no legs left to make.
    pub(crate) fn arrive(&self, totals: &mut JourneyTotals) {
        totals.on_other_trips += if self.is_on_other_trips { self.riders } else { 0.0 };
        self.comparison.finish(self.time + self.last_walk, self.riders, &mut totals.time);
    }

    /// When the rider is at the start of the next leg.
    fn ready(&self) -> i32 {
        self.time + self.legs.first().map_or(0, |leg| leg.seconds_before)
    }

    /// Makes the next leg.
    fn ride(&mut self, taken: &Alternative) {
        let own_trip = self.legs.remove(0).original.and_then(|original| original.new_trip);
        self.is_on_other_trips |= own_trip != Some(taken.ride.trip);
        self.time = taken.arrival();
    }

    /// Replaces the legs from one on, if there is another way. The rider is at its start at `ready`.
    fn take_detour(&mut self, detours: &Detours, leg: usize, ready: i32) -> Result<()> {
        check_stop()?;
        self.has_searched = true;
        let Some(mut detour) = detours.instead_of(&self.legs[leg..], ready)? else {
            return Ok(());
        };
        let first_delay =
            detour.legs.first_mut().map_or(&mut detour.last_walk, |leg| &mut leg.seconds_before);
        *first_delay += self.legs[leg].seconds_before;
        self.legs.splice(leg.., detour.legs);
        self.last_walk = detour.last_walk;
        self.is_on_other_trips = true;
        Ok(())
    }

    /// The leg that no vehicle would serve even if all had room, and when the rider is ready for it.
    fn first_unserved_leg(&self, choices: &Choices) -> Option<(usize, i32)> {
        let mut time = self.time;
        for (index, leg) in self.legs.iter().enumerate() {
            let ready = time + leg.seconds_before;
            match choices.alternatives(leg, ready).first() {
                Some(best) => time = best.arrival(),
                None => return Some((index, ready)),
            }
        }
        None
    }
}
