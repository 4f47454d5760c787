//! Which scheduled trip each of a line's runs is.

use rustc_hash::{FxHashMap, FxHashSet};

use super::run::{Evidence, Run, Sighting};
use crate::calls::delay_cost;
use crate::city::{Departure, Schedule};
use crate::parameters::Timing;

struct Fit {
    cost: f32,
    run: usize,
    trip: Departure,
    /// Whether the trip is of the block that the run's vehicle follows.
    is_of_its_block: bool,
}

/// `runs` are in order of vehicle. The best fits choose first, so that bunched vehicles get a trip
/// each. Before them come the vehicles that follow a block, as a late one may be nearer another trip.
pub(super) fn match_trips(schedule: &Schedule, timing: &Timing, runs: &mut [Run]) {
    for run in runs.iter_mut().filter(|run| run.trip.is_none()) {
        let seen = run.sightings[0];
        run.trip = run.stated_trip.and_then(|trip| {
            schedule.departure_of(trip, seen.position, seen.time, timing.stated_trip)
        });
    }
    let mut fits = Vec::new();
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| run.trip.is_none()) {
        // Delay builds up along a run, so its early stops tell its trip best. At the very first
        // stop, riders get on early.
        let skips_first = run.sightings.len() > 1 && run.sightings[0].position == 0;
        let early = &run.sightings[usize::from(skips_first)..];
        let early = &early[..early.len().min(timing.matched_stops)];
        let (position, time) = (early[0].position, early[0].time - run.usual_delay);
        for &trip in schedule.around(run.pattern, position, time, timing.trips_each_side) {
            let delays = early.iter().map(|seen| delay(schedule, trip, seen) - run.usual_delay);
            let cost =
                delays.map(|late| delay_cost(timing, late)).sum::<f32>() / early.len() as f32;
            if cost < timing.unscheduled {
                fits.push(Fit { cost, run: index, trip, is_of_its_block: false });
            }
        }
    }
    let vehicle = |fit: &Fit| runs[fit.run].vehicle;
    for own in
        fits.chunk_by_mut(|one, next| vehicle(one).is_some() && vehicle(one) == vehicle(next))
    {
        if let Some(block) = block_followed(schedule, timing, own) {
            own.iter_mut()
                .for_each(|fit| fit.is_of_its_block = schedule.block(fit.trip) == Some(block));
        }
    }
    fits.sort_by(|one, other| {
        other.is_of_its_block.cmp(&one.is_of_its_block).then(one.cost.total_cmp(&other.cost))
    });
    let mut taken: FxHashSet<Departure> = runs.iter().filter_map(|run| run.trip).collect();
    for fit in &fits {
        if runs[fit.run].trip.is_none() && taken.insert(fit.trip) {
            runs[fit.run].trip = Some(fit.trip);
        }
    }
    for fit in fits.iter().filter(|fit| fit.cost < timing.doubled_trip) {
        if !runs[fit.run].is_from_track {
            runs[fit.run].trip.get_or_insert(fit.trip);
        }
    }
}

/// The doors may be open all the while that the timetable has the vehicle stand.
fn delay(schedule: &Schedule, trip: Departure, seen: &Sighting) -> i32 {
    let late = seen.time - schedule.due(trip, seen.position);
    if late < 0 && seen.evidence != Evidence::Track {
        return (late + schedule.dwell(trip, seen.position)).min(0);
    }
    late
}

/// The block whose trips fit all of a vehicle's runs best, if they fit nearly as well as any trips
/// do. `fits` are in order of run.
fn block_followed<'a>(schedule: &'a Schedule, timing: &Timing, fits: &[Fit]) -> Option<&'a str> {
    // By block: its runs, and what they cost more than on their best trips.
    let mut blocks: FxHashMap<&str, (usize, f32)> = FxHashMap::default();
    let mut runs = 0;
    for own in fits.chunk_by(|one, next| one.run == next.run) {
        runs += 1;
        let least = own.iter().map(|fit| fit.cost).fold(f32::MAX, f32::min);
        for (index, fit) in own.iter().enumerate() {
            let Some(block) = schedule.block(fit.trip) else { continue };
            let is_better = |(rank, other): (usize, &Fit)| {
                (other.cost, rank) < (fit.cost, index) && schedule.block(other.trip) == Some(block)
            };
            if !own.iter().enumerate().any(is_better) {
                let (fitting, excess) = blocks.entry(block).or_default();
                *fitting += 1;
                *excess += fit.cost - least;
            }
        }
    }
    let rated = blocks.into_iter().filter(|&(_, (fitting, _))| fitting >= timing.block_runs).map(
        |(block, (fitting, excess))| (excess + timing.unscheduled * (runs - fitting) as f32, block),
    );
    let (excess, block) =
        rated.min_by(|one, other| one.0.total_cmp(&other.0).then(one.1.cmp(other.1)))?;
    (excess <= timing.block_slack * runs as f32).then_some(block)
}
