//! Finds the counters that drift, and takes the riders who were never there out of their loads.
//!
//! A counter that misses some who get off, and is not reset, carries them from run to run. Such
//! *phantoms* are on board before a run starts and after it ends, and the load never falls below
//! their number. Real riders stay on at a terminus too, but they get off later. So the runs that
//! riders can stay on between are judged together, as one *tour*.

use super::implausible::{counter_fault, is_too_many, most_on_board};
use crate::day::Day;
use crate::records::{Action, Fault, FaultKind};
use crate::runs::{Run, StopCount, is_ring};

/// What a run's `load` column says of the riders who stay on board.
#[derive(Clone, Copy)]
struct Staying {
    /// From before its first counted stop. `None` unless the boardings were counted.
    at_start: Option<f32>,
    /// Past its last counted stop.
    at_end: f32,
    /// The fewest at any stop.
    throughout: f32,
    starts_at_terminus: bool,
    ends_at_terminus: bool,
    stops: usize,
    /// Whether it starts with just the riders that the vehicle's run before ended with.
    is_carried_in: bool,
    alightings: Option<f32>,
}

impl Staying {
    /// `None` unless the load was counted at several stops.
    fn of(run: &Run) -> Option<Self> {
        let stops = run.counts.chunk_by(|one, other| one.position() == other.position());
        let staying = stops.map(|doors| {
            let boardings: f32 = doors.iter().filter_map(|door| door.boardings).sum();
            Some(doors[doors.len() - 1].load? - boardings)
        });
        let staying: Vec<f32> = staying.collect::<Option<_>>()?;
        let [at_start, .., at_end] = staying[..] else { return None };
        let (first, last) = (run.counts.first()?, run.counts.last()?);
        Some(Self {
            at_start: first.boardings.map(|_| at_start),
            at_end,
            throughout: staying.iter().copied().fold(f32::MAX, f32::min),
            starts_at_terminus: first.position() == 0,
            ends_at_terminus: last.position() + 1 == run.times.len(),
            stops: staying.len(),
            is_carried_in: false,
            alightings: run.counts.iter().map(|count| count.alightings).sum(),
        })
    }
}

/// `runs` are one vehicle's counted runs, in order of time, or else one run with no vehicle.
pub(super) fn mend_drift(day: &Day, runs: &mut [&mut Run], faults: &mut Vec<Fault>) {
    let before = faults.len();
    runs.iter_mut().for_each(|run| faults.extend(drop_negative_loads(day, run)));
    let counted = runs.iter_mut().filter_map(|run| Some((Staying::of(run)?, &mut **run)));
    let (mut staying, mut with_loads): (Vec<Staying>, Vec<&mut Run>) = counted.unzip();
    follow_from_run_to_run(day, &mut staying);
    let mut rest = staying.as_slice();
    for tour in with_loads.chunk_by_mut(|run, next| can_stay_on(run, next)) {
        let own;
        (own, rest) = rest.split_at(tour.len());
        let phantoms = phantoms(day, own, tour[tour.len() - 1]);
        for (run, &[at_start, at_end]) in tour.iter_mut().zip(phantoms.array_windows()) {
            if at_start >= day.parameters.counters.fewest_phantoms {
                faults.extend(take_out(run, at_start, at_end));
            }
        }
    }
    if faults.len() == before {
        faults.extend(mend_imbalance(day, runs));
    }
}

fn can_stay_on(run: &Run, next: &Run) -> bool {
    run.onward.as_ref().is_some_and(|onward| onward.number == next.number)
}

/// Lets each run's end tell of the next one's start, where their own rows do not.
fn follow_from_run_to_run(day: &Day, staying: &mut [Staying]) {
    let is_growing = staying.iter().all(|run| run.ends_at_terminus) && keeps_growing(day, staying);
    for next in 1..staying.len() {
        let left = staying[next - 1].at_end;
        match staying[next].at_start {
            // A counter may write no row where the doors stay shut. It passed a terminus all the same.
            Some(aboard) if aboard == left => {
                staying[next - 1].ends_at_terminus = true;
                staying[next].starts_at_terminus = true;
                staying[next].is_carried_in = true;
            }
            None if is_growing => {
                staying[next].at_start = Some(left);
                staying[next].is_carried_in = true;
            }
            _ => {}
        }
    }
}

/// Riders who really stay on are sometimes more and sometimes fewer.
fn keeps_growing(day: &Day, runs: &[Staying]) -> bool {
    runs.len() >= day.parameters.counters.growing_runs
        && runs.array_windows().all(|[run, next]| next.at_end > run.at_end)
}

/// The phantoms at the start of each of a tour's runs, and at the end of the last.
fn phantoms(day: &Day, tour: &[Staying], last_run: &Run) -> Vec<f32> {
    let limits = &day.parameters.counters;
    let (first, last) = (tour[0], tour[tour.len() - 1]);
    let is_ring = is_ring(day, last_run.pattern);
    // Counts may end while the vehicle is in service. But nobody rides a whole run and more.
    let is_steady = match is_ring {
        true => !keeps_growing(day, tour),
        false => tour.len() > 1 && last.at_end - first.at_end < limits.fewest_phantoms,
    };
    let may_be_riders = is_steady && last.alightings.is_none_or(|off| last.throughout <= off);
    if !last.ends_at_terminus || may_be_riders {
        return Vec::new();
    }
    let mut phantoms = vec![last.at_end; tour.len() + 1];
    for (index, run) in tour.iter().enumerate().rev() {
        let mut most = run.throughout.min(phantoms[index + 1]).min(run.at_start.unwrap_or(0.0));
        if is_ring {
            // A ring may never be empty, so some of its least load may be real.
            let at_start = first.at_start.unwrap_or(0.0);
            let evenly = at_start + (last.at_end - at_start) * index as f32 / tour.len() as f32;
            most = most.min(evenly.max(run.throughout - run.alightings.unwrap_or(f32::MAX)));
        }
        let is_plain = run.stops >= limits.telling_stops && most >= limits.plain_phantoms;
        let is_shown = run.is_carried_in || run.starts_at_terminus && is_plain;
        phantoms[index] = if is_shown { most } else { 0.0 };
    }
    phantoms
}

