//! What a vehicle's positions add to its runs: times at every stop, and the runs that nobody rode.

use elbowroom_model::PatternIx;

use super::Day;
use super::records::Boarding;
use super::run::Run;
use super::track::Track;

/// How far from its estimate the passage of a stop is looked for.
const SEARCH_SECONDS: i32 = 420;
/// The end of one run and the start of the next are each this uncertain.
const OVERLAP_SECONDS: i32 = 120;

/// `taps` are all of the vehicle's, in order of time, also those that are on no run.
pub fn refine(day: &Day, track: &Track, taps: &[Boarding], runs: &mut Vec<Run>) {
    let mut busy: Vec<(i32, i32)> =
        runs.iter_mut().map(|run| add_passages(day, track, run)).collect();
    // With a silent validator, a run without taps is unknown, not empty.
    let (Some(first), Some((start, end))) =
        (runs.first().filter(|run| run.has_validator), track.span())
    else {
        return;
    };
    let vehicle = first.vehicle;
    let mut patterns: Vec<PatternIx> = runs
        .iter()
        .flat_map(|run| day.map.patterns_of(day.map.line_of(run.pattern)))
        .copied()
        .collect();
    patterns.sort();
    patterns.dedup();
    busy.push((end, end));
    busy.sort();
    let mut free_from = start;
    for (busy_from, busy_to) in busy {
        while let Some(run) = first_drive(
            day,
            track,
            vehicle,
            &patterns,
            free_from - OVERLAP_SECONDS,
            busy_from + OVERLAP_SECONDS,
        ) {
            free_from =
                run.anchors[run.anchors.len() - 1].1.max(run.anchors[0].1 + 2 * OVERLAP_SECONDS);
            // Taps that were rejected, as those of a depot trip are, were still riders.
            let next_tap = taps.get(taps.partition_point(|tap| tap.time < run.anchors[0].1));
            if next_tap.is_none_or(|tap| tap.time > free_from - OVERLAP_SECONDS) {
                runs.push(Run { number: runs.len() as u32, ..run });
            }
        }
        free_from = free_from.max(busy_to);
    }
}

/// Anchors the stops at which nobody tapped. Returns when the run starts and ends.
fn add_passages(day: &Day, track: &Track, run: &mut Run) -> (i32, i32) {
    let shape = day.map.shape(run.pattern);
    let estimates = run.estimate_times(&shape.seconds);
    let mut tapped = std::mem::take(&mut run.anchors).into_iter().peekable();
    for (position, &estimate) in estimates.iter().enumerate() {
        let time =
            tapped.next_if(|anchor| anchor.0 == position).map(|anchor| anchor.1).or_else(|| {
                let (from, lag) = run
                    .anchors
                    .last()
                    .map_or((i32::MIN, 0), |last| (last.1, last.1 - estimates[last.0]));
                let to = tapped
                    .peek()
                    .map_or(i32::MAX, |next| next.1)
                    .min(estimate + lag + SEARCH_SECONDS);
                track
                    .passage(shape.points[position], from.max(estimate + lag - SEARCH_SECONDS), to)
                    .map(|time| time.min(to))
            });
        run.anchors.extend(time.map(|time| (position, time)));
    }
    let times = run.estimate_times(&shape.seconds);
    // At the last stop, the passage is the end of the layover.
    let last = times.len() - 1;
    let arrival = times[last]
        .min(times[last - 1] + 2 * (shape.seconds[last] - shape.seconds[last - 1]) as i32);
    if let Some(anchor) = run.anchors.last_mut().filter(|anchor| anchor.0 == last) {
        anchor.1 = arrival;
    }
    (times[0], arrival)
}

/// Of the patterns that the vehicle drove from end to end, the longest among those that start first.
fn first_drive(
    day: &Day,
    track: &Track,
    vehicle: u32,
    patterns: &[PatternIx],
    from: i32,
    to: i32,
) -> Option<Run> {
    let drives = patterns.iter().filter_map(|&pattern| {
        let shape = day.map.shape(pattern);
        let fastest = (0.6 * shape.duration()) as i32;
        let anchors = track.drive(shape, from, to).filter(|_| to - from >= fastest)?;
        // Much faster than usual, it was not in service.
        (anchors[anchors.len() - 1].1 - anchors[0].1 >= fastest).then_some((pattern, anchors))
    });
    let drives: Vec<_> = drives.collect();
    let earliest = drives.iter().map(|drive| drive.1[0].1).min()?;
    let first = drives.into_iter().filter(|drive| drive.1[0].1 <= earliest + OVERLAP_SECONDS);
    let (pattern, anchors) = first.max_by_key(|drive| drive.1.len())?;
    Some(Run { anchors, has_validator: true, is_from_track: true, ..Run::new(vehicle, pattern) })
}
