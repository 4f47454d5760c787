//! Puts the journeys on the new trips.
//!
//! Riders whose trip still suits them have their places first. The others are left to `movers`.

use elbowroom_model::Result;
use rayon::prelude::*;

use super::choice::{Choices, Habit, Place, Stage};
use super::loads::TripLoads;
use super::movers::{Mover, Room, board_movers};
use super::queues::Queues;
use super::riders::{Journey, TakenRide};
use super::service::{DayTrip, Ride, Service};
use super::stored::StoredDay;
use super::tally::{Journeys, Tally};
use super::wishes::{Wish, Wishes};

pub(super) struct Assignment<'a> {
    wishes: Wishes<'a>,
    choices: &'a Choices<'a>,
    /// Of the old trips: the riders who are not in the stored loads.
    unstored: TripLoads,
    movers: Vec<Mover>,
    assigned: Assigned,
}

pub(super) struct Assigned {
    pub before: Tally,
    pub after: Tally,
    pub journeys: Journeys,
}

/// A journey, as far as it can go on its own trips.
struct Start {
    wishes: Vec<Wish>,
    /// Each with the time at which the rider is ready for it.
    kept: Vec<(Ride, i32)>,
    rest: Mover,
}

impl<'a> Assignment<'a> {
    pub(super) fn new(old: &'a Service, stored: &'a StoredDay, choices: &'a Choices) -> Self {
        let capacities = old
            .trips
            .iter()
            .enumerate()
            .map(|(index, trip)| stored.capacity(Some(index), trip.line));
        let metres_per_second = choices.rules.walking.metres_per_second;
        Self {
            wishes: Wishes { old, stored, capacities: capacities.collect(), metres_per_second },
            choices,
            unstored: TripLoads::empty(old),
            movers: Vec::new(),
            assigned: Assigned {
                before: Tally::new(old),
                after: Tally::new(choices.new),
                journeys: Journeys::default(),
            },
        }
    }

    pub(super) fn add(&mut self, journeys: &[Journey], queues: &mut Queues) {
        let mut placed = Vec::new();
        for journey in journeys {
            self.assigned.journeys.all += journey.riders;
            match queues.next_share(journey) {
                Some(share) => placed.push((journey, share)),
                None => self.assigned.journeys.unplaced += journey.riders,
            }
        }
        let starts: Vec<Start> =
            placed.par_iter().map(|&(journey, share)| self.start(journey, share)).collect();
        let Assigned { before, after, journeys } = &mut self.assigned;
        for ((journey, _), Start { wishes, kept, rest }) in placed.into_iter().zip(starts) {
            for (taken, wish) in journey.rides.iter().zip(&wishes) {
                before.board(taken.ride, taken.riders, wish.time, wish.was_left_behind);
                if !taken.is_in_loads {
                    self.unstored.add(taken.ride, taken.riders);
                }
            }
            for ((taken, wish), (ride, ready)) in journey.rides.iter().zip(&wishes).zip(kept) {
                after.board(ride, taken.riders, ready, wish.was_left_behind);
            }
            match rest.stages.is_empty() {
                true => {
                    journeys.seconds_later +=
                        rest.riders * f64::from(rest.time - rest.arrival_before)
                }
                false => self.movers.push(rest),
            }
        }
    }

    fn start(&self, journey: &Journey, share: f64) -> Start {
        let rides = &journey.rides;
        let later =
            rides.array_windows().map(|[earlier, next]| self.wishes.after(earlier.ride, next.ride));
        let wishes = Vec::from_iter(
            std::iter::once(self.wishes.at_start(rides[0].ride, share)).chain(later),
        );
        let mut stages = (0..rides.len())
            .map(|at| self.stage(rides[at], wishes[at], at.checked_sub(1).map(|at| rides[at].ride)))
            .peekable();
        let mut time = wishes[0].time;
        let mut kept = Vec::new();
        while let Some(stage) = stages.peek()
            && let Some(ride) = self.choices.own_trip(stage, time + stage.seconds_before)
        {
            kept.push((ride, time + stage.seconds_before));
            time = ride.arrival;
            stages.next();
        }
        let arrival_before = rides[rides.len() - 1].ride.arrival;
        let rest = Mover {
            riders: journey.riders,
            lot: journey.lot,
            time,
            stages: stages.collect(),
            last_walk: 0,
            arrival_before,
            has_searched: false,
            has_moved: false,
        };
        Start { wishes, kept, rest }
    }

    fn stage(
        &self,
        TakenRide { ride, riders, .. }: TakenRide,
        wish: Wish,
        earlier: Option<Ride>,
    ) -> Stage {
        let old = self.wishes.old;
        let pairing = self.choices.pairing;
        Stage {
            ends: old.stops(ride).map(|stop| Place {
                stop: pairing.stops[stop.index()],
                position: old.network.stops[stop].position,
            }),
            seconds_before: earlier.map_or(0, |earlier| wish.time - earlier.arrival),
            riders,
            is_first: earlier.is_none(),
            habit: Some(Habit {
                trip: pairing.successors[ride.trip],
                wanted: wish.time,
                departure: ride.departure,
                arrival: ride.arrival,
                was_over_capacity: self.wishes.stored.loads.fullest_on(ride)
                    > self.wishes.capacities[ride.trip],
                was_left_behind: wish.was_left_behind,
            }),
        }
    }

    pub(super) fn finish(mut self) -> Result<Assigned> {
        self.start_from_stored_loads();
        let room = self.room();
        let Assigned { after, journeys, .. } = &mut self.assigned;
        board_movers(self.movers, self.choices, &room, after, journeys)?;
        Ok(self.assigned)
    }

    /// So far the loads are those of the legs. This adds what the stored loads have besides.
    fn start_from_stored_loads(&mut self) {
        let Wishes { old, stored, .. } = self.wishes;
        let Choices { new, pairing, .. } = self.choices;
        let Assigned { before, after, .. } = &mut self.assigned;
        for (trip, successor) in pairing.successors.iter().enumerate() {
            let hops = stored.loads.hops[trip]
                .iter()
                .zip(&self.unstored.hops[trip])
                .map(|(stored, more)| stored + more);
            let of_legs = std::mem::replace(&mut before.loads.hops[trip], hops.collect());
            let boardings = stored.loads.boardings[trip] + self.unstored.boardings[trip];
            let legs = std::mem::replace(&mut before.loads.boardings[trip], boardings);
            let Some(successor) = *successor else { continue };
            after.loads.boardings[successor] += boardings - legs;
            let old_calls = &old.trips[trip].pattern.stops[..of_legs.len()];
            let mut next = 0;
            for (load, call) in
                after.loads.hops[successor].iter_mut().zip(&new.trips[successor].pattern.stops)
            {
                let same_stop = (next..old_calls.len())
                    .find(|&at| pairing.stops[old_calls[at].stop.index()] == Some(call.stop));
                if let Some(at) = same_stop {
                    *load += before.loads.hops[trip][at] - of_legs[at];
                    next = at + 1;
                }
            }
        }
    }

    /// By new trip.
    fn room(&self) -> Vec<Room> {
        let trips = self.choices.new.trips.iter().zip(&self.choices.pairing.predecessors);
        let room = |(trip, &old): (&DayTrip, &Option<usize>)| {
            let capacity = self.wishes.stored.capacity(old, trip.line);
            let seen = old.map_or(0.0, |old| self.assigned.before.loads.peak(old));
            Room { capacity, limit: capacity.max(seen) }
        };
        trips.map(room).collect()
    }
}