/// A run that was counted for only a part of its way may really be full all along that. But it does
/// not hold far more than any other. `runs` are one line's.
pub(crate) fn mend_impossible_loads(day: &Day, runs: &mut [Run], faults: &mut Vec<Fault>) {
    let least = day.parameters.counters.least_impossible;
    let is_high = |count: &StopCount| count.load.is_some_and(|load| load > least);
    let any_high = runs.iter().flat_map(|run| &run.counts).any(is_high);
    let Some(most) = any_high.then(|| most_on_board(day, runs)).flatten() else { return };
    for run in runs {
        let Some(Staying { at_start: Some(_), throughout, .. }) = Staying::of(run) else {
            continue;
        };
        if is_too_many(day, run, throughout, most.max(least)) {
            faults.extend(take_out(run, throughout, throughout));
        }
    }
}

/// Phantoms are riders whom the counter did not see get off, so they grow as riders do get off.
fn take_out(run: &mut Run, at_start: f32, at_end: f32) -> Option<Fault> {
    let mut before = None;
    let leaving = run.counts.iter().map(|count| {
        let fall = before.zip(count.load).map(|(before, load): (f32, f32)| before - load);
        before = count.load;
        fall.map_or(0.0, |fall| count.alightings.unwrap_or(fall).max(0.0))
    });
    let leaving: Vec<f32> = leaving.collect();
    let all: f32 = leaving.iter().sum();
    let mut phantoms = at_start;
    for (count, leaving) in run.counts.iter_mut().zip(leaving) {
        if all > 0.0 {
            phantoms += (at_end - at_start) * leaving / all;
        }
        count.load = count.load.map(|load| (load - phantoms).max(0.0));
    }
    let fault = counter_fault(FaultKind::LoadCarriedOver, Action::Repaired, run)?;
    Some(Fault { size: Some(at_start as i32), ..fault })
}

fn has_turnover(run: &Run) -> bool {
    run.counts.iter().all(|count| count.boardings.is_some() && count.alightings.is_some())
}

/// A counter that misses boardings drifts below zero. Its run is then worked out from the turnover.
fn drop_negative_loads(day: &Day, run: &mut Run) -> Option<Fault> {
    let least = run.counts.iter().filter_map(|count| count.load).reduce(f32::min)?;
    if least > -day.parameters.counters.fewest_phantoms || !has_turnover(run) {
        return None;
    }
    run.counts.iter_mut().for_each(|count| count.load = None);
    let fault = counter_fault(FaultKind::LoadCarriedOver, Action::Repaired, run)?;
    Some(Fault { size: Some(least as i32), ..fault })
}

/// Over several runs from end to end, as many get off as get on. If a counter is far from that, its
/// runs are worked out from the turnover, which makes the two agree.
fn mend_imbalance(day: &Day, runs: &mut [&mut Run]) -> Option<Fault> {
    let limits = &day.parameters.counters;
    let is_whole = |run: &Run| {
        let ends = run.counts.first().zip(run.counts.last());
        // Some counters close a run before its last riders get off.
        has_turnover(run)
            && ends.is_some_and(|(first, last)| {
                first.position() == 0
                    && last.position() + 1 == run.times.len()
                    && last.alightings != Some(0.0)
            })
    };
    let mut whole: Vec<&mut Run> =
        runs.iter_mut().map(|run| &mut **run).filter(|run| is_whole(run)).collect();
    let counts = || whole.iter().flat_map(|run| &run.counts);
    let sum = |figure: fn(&StopCount) -> Option<f32>| counts().filter_map(figure).sum::<f32>();
    // Riders whom the `load` column has on board at the start, or for a next run, are not drift.
    let staying = || whole.iter().filter_map(|run| Staying::of(run));
    let aboard: f32 = staying().filter_map(|run| run.at_start).map(|riders| riders.max(0.0)).sum();
    let riding_on =
        whole.last().filter(|run| is_ring(day, run.pattern)).and_then(|run| Staying::of(run));
    let (on, off) = (sum(|count| count.boardings), sum(|count| count.alightings));
    let gap = match on > off {
        true => (on - off - riding_on.map_or(0.0, |run| run.at_end)).max(0.0),
        false => (on + aboard - off).min(0.0),
    };
    let (least_riders, least_share) = limits.imbalance;
    if whole.len() < 2 || gap.abs() < least_riders.max(least_share * on.max(off)) {
        return None;
    }
    let faults = whole.iter_mut().filter_map(|run| {
        run.counts.iter_mut().for_each(|count| count.load = None);
        counter_fault(FaultKind::CounterDrift, Action::Repaired, run)
    });
    faults.reduce(Fault::joined).map(|fault| Fault { size: Some(gap as i32), ..fault })
}
