//! Where riders can stay on from one of a vehicle's runs to its next.

use elbowroom_model::PatternIx;

use super::run::{NextRun, Run};
use crate::calls::likeliest_trip;
use crate::city::StopSequence;
use crate::day::Day;

/// `runs` are one vehicle's.
pub(super) fn link(day: &Day, runs: &mut [Run]) {
    let limits = &day.parameters.onward;
    let mut order: Vec<usize> = (0..runs.len()).collect();
    order.sort_by_key(|&run| runs[run].first_seen());
    for &[first, second] in order.array_windows() {
        let (run, next) = (&runs[first], &runs[second]);
        let (ending, starting) = (day.city.sequence(run.pattern), day.city.sequence(next.pattern));
        let terminus = ending.points[ending.last()].known();
        if !terminus
            .is_some_and(|terminus| terminus.is_within(limits.same_terminus, starting.points[0]))
        {
            continue;
        }
        let mut times = next.estimate_times(&starting.seconds);
        let arrival = run.estimate_times(&ending.seconds)[ending.last()];
        if (times[0] - arrival).abs() > limits.longest_layover {
            continue;
        }
        times.iter_mut().for_each(|time| *time = arrival.max(*time));
        let is_same_line = day.city.line_of(run.pattern) == day.city.line_of(next.pattern);
        let is_likely =
            !turns_round(day, ending, starting) && (is_same_line || is_same_block(day, run, next));
        runs[first].onward = Some(Box::new(NextRun {
            number: next.number,
            pattern: next.pattern,
            times,
            is_likely,
            alightings: Vec::new(),
        }));
    }
}

/// Whether a pattern ends where it starts, and its vehicles go on round without turning.
pub(crate) fn is_ring(day: &Day, pattern: PatternIx) -> bool {
    let sequence = day.city.sequence(pattern);
    let reach = day.parameters.onward.same_terminus;
    sequence.points[sequence.last()]
        .known()
        .is_some_and(|end| end.is_within(reach, sequence.points[0]))
        && !turns_round(day, sequence, sequence)
}

/// Whether the next run leads back to where the last one came from.
fn turns_round(day: &Day, ending: &StopSequence, starting: &StopSequence) -> bool {
    let limits = &day.parameters.onward;
    // Half a lap before a ring's terminus is also half a lap after it.
    let is_one_pattern = std::ptr::eq(ending, starting);
    let half = ending.last().min(starting.last()) / 2;
    let steps = limits.turn_stops.min(if is_one_pattern { half / 2 } else { half }).max(1);
    let terminus = starting.points[0];
    let came_from = ending.points[ending.last() - steps];
    let goes_to = starting.points[steps];
    let by_terminus = came_from.metres_to(terminus) + terminus.metres_to(goes_to);
    came_from.metres_to(goes_to) < limits.way_back * by_terminus
}

fn is_same_block(day: &Day, run: &Run, next: &Run) -> bool {
    let block = |run: &Run| {
        let seen = run.last_sighting();
        let (_, departure) = likeliest_trip(day, run.pattern, seen.position, seen.time)?;
        day.schedule.as_ref()?.block(departure)
    };
    block(run).is_some_and(|own| block(next) == Some(own))
}
