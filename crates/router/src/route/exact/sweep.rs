//! The label search. It admits legs by falling degree, one *level* at a time, and within a level
//! it goes by the number of rides.
//!
//! Whatever reached a node earlier has at least the present degree. So a node needs to remember
//! only rides and length, and each level repeats only the work that its new legs improve.

use elbowroom_model::Degree;

use super::goal::{Goal, Key, key_of, key_of_walk};
use crate::Result;
use crate::route::bags::Bags;
use crate::route::path::{Path, PathLeg};
use crate::route::request::Request;

const NONE: u32 = u32::MAX;

/// A partial route.
#[derive(Clone, Copy)]
struct Label {
    state: State,
    rides: u32,
    key: Key,
    /// A stop; a call while `Aboard` or `Alighted`.
    at: u32,
    /// The call at which the last ride began.
    boarded: u32,
    /// The label before the last leg, as an index into `parents`.
    parent: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Started,
    Aboard,
    Alighted,
    Walked,
}

/// The labels of one level that have one number of rides, and wait to be extended.
#[derive(Default)]
struct Round {
    aboard: Vec<Label>,
    off: Vec<Label>,
    ready: Vec<Label>,
}

struct Sweep<'a, G> {
    request: &'a Request<'a>,
    goal: &'a mut G,
    level: Degree,
    bottom: Degree,
    bags: Bags,
    /// By slot of the bags: the call that the entry's rider left, and may not board again.
    barred: Vec<u32>,
    rounds: Vec<Round>,
    /// By degree: labels whose last step waits for that level.
    later: Vec<Vec<Label>>,
    parents: Vec<Label>,
    arrivals: Vec<Label>,
}

/// The routes that the goal let through, in no order. It uses no leg below `bottom`, and takes
/// degrees above `top` for `top`.
pub(super) fn sweep(
    request: &Request,
    goal: &mut impl Goal,
    [bottom, top]: [Degree; 2],
) -> Result<Vec<Path>> {
    let mut sweep = Sweep {
        request,
        goal,
        level: top,
        bottom,
        bags: Bags::new(request.graph.nodes()),
        barred: Vec::new(),
        rounds: Vec::new(),
        later: vec![Vec::new(); usize::from(top.0) + 1],
        parents: Vec::new(),
        arrivals: Vec::new(),
    };
    for &at in &request.starts {
        let start =
            Label { state: State::Started, rides: 0, key: 0, at, boarded: NONE, parent: NONE };
        sweep.later[usize::from(top.0)].push(start);
    }
    for level in (bottom.0..=top.0).rev() {
        if sweep.later[usize::from(level)].is_empty() {
            continue;
        } else if !sweep.goal.descend(Degree(level)) {
            break;
        }
        sweep.run_level(Degree(level))?;
    }
    Ok(sweep.arrivals.iter().map(|&label| sweep.path(label)).collect())
}

