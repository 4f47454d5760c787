//! What a vehicle's positions add to its runs: times at every stop, and the runs that nobody rode.

use elbowroom_model::PatternIx;

use super::passages::Passages;
use super::run::{Run, Sighting};
use crate::day::Day;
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

/// Adds sightings at the stops where nobody tapped. Returns when the run starts and ends.
fn add_passages(day: &Day, passages: Passages, run: &mut Run) -> (i32, i32) {
    let limits = passages.limits;
    let sequence = day.city.sequence(run.pattern);
    let estimates = run.estimate_times(&sequence.seconds);
    let mut tapped = std::mem::take(&mut run.sightings).into_iter().peekable();
    for (position, &estimate) in estimates.iter().enumerate() {
        if let Some(sighting) = tapped.next_if(|tap| tap.position == position) {
            run.sightings.push(sighting);
            continue;
        }
        let mut from = estimate - limits.search_window;
        let mut to = estimate + limits.search_window;
        if let Some(last) = run.sightings.last() {
            let lag = last.time - estimates[last.position];
            from = last.time.max(from + lag);
            to += lag;
        }
        if let Some(next) = tapped.peek() {
            to = to.min(next.time);
        }
        let passage = passages.at(sequence.points[position], from, to);
        run.sightings.extend(passage.map(|time| Sighting { position, time: time.min(to) }));
    }
    let times = run.estimate_times(&sequence.seconds);
    // At the last stop, the passage is the end of the layover.
    let last = times.len() - 1;
    let last_hop = sequence.seconds[last] - sequence.seconds[last - 1];
    let longest = (passages.driving.slowest_driving * last_hop) as i32;
    let arrival = times[last].min(times[last - 1] + longest);
    if let Some(sighting) = run.sightings.last_mut().filter(|seen| seen.position == last) {
        sighting.time = arrival;
    }
    (times[0], arrival)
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
