//! The way that riders would go, by usual times and headways, before they see today's buses.

use elbowroom_model::{HOUR, LatLon, Network, StopIndex, StopIx};

use crate::Seconds;
use crate::random::Random;
use crate::schedule::usual_times;

const MOST_RIDES: usize = 3;
const ACCESS_METRES: f64 = 750.0;
const ACCESS_STOPS: usize = 16;
const TRANSFER_METRES: f64 = 400.0;
/// Streets are not straight, so this is slower than anybody walks.
const METRES_A_SECOND: f64 = 1.0;
/// Costs are in seconds on board. Walking and changing feel longer.
const WALK_WEIGHT: f32 = 1.8;
const TRANSFER_COST: f32 = 420.0;

/// A stop, and the walk between it and some position.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub stop: StopIx,
    pub seconds: u16,
}

/// One ride of a journey, on whichever line serves both stops.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leg {
    pub walk_before: u16,
    pub board: StopIx,
    pub alight: StopIx,
}

/// It has no legs if transit is of no use for it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Journey {
    legs: [Leg; MOST_RIDES],
    count: u8,
}

impl Journey {
    pub(crate) fn legs(&self) -> &[Leg] {
        &self.legs[..self.count.into()]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    FromSite,
    ToSite,
}

struct Call {
    stop: StopIx,
    seconds: f32,
    can_join: bool,
    can_leave: bool,
}

/// A pattern that runs, in the order in which a search from a site meets its stops.
struct SearchPattern {
    calls: Vec<Call>,
    wait: f32,
}

pub(crate) struct Paths {
    index: StopIndex,
    served: Vec<bool>,
    transfers: Vec<Vec<Access>>,
    /// By [`Direction`].
    patterns: [Vec<SearchPattern>; 2],
}

impl Paths {
    pub(crate) fn new(network: &Network, trips_a_day: &[f64]) -> Self {
        let mut paths = Self {
            index: StopIndex::new(&network.stops),
            served: vec![false; network.stops.len()],
            transfers: Vec::new(),
            patterns: Default::default(),
        };
        for (pattern, &trips) in network.patterns.iter().zip(trips_a_day).filter(|(_, n)| **n > 0.0)
        {
            // Riders of a rare line time their arrival, so the wait grows slower than the headway.
            let headway = f64::from(17 * HOUR) / trips;
            let wait = (headway / 2.0).min(12.0 * headway.sqrt()) as f32;
            let calls = || pattern.stops.iter().zip(usual_times(pattern));
            let onward = calls().map(|(call, seconds)| Call {
                stop: call.stop,
                seconds: seconds as f32,
                can_join: call.can_board,
                can_leave: call.can_alight,
            });
            let backward = calls().rev().map(|(call, seconds)| Call {
                stop: call.stop,
                seconds: -seconds as f32,
                can_join: call.can_alight,
                can_leave: call.can_board,
            });
            paths.patterns[Direction::FromSite as usize]
                .push(SearchPattern { calls: onward.collect(), wait });
            paths.patterns[Direction::ToSite as usize]
                .push(SearchPattern { calls: backward.collect(), wait });
            pattern.stops.iter().for_each(|call| paths.served[call.stop.index()] = true);
        }
        let transfers = network.stops.iter().enumerate().map(|(index, stop)| match stop.position {
            Some(position) => paths.stops_within(position, TRANSFER_METRES),
            None => vec![Access { stop: StopIx::new(index), seconds: 0 }],
        });
        paths.transfers = transfers.collect();
        paths
    }

    /// The stops that somebody at `position` would walk to, nearest first.
    pub(crate) fn access(&self, position: LatLon) -> Vec<Access> {
        let mut stops = self.stops_within(position, ACCESS_METRES);
        stops.truncate(ACCESS_STOPS);
        stops
    }

    fn stops_within(&self, position: LatLon, metres: f64) -> Vec<Access> {
        let near = self.index.within(position, metres).into_iter();
        let mut stops: Vec<_> = near
            .filter(|(stop, _)| self.served[stop.index()])
            .map(|(stop, metres)| Access { stop, seconds: (metres / METRES_A_SECOND) as u16 })
            .collect();
        stops.sort_by_key(|access| access.seconds);
        stops
    }

