//! Sets aside the counts that the run's taps, or the line's other runs, show to be wrong.

use elbowroom_model::{Mode, RejectReason};

use super::counted::counted_loads;
use crate::day::Day;
use crate::records::{Action, Fault, FaultKind, Reject};
use crate::runs::{Run, StopCount};

/// `runs` are one line's.
pub(crate) fn drop_implausible_counts(
    day: &Day,
    runs: &mut [Run],
    faults: &mut Vec<Fault>,
    rejects: &mut Vec<Reject>,
) {
    let least = day.parameters.counters.least_surge;
    let any_high = runs.iter().flat_map(|run| &run.counts).any(|count| turnover(count) > least);
    let most = any_high.then(|| most_on_board(day, runs)).flatten();
    let has_surge = |run: &Run, most: f32| {
        run.counts.iter().any(|count| is_too_many(day, run, turnover(count), most.max(least)))
    };
    for run in runs.iter_mut().filter(|run| !run.counts.is_empty()) {
        let kind = if is_dead(day, run) {
            Some(FaultKind::DeadCounter)
        } else if most.is_some_and(|most| has_surge(run, most)) {
            Some(FaultKind::CounterOverflow)
        } else if boards_only_at_the_end(run) {
            None
        } else {
            continue;
        };
        faults.extend(kind.and_then(|kind| counter_fault(kind, Action::SetAside, run)));
        let reason = kind.map_or(RejectReason::StopNotOnLine, |_| RejectReason::BadCount);
        rejects.extend(run.counts.drain(..).map(|count| Reject { origin: count.origin, reason }));
    }
}

/// Over all of a run's counts.
pub(super) fn counter_fault(kind: FaultKind, action: Action, run: &Run) -> Option<Fault> {
    let times = run.counts.iter().map(|count| run.times[count.position()]);
    Fault::over(kind, run.vehicle, action, times)
}

/// Every tap is a rider, so a counter that sees far fewer is dead.
fn is_dead(day: &Day, run: &Run) -> bool {
    let limits = &day.parameters.counters;
    if run.counts.len() < 2 || !run.has_validator {
        return false;
    }
    let mut counted = 0.0;
    let mut tapped = 0.0;
    for rows in run.counts.chunk_by(|one, other| one.position() == other.position()) {
        // Where only the load is counted, it holds at least those who have just got on.
        counted += rows.iter().filter_map(|count| count.boardings.or(count.load)).sum::<f32>();
        tapped += run.boardings[rows[0].position()];
    }
    tapped >= limits.missed_taps && counted < limits.missed_share * tapped
}

/// Such riders are on no hop. They are rejects, so that they do not go missing unnamed.
fn boards_only_at_the_end(run: &Run) -> bool {
    run.counts.iter().all(|count| count.position() + 1 == run.times.len())
        && run.counts.iter().any(|count| count.boardings.is_some_and(|riders| riders > 0.0))
}

fn turnover(count: &StopCount) -> f32 {
    count.boardings.into_iter().chain(count.alightings).fold(0.0, f32::max)
}

/// The most riders that a line's vehicles can hold, by what its fullest runs carried. `None` if too
/// few runs tell.
pub(super) fn most_on_board(day: &Day, runs: &[Run]) -> Option<f32> {
    let limits = &day.parameters.counters;
    let loads = runs.iter().filter_map(|run| counted_loads(&day.parameters.loads, run));
    let mut peaks: Vec<f64> =
        loads.map(|stops| stops.iter().map(|stop| stop.load).fold(0.0, f64::max)).collect();
    peaks.sort_by(|one, other| other.total_cmp(one));
    let left_out = peaks.len() / limits.surge_runs;
    (left_out > 0).then(|| limits.surge * peaks[left_out] as f32)
}

/// A tram or a train may be longer for one run, and a network that gives no mode may be of trains.
pub(super) fn is_too_many(day: &Day, run: &Run, riders: f32, most: f32) -> bool {
    let line = &day.city.network.lines[day.city.line_of(run.pattern)];
    let (_, most_wrapped) = day.parameters.counters.wrapped_byte;
    match line.route_type {
        Some(_) => riders > most && line.mode() == Mode::Bus,
        None => riders > most && riders <= most_wrapped,
    }
}
