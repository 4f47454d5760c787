//! Matches a line's runs to scheduled trips, and gives each a time at every stop.

use elbowroom_model::PatternIx;
use rustc_hash::{FxHashMap, FxHashSet};

use super::run::Run;
use crate::calls::delay_cost;
use crate::city::{Departure, Schedule};
use crate::day::Day;
use crate::parameters::Timing;

/// Also drops the runs that only positions show and the timetable does not: they were not in service.
pub(crate) fn time_runs(day: &Day, runs: &mut Vec<Run>) {
    if let Some(schedule) = &day.schedule {
        match_trips(schedule, &day.parameters.timing, runs);
        runs.retain(|run| !run.is_from_track || run.trip.is_some());
    }
    let mut learned: FxHashMap<PatternIx, Vec<f32>> = FxHashMap::default();
    for index in 0..runs.len() {
        let run = &runs[index];
        let usual = match day.schedule.as_ref().zip(run.trip) {
            Some((schedule, trip)) => {
                let stops = 0..day.city.sequence(run.pattern).stops();
                &stops.map(|at| (schedule.due(trip, at) - trip.start.0) as f32).collect()
            }
            None => &*learned
                .entry(run.pattern)
                .or_insert_with(|| usual_seconds(day, run.pattern, runs)),
        };
        runs[index].times = run.estimate_times(usual);
    }
}

struct Fit {
    cost: f32,
    run: usize,
    trip: Departure,
}

/// The best fits choose first, so that bunched vehicles get a trip each.
fn match_trips(schedule: &Schedule, timing: &Timing, runs: &mut [Run]) {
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
        let first = early[0];
        for &trip in
            schedule.around(run.pattern, first.position, first.time, timing.trips_each_side)
        {
            let delays = early.iter().map(|seen| seen.time - schedule.due(trip, seen.position));
            let cost =
                delays.map(|late| delay_cost(timing, late)).sum::<f32>() / early.len() as f32;
            if cost < timing.unscheduled {
                fits.push(Fit { cost, run: index, trip });
            }
        }
    }
    fits.sort_by(|one, other| one.cost.total_cmp(&other.cost));
    let mut taken: FxHashSet<Departure> = runs.iter().filter_map(|run| run.trip).collect();
    for fit in &fits {
        if runs[fit.run].trip.is_none() && taken.insert(fit.trip) {
            runs[fit.run].trip = Some(fit.trip);
        }
    }
    for fit in fits.iter().take_while(|fit| fit.cost < timing.doubled_trip) {
        if !runs[fit.run].is_from_track {
            runs[fit.run].trip.get_or_insert(fit.trip);
        }
    }
}

/// A weighted sum of driving times against the given ones.
#[derive(Clone, Copy, Default)]
struct Pace {
    sum: f32,
    weight: f32,
}

/// The seconds from a pattern's first stop to each other, as the day's runs drove them.
fn usual_seconds(day: &Day, pattern: PatternIx, runs: &[Run]) -> Vec<f32> {
    let given = &day.city.sequence(pattern).seconds;
    let mut paces = vec![Pace::default(); given.len()];
    let mut all_seen = day.parameters.timing.pace_prior;
    let mut all_given = day.parameters.timing.pace_prior;
    let own_runs = runs.iter().filter(|run| run.pattern == pattern);
    for [from, to] in own_runs.flat_map(|run| run.sightings.array_windows()) {
        let seen = (to.time - from.time) as f32;
        let expected = given[to.position] - given[from.position];
        // The wait at the first stop is not driving.
        if from.position > 0 && expected > 0.0 {
            let weight = 1.0 / (to.position - from.position) as f32;
            for pace in &mut paces[from.position..to.position] {
                pace.sum += weight * seen / expected;
                pace.weight += weight;
            }
            all_seen += seen;
            all_given += expected;
        }
    }
    // The whole pattern's pace counts as one more run on each hop.
    let mut usual = vec![0.0];
    for ([from, to], pace) in given.array_windows().zip(paces) {
        let hop = (to - from) * (pace.sum + all_seen / all_given) / (pace.weight + 1.0);
        usual.push(usual[usual.len() - 1] + hop);
    }
    usual
}
