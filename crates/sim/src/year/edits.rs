//! How the trips of one feed differ from those of the feed before.

use std::cmp::Reverse;
use std::ops::Range;

use elbowroom_model::HOUR;

use super::week::{Weekdays, WeeklyTrip, gaps_around};
use crate::random::Random;
use crate::{MINUTE, Seconds};

/// Edits are made where there are riders to notice them.
const DAYTIME: Range<Seconds> = 6 * HOUR..20 * HOUR;
const CANDIDATES: usize = 100;
const MOVED_TRIPS: usize = 4;
/// A trip this far from its neighbours can move, or gain one, and not be taken for another.
const CLEAR_GAP: Seconds = 12 * MINUTE;

/// Moves a few trips of the school days by minutes, withdraws one and adds one. The added trip takes
/// the withdrawn one's id, and `identity`. A timetable with hardly any trips stays as it is.
pub(super) fn edit(
    trips: &mut [WeeklyTrip],
    school_days: Weekdays,
    identity: usize,
    random: &mut Random,
) {
    let candidates = candidates(trips, school_days, random);
    let mut regular = candidates.iter().copied().filter(|&at| !trips[at].is_school_trip);
    // The pattern must keep a trip, or its riders would have no way left.
    let has_neighbour = |&at: &usize| clearance(trips, at) < HOUR;
    let Some(withdrawn) = regular.clone().find(has_neighbour).or(regular.clone().next()) else {
        return;
    };
    // A trip that is added beside the withdrawn one would only be that one, moved.
    let gone = &trips[withdrawn].trip;
    let Some(copied) = regular.find(|&at| {
        trips[at].trip.pattern != gone.pattern || (trips[at].trip.start - gone.start).abs() > HOUR
    }) else {
        return;
    };
    let mut added = WeeklyTrip { identity, ..trips[copied].clone() };
    let [_, gap] = gaps_around(&*trips, (added.trip.pattern, added.days), added.trip.start);
    added.trip.start += if gap < 2 * MINUTE { gap / 2 } else { gap / 2 / MINUTE * MINUTE };
    added.trip.id = gone.id.clone();
    added.trip.block.clear();
    trips[withdrawn] = added;

    let others = candidates.into_iter().filter(|&at| at != withdrawn && at != copied);
    for at in others.take(MOVED_TRIPS) {
        let seconds = (random.between(2, 4) * MINUTE).min(clearance(trips, at) / 3);
        trips[at].trip.start += if random.chance(0.5) { seconds } else { -seconds };
        // It might now overlap the next trip of its block.
        trips[at].trip.block.clear();
    }
}

/// Indexes in a random order, but with those first that stand clear of their neighbours.
fn candidates(trips: &[WeeklyTrip], school_days: Weekdays, random: &mut Random) -> Vec<usize> {
    let is_noticed =
        |&at: &usize| trips[at].days & school_days != 0 && DAYTIME.contains(&trips[at].trip.start);
    let mut candidates = Vec::from_iter((0..trips.len()).filter(is_noticed));
    random.shuffle(&mut candidates);
    candidates.truncate(CANDIDATES);
    candidates.sort_by_cached_key(|&at| Reverse(clearance(trips, at).min(CLEAR_GAP)));
    candidates
}

/// The seconds from a trip to the nearest other of its pattern, up to an hour.
fn clearance(trips: &[WeeklyTrip], at: usize) -> Seconds {
    let WeeklyTrip { trip, days, .. } = &trips[at];
    let others = trips[..at].iter().chain(&trips[at + 1..]);
    let [before, after] = gaps_around(others, (trip.pattern, *days), trip.start);
    before.min(after)
}