impl<G: Goal> Sweep<'_, G> {
    fn run_level(&mut self, level: Degree) -> Result<()> {
        self.level = level;
        for label in std::mem::take(&mut self.later[usize::from(level.0)]) {
            match label.state {
                State::Aboard if !self.is_promising(label.at, label) => {}
                State::Aboard => self.round(label).aboard.push(label),
                State::Started | State::Alighted => self.get_off(label, level),
                State::Walked => self.arrive_on_foot(label, level),
            }
        }
        let mut rides = 0;
        while rides < self.rounds.len() {
            if !self.rounds[rides].aboard.is_empty() {
                self.request.deadline.check()?;
            }
            self.drain(rides, |round| &mut round.aboard, Self::ride);
            self.drain(rides, |round| &mut round.off, Self::walk);
            self.drain(rides, |round| &mut round.ready, Self::board);
            rides += 1;
        }
        Ok(())
    }

    #[inline]
    fn drain(
        &mut self,
        rides: usize,
        list: impl Fn(&mut Round) -> &mut Vec<Label>,
        extend: impl Fn(&mut Self, Label),
    ) {
        let mut labels = std::mem::take(list(&mut self.rounds[rides]));
        labels.drain(..).for_each(|label| extend(self, label));
        *list(&mut self.rounds[rides]) = labels;
    }

    fn ride(&mut self, mut label: Label) {
        let request = self.request;
        let graph = self.request.graph;
        if !self.bags.holds(label.at, label.rides, label.key) {
            return;
        }
        if !graph.by_hop[label.at as usize] {
            let bottom = self.bottom;
            for (at, length, degree) in request.rides_from(label.at).filter(|ride| ride.2 >= bottom)
            {
                let key = label.key + key_of(length);
                self.get_off(Label { state: State::Alighted, at, key, ..label }, degree);
            }
            return;
        }
        // Where a ride is as good as its worst hop, riders on board can be compared hop by hop.
        loop {
            let degree = graph.call(label.at).onward;
            if degree < self.level {
                return self.postpone(label, degree);
            }
            label.key += key_of(request.hops[label.at as usize]);
            label.at += 1;
            if graph.call(label.at).can_alight {
                self.get_off(Label { state: State::Alighted, ..label }, degree);
            }
            if !self.admit(label.at, label) {
                return;
            }
        }
    }

    #[inline]
    fn get_off(&mut self, label: Label, degree: Degree) {
        let node = self.request.graph.off(self.stop(label));
        if !self.is_promising(node, label) {
            return;
        }
        if degree < self.level {
            let covering = self.bags.covering(node, label.rides, label.key);
            if covering.is_none_or(|slot| self.uncovered_call(slot, label).is_some()) {
                self.postpone(label, degree);
            }
            return;
        }
        match self.bags.admit(node, label.rides, label.key) {
            Ok(slot) => {
                self.set_barred(slot, self.barred_for(label));
                self.round(label).off.push(label);
            }
            Err(slot) => {
                if let Some(call) = self.uncovered_call(slot, label) {
                    let parent = self.keep(label);
                    self.board_at(call, label, parent);
                }
            }
        }
    }

    /// Getting off and straight back on is one ride, which M may grade lower than its halves.
    #[inline]
    fn barred_for(&self, label: Label) -> u32 {
        let matters =
            label.state == State::Alighted && !self.request.graph.by_hop[label.at as usize];
        if matters { label.at } else { NONE }
    }

    #[inline]
    fn set_barred(&mut self, slot: u32, call: u32) {
        if call != NONE && self.barred.len() <= slot as usize {
            self.barred.resize(slot as usize + 1, NONE);
        }
        if let Some(barred) = self.barred.get_mut(slot as usize) {
            *barred = call;
        }
    }

    /// The one call at which a label is still of use, although the entry in `slot` covers it.
    #[inline]
    fn uncovered_call(&self, slot: u32, label: Label) -> Option<u32> {
        let call = *self.barred.get(slot as usize)?;
        let open = call != NONE
            && call != self.barred_for(label)
            && self.request.graph.call(call).can_board
            && self.goal.is_promising(call, label.rides + 1, label.key)
            && self.bags.covering(call, label.rides + 1, label.key).is_none();
        open.then_some(call)
    }

    fn walk(&mut self, label: Label) {
        let request = self.request;
        let graph = self.request.graph;
        let stop = self.stop(label);
        let stands = self.bags.holds(graph.off(stop), label.rides, label.key);
        // What beat it may be barred from a call, if any rider is.
        if !stands && self.barred.is_empty() {
            return;
        }
        let ready = graph.ready(stop);
        if self.barred_for(label) == NONE {
            self.arrive(ready, label);
        } else if self.bags.covering(ready, label.rides, label.key).is_none() {
            self.round(label).ready.push(label);
        }
        if !stands {
            return;
        }
        let parent = self.keep(label);
        for walks in request.walks(stop) {
            for walk in walks {
                let key = label.key + key_of_walk(request, walk);
                let walked = Label { state: State::Walked, at: walk.to, key, parent, ..label };
                self.arrive_on_foot(walked, walk.degree);
            }
        }
    }

    #[inline]
    fn arrive_on_foot(&mut self, label: Label, degree: Degree) {
        let node = self.request.graph.ready(label.at);
        if degree >= self.level {
            self.arrive(node, label);
        } else if self.is_promising(node, label)
            && self.bags.covering(node, label.rides, label.key).is_none()
        {
            self.postpone(label, degree);
        }
    }

    #[inline]
    fn arrive(&mut self, node: u32, label: Label) {
        if self.admit(node, label) {
            self.round(label).ready.push(label);
        }
    }

    fn board(&mut self, label: Label) {
        let graph = self.request.graph;
        let stop = self.stop(label);
        let barred = self.barred_for(label);
        let node = graph.ready(stop);
        if barred == NONE && !self.bags.holds(node, label.rides, label.key) {
            return;
        }
        if !self.request.is_target(stop) {
            let parent = self.keep(label);
            for &call in graph.boardings[stop].iter().filter(|&&call| call != barred) {
                self.board_at(call, label, parent);
            }
        } else if self.is_promising(node, label) {
            self.goal.record(label.rides, label.key);
            self.arrivals.push(label);
        }
    }

    #[inline]
    fn board_at(&mut self, at: u32, from: Label, parent: u32) {
        let rides = from.rides + 1;
        let label = Label { state: State::Aboard, rides, key: from.key, at, boarded: at, parent };
        if rides <= self.request.max_rides && self.admit(at, label) {
            self.round(label).aboard.push(label);
        }
    }

    #[inline]
    fn admit(&mut self, node: u32, label: Label) -> bool {
        self.is_promising(node, label) && self.bags.admit(node, label.rides, label.key).is_ok()
    }

    #[inline]
    fn is_promising(&self, node: u32, label: Label) -> bool {
        self.goal.is_promising(node, label.rides, label.key)
    }

    #[inline]
    fn postpone(&mut self, label: Label, degree: Degree) {
        if degree >= self.bottom {
            self.later[usize::from(degree.0)].push(label);
        }
    }

    #[inline]
    fn round(&mut self, label: Label) -> &mut Round {
        let rides = label.rides as usize;
        if self.rounds.len() <= rides {
            self.rounds.resize_with(rides + 1, Round::default);
        }
        &mut self.rounds[rides]
    }

    #[inline]
    fn keep(&mut self, label: Label) -> u32 {
        self.parents.push(label);
        self.parents.len() as u32 - 1
    }

    #[inline]
    fn stop(&self, label: Label) -> u32 {
        match label.state {
            State::Started | State::Walked => label.at,
            State::Aboard | State::Alighted => self.request.graph.call(label.at).exit,
        }
    }

    fn path(&self, mut label: Label) -> Path {
        let mut legs = Vec::new();
        while let Some(&parent) = self.parents.get(label.parent as usize) {
            if label.state == State::Walked {
                let from = self.stop(parent);
                let walk =
                    self.request.walks(from).into_iter().flatten().find(|walk| walk.to == label.at);
                legs.extend(walk.map(|&walk| PathLeg::Walk(walk)));
            } else {
                legs.push(PathLeg::Ride { board: label.boarded, alight: label.at });
            }
            label = parent;
        }
        Path::score(self.request, legs)
    }
}
