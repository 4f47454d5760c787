//! Runs for the counts that came with no vehicle, or with no taps of their own.

use std::collections::BTreeSet;

use elbowroom_model::PatternIx;
use rustc_hash::FxHashMap;

use super::assigned::Assigned;
use super::run::{Evidence, Run, Sighting, StopCount};
use crate::calls::{Candidate, add_candidates};
use crate::day::Day;
use crate::records::{Count, Reject};

/// What a count may be: a call on a run under way, or the start of a new one.
struct Placement {
    cost: f32,
    call: Candidate,
    run: Option<usize>,
}

/// Chains the counts that name no vehicle into runs, each onto the run that it fits best.
pub(super) fn chain_counts(day: &Day, counts: &[Count], assigned: &mut Assigned) {
    let mut chains = Chains { day, runs: Vec::new(), under_way: BTreeSet::new() };
    for doors in counts.chunk_by(Count::is_at_once_with) {
        // Two loads at once are two vehicles'.
        let by_stop = doors.chunks(if doors[0].load.is_some() { 1 } else { doors.len() });
        for rows in by_stop {
            let mut candidates = Vec::new();
            match add_candidates(day, &rows[0].place, &mut candidates) {
                Ok(()) => chains.add(rows, &candidates),
                Err(reason) => assigned
                    .rejected_counts
                    .extend(rows.iter().map(|count| Reject { origin: count.origin, reason })),
            }
        }
    }
    assigned.runs.append(&mut chains.runs);
}

struct Chains<'a> {
    day: &'a Day<'a>,
    runs: Vec<Run>,
    /// Each run's pattern, the start that its last count implies, and its index.
    under_way: BTreeSet<(PatternIx, i32, usize)>,
}

impl Chains<'_> {
    fn add(&mut self, rows: &[Count], candidates: &[Candidate]) {
        let time = rows[0].time;
        let placements = candidates.iter().flat_map(|&call| self.placements(call, time));
        let Some(Placement { call, run, .. }) =
            placements.min_by(|one, other| one.cost.total_cmp(&other.cost))
        else {
            return;
        };
        let index = run.unwrap_or(self.runs.len());
        match run {
            Some(run) => _ = self.under_way.remove(&self.key(run)),
            None => self.runs.push(Run::new(None, call.pattern)),
        }
        let run = &mut self.runs[index];
        run.sighted(Sighting { position: call.position, time, evidence: Evidence::Doors });
        run.stated_trip = rows[0]
            .place
            .trip
            .filter(|&trip| self.day.city.pattern_of(trip) == Some(call.pattern))
            .or(run.stated_trip);
        run.counts.extend(rows.iter().map(|count| StopCount::new(call.position, count)));
        if call.position < self.day.city.sequence(call.pattern).last() {
            self.under_way.insert(self.key(index));
        }
    }

    fn key(&self, index: usize) -> (PatternIx, i32, usize) {
        let run = &self.runs[index];
        let last = run.last_sighting();
        (
            run.pattern,
            last.time - self.day.city.sequence(run.pattern).seconds[last.position] as i32,
            index,
        )
    }

    fn placements(&self, call: Candidate, time: i32) -> impl Iterator<Item = Placement> {
        let costs = &self.day.parameters.unordered;
        let sequence = self.day.city.sequence(call.pattern);
        let late_start = call.position as f32 / sequence.stops() as f32;
        let starting = self.day.parameters.sequencing.new_run + late_start;
        let new_run = Placement { cost: call.cost + starting, call, run: None };
        let here = (call.pattern, time - sequence.seconds[call.position] as i32, 0);
        let earlier = self.under_way.range(..here).rev().take(costs.rivals);
        let rivals = earlier.chain(self.under_way.range(here..).take(costs.rivals));
        let rivals = rivals.filter(move |&&(pattern, ..)| pattern == call.pattern);
        let continued = rivals.filter_map(move |&(.., index)| {
            let cost = continuing_cost(self.day, &self.runs[index], call, time)?;
            Some(Placement { cost, call, run: Some(index) })
        });
        std::iter::once(new_run).chain(continued)
    }
}

/// `None` if the run has passed the call already.
fn continuing_cost(day: &Day, run: &Run, call: Candidate, time: i32) -> Option<f32> {
    let costs = &day.parameters.unordered;
    let last = run.last_sighting();
    let stops = call.position.checked_sub(last.position).filter(|&stops| stops > 0)?;
    let seconds = &day.city.sequence(call.pattern).seconds;
    let usual = seconds[call.position] - seconds[last.position];
    let misfit = ((time - last.time) as f32 - usual).abs() / (costs.same_run + usual);
    Some(call.cost + costs.mistimed * misfit + costs.skipped_stop * stops as f32)
}

/// Moves counts that taps did not come with onto the tapped run that passed at their time.
pub(crate) fn merge_counted(day: &Day, runs: &mut [Run]) {
    let reach = day.clock.middle(day.parameters.unordered.same_vehicle);
    let mut tapped: FxHashMap<PatternIx, Vec<(i32, usize)>> = FxHashMap::default();
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| run.has_validator) {
        tapped.entry(run.pattern).or_default().push((run.times[0], index));
    }
    tapped.values_mut().for_each(|starts| starts.sort_unstable());
    for counted in 0..runs.len() {
        let source = &runs[counted];
        let Some(starts) = tapped
            .get(&source.pattern)
            .filter(|_| !source.has_validator && !source.counts.is_empty())
        else {
            continue;
        };
        let seen = source.sightings[0];
        let may_be_the_same = |run: &Run| {
            run.counts.is_empty()
                && run.vehicle.zip(source.vehicle).is_none_or(|(one, other)| one == other)
        };
        let middle = starts.partition_point(|&(start, _)| start < source.times[0]);
        let rivals = day.parameters.unordered.rivals;
        let near = starts[middle.saturating_sub(rivals)..].iter().take(2 * rivals);
        let nearest = near
            .filter(|&&(_, index)| may_be_the_same(&runs[index]))
            .map(|&(_, index)| ((runs[index].times[seen.position] - seen.time).abs(), index))
            .min();
        if let Some((_, index)) = nearest.filter(|&(apart, _)| apart <= reach) {
            runs[index].counts = std::mem::take(&mut runs[counted].counts);
        }
    }
}
