//! The calls at which a row can have been made.

use elbowroom_model::{PatternIx, RejectReason};

use crate::city::Point;
use crate::day::Day;
use crate::records::{Named, Party, Place};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub pattern: PatternIx,
    pub position: usize,
    pub cost: f32,
}

/// Adds the calls that fit a row's line and place, or says why there are none.
pub(crate) fn add_candidates(
    day: &Day,
    place: &Place,
    found: &mut Vec<Candidate>,
) -> Result<(), RejectReason> {
    let start = found.len();
    let reason_if_none = match (place.line, place.stop, place.point) {
        (Named::Unknown, ..) => RejectReason::UnknownLine,
        (_, Named::Known(stop), _) => {
            let calls = day.city.calls_at(stop).iter();
            let calls = calls.filter(|&&(pattern, _)| place.allows(day.city, pattern));
            found.extend(calls.map(|&(pattern, position)| Candidate {
                pattern,
                position,
                cost: 0.0,
            }));
            RejectReason::StopNotOnLine
        }
        (_, _, Some(point)) => {
            add_calls_near(day, place, point, found);
            RejectReason::OffRoute
        }
        (_, Named::Unknown, None) => RejectReason::UnknownStop,
        (_, Named::Blank, None) => RejectReason::NoLocation,
    };
    if let Some(said) = place.direction {
        for candidate in &mut found[start..] {
            if day.city.sequence(candidate.pattern).direction.is_some_and(|own| own != said) {
                candidate.cost += day.parameters.locating.wrong_direction;
            }
        }
    }
    if let Some(pattern) = place.trip.and_then(|trip| day.city.pattern_of(trip)) {
        let others = found[start..].iter_mut().filter(|call| call.pattern != pattern);
        others.for_each(|call| call.cost += day.parameters.locating.wrong_trip);
    }
    if found.len() > start { Ok(()) } else { Err(reason_if_none) }
}

/// Each pattern's nearest call, once for each time that it passes the point.
fn add_calls_near(day: &Day, place: &Place, point: Point, found: &mut Vec<Candidate>) {
    let limits = &day.parameters.locating;
    let patterns = match place.line.known() {
        Some(lines) => day.city.patterns_of(lines),
        None => &day.city.patterns_near(point, limits.off_route, limits.rival_margin),
    };
    let reach_squared = limits.off_route.powi(2);
    let mut passes: Vec<(PatternIx, usize, f32)> = Vec::new();
    for &pattern in patterns {
        let stops = &day.city.sequence(pattern).points;
        let squared = |at: usize| stops.get(at).map_or(f32::MAX, |stop| stop.squared_to(point));
        let mut before = f32::MAX;
        for position in 0..stops.len() {
            let here = squared(position);
            if here <= reach_squared && here < before && here <= squared(position + 1) {
                passes.push((pattern, position, here.sqrt()));
            }
            before = here;
        }
    }
    let nearest_of = |passes: &[(PatternIx, usize, f32)]| {
        passes.iter().map(|&(.., metres)| metres).fold(f32::MAX, f32::min)
    };
    if nearest_of(&passes) > limits.between_stops {
        // Whoever taps on the way got on at the stop before, however near the next one is.
        let on_the_way = patterns.iter().filter_map(|&pattern| {
            let (hop, metres) = day.city.sequence(pattern).nearest_hop(point)?;
            (metres <= limits.on_shape).then_some((pattern, hop, limits.between_stops))
        });
        let on_the_way: Vec<_> = on_the_way.collect();
        if !on_the_way.is_empty() {
            passes = on_the_way;
        }
    }
    let nearest = nearest_of(&passes);
    for (pattern, position, metres) in passes {
        if metres <= nearest + limits.rival_margin {
            let cost = (metres - nearest) / limits.position_error;
            found.push(Candidate { pattern, position, cost });
        }
    }
}

/// Replaces `found` with the calls at which a rider can have got on.
pub(crate) fn boarding_candidates(
    day: &Day,
    place: &Place,
    found: &mut Vec<Candidate>,
) -> Result<(), RejectReason> {
    found.clear();
    add_candidates(day, place, found)?;
    let can_board = |call: &Candidate| day.city.sequence(call.pattern).can_board[call.position];
    if found.iter().any(can_board) || place.stop.known().is_some() {
        found.retain(can_board);
    }
    // A position near the end of a line, unlike the last stop's id, still allows the stop before.
    found.retain_mut(|call| {
        let boarding = day.city.sequence(call.pattern).boarding_for(call.position);
        call.position = boarding.unwrap_or(call.position);
        boarding.is_some()
    });
    if found.is_empty() { Err(RejectReason::StopNotOnLine) } else { Ok(()) }
}

/// How badly a call serves the place that the party is heading for; 0 if there is none.
pub(crate) fn heading_cost(day: &Day, party: &Party, call: &Candidate) -> f32 {
    let costs = &day.parameters.locating;
    let exit = party.exit.and_then(|exit| exit.point);
    let Some(goal) = exit.or_else(|| Some(party.link()?.point)) else { return 0.0 };
    let ahead = &day.city.sequence(call.pattern).points[call.position + 1..];
    (goal.metres_to_nearest(ahead) / costs.heading_scale).min(costs.most_heading)
}

/// The first of the cheapest.
pub(crate) fn cheapest(
    candidates: &[Candidate],
    cost: impl Fn(&Candidate) -> f32,
) -> Option<Candidate> {
    let rated = candidates.iter().map(|candidate| (cost(candidate), *candidate));
    rated.min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, candidate)| candidate)
}
