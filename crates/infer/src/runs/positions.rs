//! What a vehicle's positions add to its runs: times at every stop, and the runs that nobody rode.

use elbowroom_model::PatternIx;

use super::passages::Passages;
use super::run::{Evidence, Run, Sighting};
use crate::day::{Clock, Day};
use crate::parameters::Parameters;
use crate::records::{Party, Track};

/// `parties` are all of the vehicle's, in order of time, also those that are on no run.
pub(super) fn refine(day: &Day, track: Track, parties: &[Party], runs: &mut Vec<Run>) {
    let (Some(first), Some(last)) = (track.fixes().first(), track.fixes().last()) else { return };
    let Parameters { positions, sequencing, .. } = day.parameters;
    let passages = Passages { track, limits: positions, driving: sequencing };
    let mut busy: Vec<(i32, i32)> =
        runs.iter_mut().map(|run| add_passages(day, passages, run)).collect();
    // With a silent validator, a run without taps is unknown, not empty.
    let Some(vehicle) = runs.first().filter(|run| run.has_validator).map(|run| run.vehicle) else {
        return;
    };
    let patterns = patterns_of_its_lines(day, runs);
    let overlap = passages.limits.overlap;
    busy.push((last.time, last.time));
    busy.sort();
    let mut free_from = first.time;
    for (busy_from, busy_to) in busy {
        while let Some((pattern, sightings)) =
            first_whole_pattern(day, passages, &patterns, free_from - overlap, busy_from + overlap)
        {
            let run = Run {
                number: runs[0].number + runs.len() as u32,
                sightings,
                has_validator: true,
                is_from_track: true,
                ..Run::new(vehicle, pattern)
            };
            free_from = run.last_sighting().time.max(run.first_seen() + 2 * overlap);
            // Taps that were rejected, as those of a depot trip are, were still riders.
            let next_tap = parties.get(parties.partition_point(|tap| tap.time < run.first_seen()));
            if next_tap.is_none_or(|tap| tap.time > free_from - overlap) {
                runs.push(run);
            }
        }
        free_from = free_from.max(busy_to);
    }
}

fn patterns_of_its_lines(day: &Day, runs: &[Run]) -> Vec<PatternIx> {
    let lines = runs.iter().map(|run| day.city.line_of(run.pattern));
    let mut patterns: Vec<_> =
        lines.flat_map(|line| day.city.patterns_of_line(line)).copied().collect();
    patterns.sort();
    patterns.dedup();
    patterns
}

/// Adds sightings at the stops where nobody tapped, and replaces those that a tap gives only
/// roughly. Returns when the run starts and ends.
fn add_passages(day: &Day, passages: Passages, run: &mut Run) -> (i32, i32) {
    let limits = passages.limits;
    let sequence = day.city.sequence(run.pattern);
    let estimates = run.estimate_times(&sequence.seconds);
    let tick = if day.clock == Clock::Minutes { day.clock.seconds() } else { 0 };
    // At the first stop, riders get on long before the start.
    let is_exact =
        |tap: &Sighting| tap.evidence == Evidence::Doors && tap.position > 0 && tick == 0;
    let mut tapped = std::mem::take(&mut run.sightings).into_iter().peekable();
    for (position, &estimate) in estimates.iter().enumerate() {
        let tap = tapped.next_if(|tap| tap.position == position);
        if let Some(tap) = tap.filter(is_exact) {
            run.sightings.push(tap);
            continue;
        }
        let last = run.sightings.last();
        let lag = last.map_or(0, |last| last.time - estimates[last.position]);
        let (from, to) = match tap {
            Some(tap) if position == 0 => {
                (tap.time - limits.overlap, tap.time + passages.driving.layover as i32)
            }
            Some(tap) => (tap.time - limits.overlap, tap.time + limits.search_window),
            None => (estimate + lag - limits.search_window, estimate + lag + limits.search_window),
        };
        let from = last.map_or(from, |last| from.max(last.time));
        let to = tapped.peek().map_or(to, |next| to.min(next.time + tick));
        let passage = passages.of_call(sequence, position, from, to);
        run.sightings.extend(passage.map(|time| Sighting::tracked(position, time.min(to))).or(tap));
    }
    let times = run.estimate_times(&sequence.seconds);
    (times[0], times[sequence.last()])
}

/// Of the patterns that the vehicle drove from end to end, the longest among those that start first.
fn first_whole_pattern(
    day: &Day,
    passages: Passages,
    patterns: &[PatternIx],
    from: i32,
    to: i32,
) -> Option<(PatternIx, Vec<Sighting>)> {
    let driven = patterns.iter().filter_map(|&pattern| {
        let sequence = day.city.sequence(pattern);
        let fastest = (passages.driving.fastest_driving * sequence.duration()) as i32;
        let sightings = passages.along(sequence, from, to).filter(|_| to - from >= fastest)?;
        // Much faster than usual, it was not in service.
        let seconds = sightings[sightings.len() - 1].time - sightings[0].time;
        (seconds >= fastest).then_some((pattern, sightings))
    });
    let mut driven: Vec<_> = driven.collect();
    let earliest = driven.iter().map(|(_, sightings)| sightings[0].time).min()?;
    driven.retain(|(_, sightings)| sightings[0].time <= earliest + passages.limits.overlap);
    driven.into_iter().max_by_key(|(_, sightings)| sightings.len())
}
