//! Lower bounds: a scan back from the target along the patterns, one ride a round.
//!
//! Its loops run over flat arrays and do not branch on the values, which makes them several times
//! faster than Dijkstra's search. It lets a rider get off and on again, so it only bounds.

use std::iter::repeat;
use std::ops::Range;

use elbowroom_model::Degree;

use super::measures::Measure;
use crate::route::links::{BLOCK, Link};
use crate::route::request::Request;
use crate::{LengthUnit, Result};

pub(super) struct Backward<'a, M: Measure> {
    request: &'a Request<'a>,
    measure: M,
    /// By node: what is left to the target, in no more rides than there have been rounds. Values
    /// that are no better than `start` are not passed on, so only the better ones are exact.
    values: Vec<M::Value>,
    /// The values of the stops' nodes when they were last passed on.
    passed_on: Vec<M::Value>,
    /// By pattern: its last call with a new value, or 0.
    marks: Vec<u32>,
    /// What is left from the start.
    pub start: M::Value,
}

impl<'a, M: Measure> Backward<'a, M> {
    /// The values without a ride.
    pub(crate) fn new(request: &'a Request, measure: M) -> Self {
        let graph = request.graph;
        let mut values = vec![M::FAR; graph.nodes()];
        for &target in &request.targets {
            values[graph.ready(target) as usize] = M::NOTHING;
        }
        let passed_on = vec![M::FAR; 2 * graph.stops as usize];
        let marks = vec![0; graph.firsts.len()];
        let mut backward = Self { request, measure, values, passed_on, marks, start: M::FAR };
        backward.walk_back();
        backward
    }

    /// The values with any number of rides.
    pub(crate) fn settled(request: &'a Request, measure: M) -> Result<Self> {
        let mut backward = Self::new(request, measure);
        while backward.add_ride()? {}
        Ok(backward)
    }

    /// One round. False if it could improve nothing that matters.
    pub(crate) fn add_ride(&mut self) -> Result<bool> {
        self.request.deadline.check()?;
        if !self.mark_patterns() {
            return Ok(false);
        }
        // Last first, as within each, so that memory is read in one direction.
        for pattern in (0..self.marks.len()).rev() {
            let first = self.request.graph.firsts[pattern];
            let last = std::mem::take(&mut self.marks[pattern]);
            if last > 0 {
                self.ride_back(first as usize..last as usize);
            }
        }
        self.walk_back();
        Ok(true)
    }

    pub(crate) fn values(&self) -> &[M::Value] {
        &self.values
    }

    fn mark_patterns(&mut self) -> bool {
        let graph = self.request.graph;
        let off = &self.values[graph.off(0) as usize..graph.ready(0) as usize];
        let limit = self.measure.before_boarding(self.start);
        let changed = gains::<M>(off, &mut self.passed_on[..off.len()], limit);
        for blocks in &changed {
            for &[pattern, call] in &graph.last_calls.items()[graph.last_calls.span(blocks.clone())]
            {
                let mark = &mut self.marks[pattern as usize];
                *mark = call.max(*mark);
            }
        }
        !changed.is_empty()
    }

    fn ride_back(&mut self, calls: Range<usize>) {
        let graph = self.request.graph;
        let measure = self.measure;
        let (aboard, stops) = self.values.split_at_mut(graph.calls.len());
        let (off, ready) = stops.split_at_mut(graph.stops as usize);
        let links = &graph.links[calls.clone()];
        let lengths = &self.request.hops[calls.clone()];
        let aboard = &mut aboard[calls.start..=calls.end];
        if !M::READS_CELLS || graph.by_hop[calls.start] {
            return along_hops(measure, links, lengths, aboard, off, ready);
        }
        for (at, call) in calls.enumerate() {
            let degrees = graph.degrees_from(call as u32);
            let value = best_ride(measure, &links[at..], &lengths[at..], degrees, off);
            aboard[at] = M::least(aboard[at], value);
            lower::<M>(&mut ready[links[at].from()], measure.after_boarding(value));
        }
    }

