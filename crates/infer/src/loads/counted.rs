//! A run's loads by its counts alone.

use elbowroom_model::RejectReason;

use super::settle::{StopLoad, Turnover, settle};
use crate::day::Day;
use crate::parameters::Loads;
use crate::records::{Action, Fault, FaultKind, Reject};
use crate::runs::{Run, StopCount, Through};

/// From the first counted stop to the one after the last. Beyond them the load is unknown.
pub(super) fn counted_loads(limits: &Loads, run: &Run) -> Option<Vec<StopLoad>> {
    let positions = run.counts.iter().map(StopCount::position);
    let first = positions.clone().min()?;
    let last = positions.max()?;
    let end = (last + 1).min(run.times.len() - 1);
    if first == end {
        return None;
    }
    let riders = |figure: f32| f64::from(figure.max(0.0));
    let mut stops = vec![Turnover::default(); end + 1 - first];
    let mut loads = vec![None; stops.len()];
    for count in &run.counts {
        let position = count.position();
        stops[position - first].on += count.boardings.map_or(0.0, riders);
        stops[position - first].off += count.alightings.map_or(0.0, riders);
        loads[position - first] = count.load.map(riders);
    }
    if run.counts.iter().all(|count| count.load.is_some()) {
        follow_loads(&mut stops, &loads, run.counted_through.arriving.into());
    } else {
        let is_complete = last + 1 == run.times.len() || run.counts.len() > 1;
        balance(limits, &mut stops, run.counted_through, is_complete);
    }
    Some(settle(first, run.counted_through, stops.into_iter()))
}

/// Makes the turnover give the counted loads. Where the doors stayed shut, the load stays.
fn follow_loads(stops: &mut [Turnover], loads: &[Option<f64>], arriving: f64) {
    let mut before = arriving;
    for (stop, load) in stops.iter_mut().zip(loads) {
        let load = load.unwrap_or(before);
        stop.on = stop.on.max(load - before).min(load);
        stop.off = before + stop.on - load;
        before = load;
    }
}

/// Counters miss riders at random, so both totals move to their mean.
fn balance(limits: &Loads, stops: &mut [Turnover], through: Through, is_complete: bool) {
    stops[0].off = 0.0;
    stops[stops.len() - 1].on = 0.0;
    let on: f64 = stops.iter().map(|stop| stop.on).sum();
    let off: f64 = stops.iter().map(|stop| stop.off).sum();
    let gained = f64::from(through.staying - through.arriving);
    if is_complete && on > 0.0 && off > 0.0 && off + gained > limits.balanced_from * on {
        let half_gap = (on - off - gained) / 2.0;
        for stop in stops {
            *stop = Turnover {
                on: stop.on * (1.0 - half_gap / on).max(0.0),
                off: stop.off * (1.0 + half_gap / off).max(0.0),
            };
        }
    }
}

/// Every tap is a rider. Sets a run's counts aside if they have far fewer.
pub(crate) fn drop_dead_counts(
    day: &Day,
    run: &mut Run,
    faults: &mut Vec<Fault>,
    rejects: &mut Vec<Reject>,
) {
    let limits = &day.parameters.counters;
    if run.counts.len() < 2 || !run.has_validator {
        return;
    }
    let mut counted = 0.0;
    let mut tapped = 0.0;
    for rows in run.counts.chunk_by(|one, other| one.position() == other.position()) {
        // Where only the load is counted, it holds at least those who have just got on.
        counted += rows.iter().filter_map(|count| count.boardings.or(count.load)).sum::<f32>();
        tapped += run.boardings[rows[0].position()];
    }
    if tapped >= limits.missed_taps && counted < limits.missed_share * tapped {
        let times = run.counts.iter().map(|count| run.times[count.position()]);
        faults.extend(Fault::over(FaultKind::DeadCounter, run.vehicle, Action::SetAside, times));
        rejects.extend(
            run.counts
                .drain(..)
                .map(|count| Reject { origin: count.origin, reason: RejectReason::BadCount }),
        );
    }
}
