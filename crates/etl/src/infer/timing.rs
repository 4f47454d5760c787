//! Matches a line's runs to scheduled trips, and gives each a time at every stop.

use elbowroom_model::PatternIx;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Day;
use super::run::Run;
use super::schedule::{Departure, Schedule, UNSCHEDULED_COST, delay_cost};

/// A second vehicle is on the same trip only if it keeps that trip's time this well.
const DOUBLED_TRIP_COST: f32 = 0.7;

/// Also drops the drives that only positions show and the timetable does not: they were not in service.
pub fn time_runs(day: &Day, runs: &mut Vec<Run>) {
    if let Some(schedule) = &day.schedule {
        match_trips(schedule, runs);
        runs.retain(|run| !run.is_from_track || run.trip.is_some());
    }
    let mut learned: FxHashMap<PatternIx, Vec<f32>> = FxHashMap::default();
    for index in 0..runs.len() {
        let run = &runs[index];
        runs[index].times = match day.schedule.as_ref().zip(run.trip) {
            Some((schedule, trip)) => {
                let stops = 0..day.map.shape(run.pattern).len();
                run.estimate_times(
                    &stops
                        .map(|at| (schedule.due(trip, at) - trip.start) as f32)
                        .collect::<Vec<_>>(),
                )
            }
            None => run.estimate_times(
                learned.entry(run.pattern).or_insert_with(|| usual_seconds(day, run.pattern, runs)),
            ),
        };
    }
}

/// The best fits choose first, so that bunched vehicles get a trip each.
fn match_trips(schedule: &Schedule, runs: &mut [Run]) {
    let mut fits: Vec<(f32, usize, Departure)> = Vec::new();
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| run.trip.is_none()) {
        // Delay builds up along a run, so its early stops tell its trip best. At the very first
        // stop, riders get on early.
        let anchors = &run.anchors[usize::from(run.anchors.len() > 1 && run.anchors[0].0 == 0)..];
        let anchors = &anchors[..anchors.len().min(5)];
        for &trip in schedule.around(run.pattern, anchors[0].0, anchors[0].1) {
            let costs = anchors
                .iter()
                .map(|&(position, time)| delay_cost(time - schedule.due(trip, position)));
            fits.push((costs.sum::<f32>() / anchors.len() as f32, index, trip));
        }
    }
    fits.retain(|fit| fit.0 < UNSCHEDULED_COST);
    fits.sort_by(|one, other| one.0.total_cmp(&other.0));
    let mut taken: FxHashSet<Departure> = FxHashSet::default();
    for &(_, run, trip) in &fits {
        if runs[run].trip.is_none() && taken.insert(trip) {
            runs[run].trip = Some(trip);
        }
    }
    for &(_, run, trip) in fits.iter().take_while(|fit| fit.0 < DOUBLED_TRIP_COST) {
        if !runs[run].is_from_track {
            runs[run].trip.get_or_insert(trip);
        }
    }
}

/// The seconds from a pattern's first stop to each other, as the day's runs drove them.
fn usual_seconds(day: &Day, pattern: PatternIx, runs: &[Run]) -> Vec<f32> {
    let given = &day.map.shape(pattern).seconds;
    let mut paces = vec![(0.0, 0.0); given.len()];
    let (mut all_seen, mut all_given) = (600.0, 600.0);
    for pair in
        runs.iter().filter(|run| run.pattern == pattern).flat_map(|run| run.anchors.windows(2))
    {
        let ((from, left), (to, came)) = (pair[0], pair[1]);
        // The wait at the first stop is not driving.
        if from > 0 && given[to] > given[from] {
            let (seen, expected) = ((came - left) as f32, given[to] - given[from]);
            let weight = 1.0 / (to - from) as f32;
            paces[from..to]
                .iter_mut()
                .for_each(|pace| *pace = (pace.0 + weight * seen / expected, pace.1 + weight));
            (all_seen, all_given) = (all_seen + seen, all_given + expected);
        }
    }
    let hops = given
        .windows(2)
        .zip(paces)
        .map(|(ends, pace)| (ends[1] - ends[0]) * (pace.0 + all_seen / all_given) / (pace.1 + 1.0));
    let sums = hops.scan(0.0, |sum, hop| {
        *sum += hop;
        Some(*sum)
    });
    std::iter::once(0.0).chain(sums).collect()
}
