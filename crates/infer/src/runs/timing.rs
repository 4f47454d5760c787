//! Gives each of a line's runs its trip, and a time at every stop.

use elbowroom_model::PatternIx;
use rustc_hash::FxHashMap;

use super::run::{Evidence, Run, Sighting, estimate_times};
use super::trips::match_trips;
use crate::city::{Departure, Schedule};
use crate::day::{Clock, Day};

/// Also drops the runs that only positions show and the timetable does not: they were not in service.
pub(crate) fn time_runs(day: &Day, runs: &mut Vec<Run>) {
    if let Some(schedule) = &day.schedule {
        match_trips(schedule, &day.parameters.timing, runs);
        runs.retain(|run| !run.is_from_track || run.trip.is_some());
    }
    let mut learned: FxHashMap<PatternIx, Vec<f32>> = FxHashMap::default();
    for index in 0..runs.len() {
        let pattern = runs[index].pattern;
        runs[index].times = match day.schedule.as_ref().zip(runs[index].trip) {
            Some((schedule, trip)) => {
                let stops = 0..day.city.sequence(pattern).stops();
                let usual =
                    Vec::from_iter(stops.map(|at| (schedule.due(trip, at) - trip.start.0) as f32));
                estimate_times(&after_waiting(day, schedule, trip, &mut runs[index]), &usual)
            }
            None => {
                let usual =
                    learned.entry(pattern).or_insert_with(|| usual_seconds(day, pattern, runs));
                runs[index].estimate_times(usual)
            }
        };
    }
}

/// A run's sightings as departures. Where the timetable has it wait, riders who get on early do not
/// show that it left early. It is taken to leave when due, unless the next sighting rules that out.
fn after_waiting(day: &Day, schedule: &Schedule, trip: Departure, run: &mut Run) -> Vec<Sighting> {
    let slack = day.parameters.timing.waiting_from;
    let mut departures = run.sightings.clone();
    let mut next_delay: i32 = 0;
    for (seen, departure) in run.sightings.iter_mut().zip(&mut departures).rev() {
        let due = schedule.due(trip, seen.position);
        let early = due - seen.time;
        let may_wait =
            || seen.position == 0 || early <= schedule.dwell(trip, seen.position) + slack;
        if early > slack
            && seen.evidence != Evidence::Track
            && day.clock != Clock::Hours
            && may_wait()
        {
            seen.evidence = Evidence::Assumed;
            departure.time = seen.time.max(due + next_delay.min(0));
        }
        next_delay = departure.time - due;
    }
    departures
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