    fn walk_back(&mut self) {
        let request = self.request;
        let graph = self.request.graph;
        let measure = self.measure;
        let (off, ready) = self.values[graph.calls.len()..].split_at_mut(graph.stops as usize);
        ready[graph.nowhere() as usize] = M::FAR;
        for blocks in gains::<M>(ready, &mut self.passed_on[off.len()..], self.start) {
            let stops = blocks.start * BLOCK..blocks.end * BLOCK;
            M::pass_on(&mut ready[stops.clone()], &mut off[stops.clone()]);
            let walks = request.walk_edges.reaching.span(stops);
            let links = request.walk_edges.links[walks.clone()].iter().copied();
            if request.options.length == LengthUnit::Stops
                && request.walk_edges.junctions.is_empty()
            {
                along_walks(measure, links.zip(repeat(request.walk_stops)), ready, off);
            } else {
                let lengths = request.walk_edges.reaching.items()[walks]
                    .iter()
                    .map(|walk| request.walk_length(walk));
                along_walks(measure, links.zip(lengths), ready, off);
            }
        }
        let walks =
            request.own_walks.iter().map(|walk| (walk.backward(), request.walk_length(walk)));
        along_walks(measure, walks, ready, off);
        self.start = request.starts.iter().map(|&stop| off[stop as usize]).fold(M::FAR, M::least);
    }
}

/// The stretches of blocks in which a value has fallen below both its `old` one and the limit. Those
/// become the old ones. Neighbouring blocks are taken together, as a longer loop is a faster one.
fn gains<M: Measure>(new: &[M::Value], old: &mut [M::Value], limit: M::Value) -> Vec<Range<usize>> {
    let blocks = new.as_chunks::<BLOCK>().0.iter().zip(old.as_chunks::<BLOCK>().0);
    let mut edges = vec![0; blocks.len() + 2];
    let mut count = 0;
    let mut was_gain = false;
    for (block, (new, old)) in blocks.enumerate() {
        let is_gain = M::any_gain(new, old, limit);
        edges[count] = block;
        count += usize::from(is_gain != was_gain);
        was_gain = is_gain;
    }
    edges[count] = new.len() / BLOCK;
    let stretches = edges[..=count].as_chunks().0.iter().map(|&[start, end]| {
        let stops = start * BLOCK..end * BLOCK;
        old[stops.clone()].copy_from_slice(&new[stops]);
        start..end
    });
    stretches.collect()
}

#[inline]
fn lower<M: Measure>(known: &mut M::Value, value: M::Value) {
    *known = M::least(*known, value);
}

/// It takes each hop at the best degree of any ride over it, so it bounds any M. Like the next
/// two, it is compiled on its own so that its variables stay in registers.
#[inline(never)]
fn along_hops<M: Measure>(
    measure: M,
    links: &[Link],
    lengths: &[u32],
    aboard: &mut [M::Value],
    off: &[M::Value],
    ready: &mut [M::Value],
) {
    let mut value = aboard[links.len()];
    for ((hop, &length), aboard) in links.iter().zip(lengths).zip(aboard).rev() {
        value = measure.after_move(M::least(value, off[hop.to()]), length, hop.degree());
        *aboard = value;
        lower::<M>(&mut ready[hop.from()], measure.after_boarding(value));
    }
}

#[inline(never)]
fn best_ride<M: Measure>(
    measure: M,
    links: &[Link],
    lengths: &[u32],
    degrees: &[Degree],
    off: &[M::Value],
) -> M::Value {
    let mut best = M::FAR;
    let mut length = 0_u32;
    for ((hop, &ticks), &degree) in links.iter().zip(lengths).zip(degrees) {
        length = length.saturating_add(ticks);
        lower::<M>(&mut best, measure.after_move(off[hop.to()], length, degree));
    }
    best
}

#[inline(never)]
fn along_walks<M: Measure>(
    measure: M,
    walks: impl Iterator<Item = (Link, u32)>,
    ready: &[M::Value],
    off: &mut [M::Value],
) {
    for (walk, length) in walks {
        lower::<M>(
            &mut off[walk.to()],
            measure.after_move(ready[walk.from()], length, walk.degree()),
        );
    }
}
