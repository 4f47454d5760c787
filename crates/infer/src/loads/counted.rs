//! A run's loads by its counts alone.

use super::settle::{StopLoad, Turnover, settle};
use crate::parameters::Loads;
use crate::runs::Run;

/// From the first counted stop to the one after the last. Beyond them the load is unknown.
pub(super) fn counted_loads(limits: &Loads, run: &Run) -> Option<Vec<StopLoad>> {
    let positions = run.counts.iter().map(|&(position, _)| position);
    let first = positions.clone().min()?;
    let last = positions.max()?;
    let end = (last + 1).min(run.times.len() - 1);
    if first == end {
        return None;
    }
    let riders = |figure: f32| f64::from(figure.max(0.0));
    let mut stops = vec![Turnover::default(); end + 1 - first];
    let mut loads = vec![None; stops.len()];
    for &(position, count) in &run.counts {
        stops[position - first].on += count.boardings.map_or(0.0, riders);
        stops[position - first].off += count.alightings.map_or(0.0, riders);
        loads[position - first] = count.load.map(riders);
    }
    if run.counts.iter().all(|(_, count)| count.load.is_some()) {
        follow_loads(&mut stops, &loads);
    } else {
        let is_complete = last + 1 == run.times.len() || run.counts.len() > 1;
        balance(limits, &mut stops, is_complete);
    }
    Some(settle(first, stops.into_iter()))
}

/// Makes the turnover give the counted loads. Where the doors stayed shut, the load stays.
fn follow_loads(stops: &mut [Turnover], loads: &[Option<f64>]) {
    let mut before = 0.0;
    for (stop, load) in stops.iter_mut().zip(loads) {
        let load = load.unwrap_or(before);
        stop.on = stop.on.max(load - before).min(load);
        stop.off = before + stop.on - load;
        before = load;
    }
}

/// Counters miss riders at random, so both totals move to their mean.
fn balance(limits: &Loads, stops: &mut [Turnover], is_complete: bool) {
    stops[0].off = 0.0;
    stops[stops.len() - 1].on = 0.0;
    let on: f64 = stops.iter().map(|stop| stop.on).sum();
    let off: f64 = stops.iter().map(|stop| stop.off).sum();
    if is_complete && on > 0.0 && off > limits.balanced_from * on {
        let mean = (on + off) / 2.0;
        for stop in stops {
            *stop = Turnover { on: stop.on * mean / on, off: stop.off * mean / off };
        }
    }
}
