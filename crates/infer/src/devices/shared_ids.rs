//! Tells apart the taps of vehicles that share an id, as those of two operators may.

use std::collections::BTreeSet;

use crate::day::Day;
use crate::parameters::Receivers;
use crate::records::{Named, SubVehicle, Tap};

/// `taps` are one id's, in order of time. If they are of several vehicles, each gets its [`SubVehicle`],
/// and they are left in order of that and of time.
pub(super) fn part(day: &Day, taps: &mut [Tap]) -> bool {
    let limits = &day.parameters.doubts;
    let Receivers { jitter, top_speed, .. } = day.parameters.receivers;
    let cannot_follow = |last: &Tap, next: &Tap| {
        let seconds = next.time - last.time + day.clock.seconds();
        match last.place.point.zip(next.place.point) {
            Some((from, to)) => !from.is_within(jitter + top_speed * seconds as f32, to),
            None => seconds <= limits.jump_flip && last.place.point == next.place.point,
        }
    };
    let is_jump = |[last, next]: &&[Tap; 2]| {
        last.place.line != next.place.line
            && last.place.line != Named::Blank
            && next.place.line != Named::Blank
            && cannot_follow(last, next)
    };
    // One vehicle jumps when it is signed in anew, but does not keep jumping back and forth.
    let jumps: Vec<_> = taps
        .array_windows()
        .filter(is_jump)
        .map(|[last, next]| [last.place.line, next.place.line])
        .collect();
    let distinct = BTreeSet::from_iter(&jumps);
    let is_undone = |[from, to]: &&[_; 2]| distinct.contains(&[*to, *from]);
    let times = taps.array_windows().filter(is_jump).map(|[_, next]| next.time).collect::<Vec<_>>();
    let is_dense = times
        .windows(limits.fewest_jumps)
        .any(|some| some[some.len() - 1] - some[0] <= limits.stuck_pause);
    if !is_dense || jumps.iter().filter(is_undone).count() < limits.fewest_jumps {
        return false;
    }
    let mut lasts: Vec<Tap> = Vec::new();
    for tap in taps.iter_mut() {
        let on_its_line = lasts.iter().position(|last| last.place.line == tap.place.line);
        let free = (0..lasts.len()).filter(|&sub_vehicle| {
            !cannot_follow(&lasts[sub_vehicle], tap) || tap.place.line == Named::Blank
        });
        // A vehicle that changes its line has been silent for the longest.
        let is_rested = |sub_vehicle: &usize| {
            tap.place.line == Named::Blank
                || tap.time - lasts[*sub_vehicle].time > limits.stuck_from
        };
        let sub_vehicle = on_its_line
            .or_else(|| free.filter(is_rested).min_by_key(|&sub_vehicle| lasts[sub_vehicle].time));
        let sub_vehicle = sub_vehicle.unwrap_or(lasts.len().min(u8::MAX.into()));
        tap.sub_vehicle = SubVehicle(sub_vehicle as u8);
        match lasts.get_mut(sub_vehicle) {
            Some(_) if tap.place.line == Named::Blank => {}
            Some(last) => *last = *tap,
            None => lasts.push(*tap),
        }
    }
    taps.sort_by_key(|tap| tap.sub_vehicle);
    true
}
