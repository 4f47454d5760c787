//! How well taps fit the places where they are said to have been made.

use super::log::Log;
use super::offset::Offset;
use crate::calls::{Burst, median, off_schedule_cost};
use crate::city::Point;
use crate::day::Day;
use crate::records::{Place, Track};

/// The stop nearest a point, among those at which a tap can have been made.
#[derive(Clone, Copy)]
pub(super) struct NearestStop {
    pub point: Point,
    pub cost: f32,
}

/// `heading` is the metres east and north that the vehicle moved around then. `None` if the tap
/// names neither a stop nor a line.
pub(super) fn nearest_stop(
    day: &Day,
    place: &Place,
    point: Point,
    time: i32,
    heading: Option<[f32; 2]>,
) -> Option<NearestStop> {
    let limits = &day.parameters.receivers;
    let scale = day.parameters.locating.position_error;
    let by_distance = |stop: Point| (stop.metres_to(point) / scale).min(limits.most_distance);
    if let Some(stop) = place.stop.known() {
        let stop = day.city.point(stop).known()?;
        return Some(NearestStop { point: stop, cost: by_distance(stop) });
    }
    let patterns = day.city.patterns_of(place.line.known()?).iter();
    let nearest = patterns.filter_map(|&pattern| {
        let sequence = day.city.sequence(pattern);
        let positions = (0..sequence.stops()).filter(|&at| sequence.can_board[at]);
        let position =
            positions.min_by_key(|&at| sequence.points[at].squared_to(point).to_bits())?;
        let stop = sequence.points[position];
        let off_schedule = limits.schedule_weight * off_schedule_cost(day, pattern, position, time);
        let (before, after) =
            (sequence.points[position.saturating_sub(1)], sequence.points[position + 1]);
        let is_against = heading.is_some_and(|[east, north]| {
            east * (after.x - before.x) + north * (after.y - before.y) < 0.0
        });
        let wrong_way = if is_against { limits.most_distance } else { 0.0 };
        Some(NearestStop { point: stop, cost: by_distance(stop) + off_schedule + wrong_way })
    });
    nearest.min_by(|one, other| one.cost.total_cmp(&other.cost))
}

/// Riders get on where their vehicle stands at a stop. `tracked` is the tap's time on the track's
/// clock, and `time` on the true one; both are the middle of a tick. `None` if the tap tells nothing.
pub(super) fn misfit(
    day: &Day,
    place: &Place,
    track: Track,
    tracked: i32,
    time: i32,
) -> Option<f32> {
    // On a clock of minutes, the tap was made at whichever moment fits best.
    let each_side = day.parameters.clocks.moments_each_side;
    let step = day.clock.seconds() / (2 * each_side + 1);
    let moments = if step == 0 { 0..=0 } else { -each_side..=each_side };
    moments
        .filter_map(|moment| misfit_at(day, place, track, tracked + moment * step, time))
        .reduce(f32::min)
}

fn misfit_at(day: &Day, place: &Place, track: Track, tracked: i32, time: i32) -> Option<f32> {
    let limits = &day.parameters.receivers;
    let point_at = |time| track.point_at(time, &day.parameters.positions);
    let Some(point) = point_at(tracked) else {
        return nearest_stop(day, place, Point::FAR_AWAY, time, None).map(|stop| stop.cost + 1.0);
    };
    let moved = point_at(tracked + limits.heading_span)
        .filter(|later| !later.is_within(day.parameters.locating.position_error, point));
    let heading = moved.map(|later| [later.x - point.x, later.y - point.y]);
    let moving = (speed(day, track, tracked) / limits.moving_scale).min(1.0);
    Some(nearest_stop(day, place, point, time, heading)?.cost + moving)
}

/// In metres a second; 0 where the track does not tell.
pub(super) fn speed(day: &Day, track: Track, time: i32) -> f32 {
    let [now, next] = [time, time + 1].map(|time| track.point_at(time, &day.parameters.positions));
    now.zip(next).map_or(0.0, |(now, next)| now.metres_to(next))
}

/// About `count` of some things, evenly spread.
pub(super) fn spread_over<T>(all: &[T], count: usize) -> impl Iterator<Item = &T> + Clone {
    all.iter().step_by(all.len().div_ceil(count).max(1))
}

/// A validator's clock against its vehicle's track.
pub(super) fn against_track(day: &Day, log: &Log, track: Track) -> Option<Offset> {
    let limits = &day.parameters.clocks;
    let (fewest, most) = limits.track_bursts;
    let is_tracked = |burst: &&Burst| {
        let (first, last) = (track.fixes()[0], track.fixes()[track.fixes().len() - 1]);
        (first.time - limits.most_offset..=last.time + limits.most_offset).contains(&burst.first)
    };
    track.fixes().first()?;
    // A tap on a line that the network lacks fits at any time, and would only hide the others.
    let is_telling = |burst: &&Burst| {
        log.place(burst).stop.known().is_some() || log.place(burst).line.known().is_some()
    };
    let bursts: Vec<&Burst> = log.bursts.iter().filter(is_tracked).filter(is_telling).collect();
    let total_of = |sample: usize, ahead: i32| -> f32 {
        let costs = spread_over(&bursts, sample).filter_map(|burst| {
            let time = day.clock.middle(burst.first.midpoint(burst.last)) - ahead;
            misfit(day, log.place(burst), track, time, time)
        });
        costs.sum()
    };
    let count = spread_over(&bursts, most).count();
    let with_stop = bursts.iter().filter(|burst| log.place(burst).stop.known().is_some()).count();
    let has_stops = 2 * with_stop > bursts.len();
    let at_first_sight = total_of(most, 0);
    let fits_by_chance = || {
        let decoys = limits.decoy_offsets.into_iter().map(|ahead| total_of(most, ahead));
        median(decoys).is_some_and(|by_chance| at_first_sight > limits.clear_fit * by_chance)
    };
    let is_doubted =
        at_first_sight > limits.track_misfit * count as f32 || !has_stops && fits_by_chance();
    if count < fewest || !is_doubted {
        return None;
    }
    let total = |ahead| total_of(if has_stops { most } else { limits.stopless_bursts }, ahead);
    let as_it_is = total(0);
    let hours = [-elbowroom_model::HOUR, elbowroom_model::HOUR];
    let offsets =
        (-limits.most_offset..=limits.most_offset).step_by(limits.track_step).chain(hours);
    let rated: Vec<(f32, i32)> = offsets.map(|ahead| (total(ahead), ahead)).collect();
    let &(least, ahead) = rated
        .iter()
        .min_by(|one, other| one.0.total_cmp(&other.0).then(one.1.abs().cmp(&other.1.abs())))?;
    let is_clear = least <= limits.zone_gain * as_it_is && as_it_is - least >= limits.least_gain;
    let is_large = ahead.abs() >= day.clock.seconds();
    (is_clear && is_large).then(|| Offset::unless_rivalled(limits, &rated, (least, ahead)))
}
