//! Moves estimated boarding stops by what the cards' other days and other rides tell.
//!
//! The devices' stage placed these taps by their times alone. But most riders get on at the same
//! stop each day, and near where their last ride can have left them. One rider who is known to
//! use a stop also fixes the run's delay there, and so helps to place the others.

use super::run::{Run, Sighting};
use crate::calls::{Burst, Candidate, Reading, Running, align, heading_cost};
use crate::day::Day;
use crate::records::{Boarding, Party, StopMargin, fleet_order};

/// Both are in order of vehicle. Returns whether anything moved, so that the runs need new times.
pub(crate) fn refine_boardings(
    day: &Day,
    running: &Running,
    runs: &mut [Run],
    boardings: &mut [&mut Boarding],
) -> bool {
    let run_key =
        |boarding: &Boarding| Some((fleet_order(boarding.party.vehicle), boarding.run?.number));
    let mut has_moved = false;
    for on_run in boardings.chunk_by_mut(|one, next| {
        run_key(one) == run_key(next) && one.party.time <= next.party.time
    }) {
        let Some(key) = run_key(on_run[0]) else { continue };
        if on_run.iter().any(|boarding| boarding.party.place.stop_margin.is_some()) {
            let index = runs.partition_point(|run| (fleet_order(run.vehicle), run.number) < key);
            refine_run(day, running, &mut runs[index], on_run);
            has_moved = true;
        }
    }
    has_moved
}

fn refine_run(day: &Day, running: &Running, run: &mut Run, boardings: &mut [&mut Boarding]) {
    let sequence = day.city.sequence(run.pattern);
    let position_of = |boarding: &Boarding| boarding.run.map_or(0, |on| usize::from(on.position));
    let mut bursts: Vec<Burst> = Vec::new();
    let pause = day.parameters.doubts.burst_pause;
    for together in boardings.chunk_by(|one, next| {
        position_of(one) == position_of(next) && next.party.time - one.party.time <= pause
    }) {
        let start = bursts.last().map_or(0, |burst| burst.rows.end);
        let (first, last) = (together[0].party.time, together[together.len() - 1].party.time);
        bursts.push(Burst {
            first,
            last,
            rows: start..start + together.len(),
            taps: together.len(),
        });
    }
    let aligned = align(day, running, &bursts, |burst, readings| {
        let together = &boardings[bursts[burst].rows.clone()];
        let estimate = position_of(together[0]);
        let stop_margin = together[0].party.place.stop_margin;
        let StopMargin { back, ahead } = stop_margin.unwrap_or(StopMargin { back: 0, ahead: 0 });
        let near = estimate.saturating_sub(back.into())
            ..=sequence.last().min(estimate + usize::from(ahead));
        for position in
            near.filter(|&position| position == estimate || sequence.can_board[position])
        {
            let call = Candidate { pattern: run.pattern, position, cost: 0.0 };
            let cost = together.iter().map(|boarding| hint_cost(day, &boarding.party, &call)).sum();
            let call = Candidate { cost, ..call };
            readings.push(Reading {
                call,
                trip: run.trip,
                start_cost: 0.0,
                is_named: stop_margin.is_none(),
                is_stuck: false,
            });
        }
    });
    // Counts and positions have seen the run for themselves.
    let is_seen_by_taps_alone =
        run.sightings.iter().all(|seen| bursts.iter().any(|burst| burst.last == seen.time));
    let mut earlier = Vec::new();
    if is_seen_by_taps_alone && !aligned.is_empty() {
        earlier = std::mem::take(&mut run.sightings);
    }
    for step in aligned {
        let burst = &bursts[step.burst];
        let position = step.reading.call.position;
        for on_run in
            boardings[burst.rows.clone()].iter_mut().filter_map(|boarding| boarding.run.as_mut())
        {
            on_run.position = position as u16;
        }
        if is_seen_by_taps_alone {
            let unmoved =
                earlier.iter().find(|seen| (seen.position, seen.time) == (position, burst.last));
            run.sighted(unmoved.copied().unwrap_or(Sighting::assumed(position, burst.last)));
        }
    }
}

fn hint_cost(day: &Day, party: &Party, call: &Candidate) -> f32 {
    let costs = &day.parameters.alignment;
    let stop = day.city.sequence(call.pattern).points[call.position];
    let hints = party.start_hints;
    let by_habit =
        party.place.point.zip(hints.to_usual_stop).map_or(0.0, |(estimate, [east, north])| {
            (estimate.moved(east.into(), north.into()).metres_to(stop) / costs.habit_scale)
                .min(costs.most_habit)
        });
    let by_earlier_ride = hints.earlier_line.map_or(0.0, |line| {
        let patterns = day.city.patterns_of_line(line).iter();
        let walks =
            patterns.map(|&pattern| stop.metres_to_nearest(&day.city.sequence(pattern).points));
        (walks.fold(f32::MAX, f32::min) / costs.transfer_scale).min(costs.most_transfer)
    });
    by_habit
        + by_earlier_ride
        + day.parameters.locating.heading_weight * heading_cost(day, party, call)
}
