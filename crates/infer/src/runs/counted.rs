//! Runs for the counts that came with no vehicle, or with no taps of their own.

use elbowroom_model::PatternIx;
use rustc_hash::FxHashMap;

use super::candidates::{Candidate, add_candidates};
use super::fleet::rows_of;
use super::run::Run;
use crate::day::Day;
use crate::records::Reject;

/// What a count may be: a call on a run under way, or the start of a new one.
struct Reading {
    cost: f32,
    call: Candidate,
    run: Option<usize>,
}

/// Chains the counts that name no vehicle into runs, each onto the run that it fits best.
pub(crate) fn chain_counts(day: &Day, rejects: &mut Vec<Reject>) -> Vec<Run> {
    let costs = &day.parameters.unordered;
    let mut runs: Vec<Run> = Vec::new();
    let mut under_way: FxHashMap<PatternIx, Vec<usize>> = FxHashMap::default();
    for count in rows_of(None, &day.counts, |count| count.vehicle) {
        let mut candidates = Vec::new();
        if let Err(reason) = add_candidates(day, &count.place, &mut candidates) {
            rejects.push(Reject { origin: count.origin, reason });
        }
        let mut readings = Vec::new();
        for call in candidates {
            let sequence = day.city.sequence(call.pattern);
            let late_start = call.position as f32 / sequence.stops() as f32;
            readings.push(Reading {
                cost: call.cost + costs.new_run + late_start,
                call,
                run: None,
            });
            let open = under_way.entry(call.pattern).or_default();
            let longest_silence = costs.open_for * sequence.duration() + costs.same_run;
            open.retain(|&run| {
                (count.time - runs[run].last_sighting().time) as f32 <= longest_silence
            });
            readings.extend(open.iter().filter_map(|&run| {
                let cost = continuing_cost(day, &runs[run], call, count.time)?;
                Some(Reading { cost, call, run: Some(run) })
            }));
        }
        let best = readings.into_iter().min_by(|one, other| one.cost.total_cmp(&other.cost));
        let Some(Reading { call, run, .. }) = best else { continue };
        let run = run.unwrap_or_else(|| {
            under_way.entry(call.pattern).or_default().push(runs.len());
            runs.push(Run::new(None, call.pattern));
            runs.len() - 1
        });
        runs[run].sighted(call.position, count.time);
        runs[run].counts.push((call.position, *count));
    }
    runs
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
    for counted in 0..runs.len() {
        let source = &runs[counted];
        let Some(&(position, count)) = source.counts.first().filter(|_| !source.has_validator)
        else {
            continue;
        };
        let may_be_the_same = |run: &Run| {
            run.pattern == source.pattern
                && run.has_validator
                && run.counts.is_empty()
                && run.vehicle.zip(source.vehicle).is_none_or(|(one, other)| one == other)
        };
        let tapped = runs.iter().enumerate().filter(|(_, run)| may_be_the_same(run));
        let nearest =
            tapped.map(|(index, run)| ((run.times[position] - count.time).abs(), index)).min();
        if let Some((_, index)) = nearest.filter(|&(apart, _)| apart <= reach) {
            runs[index].counts = std::mem::take(&mut runs[counted].counts);
        }
    }
}
