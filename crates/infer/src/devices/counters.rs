//! Sets aside the counts that no working counter gives, and reads a validator's clock by the others.

use elbowroom_model::{Mode, RejectReason};

use super::log::Log;
use super::track_fit::spread_over;
use crate::calls::median;
use crate::day::Day;
use crate::records::{Action, Count, Fault, FaultKind, Reject, drop_copies, fleet_order};

/// Leaves the counts in order of vehicle, time and row, each once.
pub(super) fn drop_duplicates(counts: &mut Vec<Count>, rejects: &mut Vec<Reject>) {
    let said = |count: &Count| {
        let Count { place, load, boardings, alightings, .. } = *count;
        let figures = [load, boardings, alightings].map(|figure| figure.map(f32::to_bits));
        (fleet_order(count.vehicle), count.time, place.line, place.stop, place.direction, figures)
    };
    drop_copies(counts, said, |count| (count.origin, count.other_cells), rejects);
    counts.sort_unstable_by_key(|count| (fleet_order(count.vehicle), count.time, count.origin));
}

/// `counts` are one vehicle's, or all those with none, in order of time. Returns the good ones.
pub(super) fn clean(
    day: &Day,
    counts: &[Count],
    faults: &mut Vec<Fault>,
    rejects: &mut Vec<Reject>,
) -> Vec<Count> {
    let limits = &day.parameters.counters;
    let (Some(first), Some(last)) = (counts.first(), counts.last()) else { return Vec::new() };
    let vehicle = first.vehicle;
    let usual = median(counts.iter().map(largest).filter(|&riders| riders > 0.0));
    let is_long =
        counts.len() >= limits.silent_rows && last.time - first.time >= limits.silent_span;
    let is_dead = usual.is_none() && is_long && vehicle.is_some();
    let (bad, good): (Vec<Count>, Vec<Count>) = counts
        .iter()
        .partition(|count| is_dead || has_overflowed(day, count, usual.unwrap_or(0.0)));
    let kind = if is_dead { FaultKind::DeadCounter } else { FaultKind::CounterOverflow };
    faults.extend(Fault::over(kind, vehicle, Action::SetAside, bad.iter().map(|count| count.time)));
    rejects.extend(
        bad.iter().map(|count| Reject { origin: count.origin, reason: RejectReason::BadCount }),
    );

    let stops = good.chunk_by(Count::is_at_once_with);
    let by_door: Vec<i32> =
        stops.filter(|rows| rows.len() > 1).flatten().map(|count| count.time).collect();
    if 2 * by_door.len() > good.len() {
        faults.extend(Fault::over(FaultKind::DoorRows, vehicle, Action::Repaired, by_door));
    }
    good
}

/// The seconds by which a vehicle's taps are later than its counts at the same stops, if most of
/// them agree on that. `counts` are in order of time.
pub(super) fn taps_ahead(day: &Day, log: &Log, counts: &[Count]) -> Option<i32> {
    let limits = &day.parameters.clocks;
    let (fewest, most) = limits.track_bursts;
    let gaps = spread_over(&log.bursts, most).filter_map(|burst| {
        let (stop, time) = (log.place(burst).stop.known()?, day.clock.middle(burst.last));
        let first = counts.partition_point(|count| count.time < time - limits.most_offset);
        let near =
            counts[first..].iter().take_while(|count| count.time <= time + limits.most_offset);
        let there = near.filter(|count| count.place.stop.known() == Some(stop));
        there.map(|count| time - count.time).min_by_key(|gap| gap.abs())
    });
    let gaps: Vec<i32> = gaps.collect();
    let usual = median(gaps.iter().map(|&gap| gap as f32))? as i32;
    let agreeing = gaps.iter().filter(|&&gap| (gap - usual).abs() <= limits.same_visit).count();
    (agreeing >= fewest && 2 * agreeing > spread_over(&log.bursts, most).count()).then_some(usual)
}

fn largest(count: &Count) -> f32 {
    [count.load, count.boardings, count.alightings].into_iter().flatten().fold(0.0, f32::max)
}

/// `usual` is the median of the same counter's figures.
fn has_overflowed(day: &Day, count: &Count, usual: f32) -> bool {
    let limits = &day.parameters.counters;
    let riders = largest(count);
    let (least_wrapped, most_wrapped) = limits.wrapped_byte;
    if riders < least_wrapped {
        return false;
    }
    let pattern = count.place.line.known().and_then(|lines| day.city.patterns_of(lines).first());
    let line = pattern.map(|&pattern| &day.city.network.lines[day.city.line_of(pattern)]);
    // A network that gives no mode may be one of trains.
    match line.filter(|line| line.route_type.is_some()).map(|line| line.mode()) {
        Some(Mode::Bus | Mode::Tram) if riders > limits.most_on_road => true,
        Some(Mode::Bus | Mode::Tram) | None if riders <= most_wrapped => {
            riders - usual > limits.wrapped_jump
        }
        _ => riders > limits.most_on_rail,
    }
}