    /// The cheapest ways between a site and every stop, with one, two and three rides.
    /// `perception` varies the costs a little, so that not all riders take the same way.
    pub(crate) fn tree(
        &self,
        site: &[Access],
        direction: Direction,
        perception: &mut Random,
    ) -> Tree {
        let mut ready = vec![None; self.served.len()];
        for access in site {
            let cost = WALK_WEIGHT * f32::from(access.seconds) * perception.factor(0.2) as f32;
            ready[access.stop.index()] =
                Some(Step { cost, from: access.stop, walk: access.seconds });
        }
        let mut rounds = Vec::new();
        for round in 1..=MOST_RIDES {
            let ridden = self.ride(&ready, direction, perception);
            let next = if round < MOST_RIDES { self.change(&ridden) } else { Vec::new() };
            rounds.push(Round { ready: std::mem::replace(&mut ready, next), ridden });
        }
        Tree { rounds, direction }
    }

    fn ride(
        &self,
        ready: &[Option<Step>],
        direction: Direction,
        perception: &mut Random,
    ) -> Vec<Option<Step>> {
        let mut ridden = vec![None; ready.len()];
        for pattern in &self.patterns[direction as usize] {
            let wait = pattern.wait * (0.75 + 0.5 * perception.share() as f32);
            let mut aboard: Option<Step> = None;
            for call in &pattern.calls {
                let stop = call.stop.index();
                if let Some(aboard) = aboard
                    && call.can_leave
                    && call.stop != aboard.from
                {
                    Step { cost: aboard.cost + call.seconds, ..aboard }
                        .keep_if_cheaper(&mut ridden[stop]);
                }
                if let Some(ready) = ready[stop]
                    && call.can_join
                {
                    let cost = ready.cost + wait - call.seconds;
                    Step { cost, from: call.stop, walk: 0 }.keep_if_cheaper(&mut aboard);
                }
            }
        }
        ridden
    }

    fn change(&self, ridden: &[Option<Step>]) -> Vec<Option<Step>> {
        let mut ready = vec![None; ridden.len()];
        for (from, step) in ridden.iter().enumerate() {
            let Some(step) = step else { continue };
            for walk in &self.transfers[from] {
                let cost = step.cost + TRANSFER_COST + WALK_WEIGHT * f32::from(walk.seconds);
                let change = Step { cost, from: StopIx::new(from), walk: walk.seconds };
                change.keep_if_cheaper(&mut ready[walk.stop.index()]);
            }
        }
        ready
    }
}

/// How a stop was reached, and at what cost from the site.
#[derive(Clone, Copy)]
struct Step {
    cost: f32,
    from: StopIx,
    walk: u16,
}

impl Step {
    fn keep_if_cheaper(self, best: &mut Option<Self>) {
        if best.is_none_or(|best| self.cost < best.cost) {
            *best = Some(self);
        }
    }
}

/// By stop: the cheapest way to be there before one more ride, and after it.
struct Round {
    ready: Vec<Option<Step>>,
    ridden: Vec<Option<Step>>,
}

pub(crate) struct Tree {
    rounds: Vec<Round>,
    direction: Direction,
}

impl Tree {
    /// The journey between the site and a position with these stops near it.
    pub(crate) fn journey(&self, far_end: &[Access], perception: &mut Random) -> Journey {
        let mut best = None;
        for &access in far_end {
            let walk =
                WALK_WEIGHT * f32::from(access.seconds) * (0.7 + 0.6 * perception.share() as f32);
            for (index, round) in self.rounds.iter().enumerate() {
                let Some(step) = round.ridden[access.stop.index()] else { continue };
                let cost = step.cost + walk;
                if best.is_none_or(|(least, _, _)| cost < least) {
                    best = Some((cost, index + 1, access));
                }
            }
        }
        best.and_then(|(_, rides, access)| self.trace(rides, access)).unwrap_or_default()
    }

    fn trace(&self, rides: usize, far_end: Access) -> Option<Journey> {
        let mut journey = Journey { count: rides as u8, ..Journey::default() };
        let mut outer = far_end.stop;
        let mut outer_walk = far_end.seconds;
        for (index, round) in self.rounds[..rides].iter().enumerate().rev() {
            let inner = round.ridden[outer.index()]?.from;
            let step = round.ready[inner.index()]?;
            match self.direction {
                Direction::FromSite => {
                    journey.legs[index] =
                        Leg { walk_before: step.walk, board: inner, alight: outer };
                }
                Direction::ToSite => {
                    let leg = Leg { walk_before: outer_walk, board: outer, alight: inner };
                    journey.legs[rides - 1 - index] = leg;
                }
            }
            outer = step.from;
            outer_walk = step.walk;
        }
        Some(journey)
    }
}

impl Leg {
    /// When a rider who is free at `time` reaches the stop.
    pub(crate) fn reached(&self, time: Seconds) -> Seconds {
        time + Seconds::from(self.walk_before)
    }
}
