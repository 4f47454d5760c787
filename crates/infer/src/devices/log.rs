//! One vehicle's taps, as bursts.

use crate::calls::Burst;
use crate::city::Point;
use crate::day::Day;
use crate::records::{Place, Tap, fleet_order, scramble};
use crate::spool::sort_by_small_key;

/// By vehicle and time, and then in an order that puts a row next to its duplicates.
pub(super) fn sort_by_vehicle(taps: &mut Vec<Tap>) {
    sort_by_small_key(taps, |tap| {
        u64::from(fleet_order(tap.vehicle)) << 32 | u64::from(tap.time as u32)
    });
    for at_once in taps.chunk_by_mut(|one, other| {
        one.vehicle.is_some() && (one.vehicle, one.time) == (other.vehicle, other.time)
    }) {
        at_once.sort_unstable_by_key(|Tap { place, card, is_exit, .. }| {
            let point = place.point.unwrap_or(Point::FAR_AWAY);
            let point = scramble(u64::from(point.x.to_bits()) << 32 | u64::from(point.y.to_bits()));
            (!is_exit, place.line, place.stop, point, place.direction, place.trip, *card)
        });
    }
}

/// The times of some taps that are in order, leaving out duplicates.
pub(super) fn distinct_times(taps: &[Tap]) -> impl Iterator<Item = i32> {
    taps.chunk_by(is_copy).map(|same| same[0].time)
}

/// Only rows that agree in all that they are sorted by lie side by side under every card key.
pub(super) fn is_copy(one: &Tap, other: &Tap) -> bool {
    (one.time, one.card, one.is_exit) == (other.time, other.card, other.is_exit)
        && one.place == other.place
}

pub(super) struct Log<'a> {
    /// In order of time.
    pub taps: &'a [Tap],
    /// Of boardings, on the true clock. An exit between two of a burst's taps is among its rows.
    pub bursts: Vec<Burst>,
}

impl<'a> Log<'a> {
    /// `ahead` is by how many seconds the validator's clock is.
    pub(super) fn new(day: &Day, taps: &'a [Tap], ahead: i32) -> Self {
        let pause = day.parameters.doubts.burst_pause;
        let radius = day.parameters.locating.visit_radius;
        let mut bursts: Vec<Burst> = Vec::new();
        for (row, tap) in taps.iter().enumerate().filter(|(_, tap)| !tap.is_exit) {
            let time = tap.time - ahead;
            let is_together = |burst: &&mut Burst| {
                let place = &taps[burst.rows.start].place;
                time - burst.last <= pause
                    && (place.line, place.stop) == (tap.place.line, tap.place.stop)
                    && place.is_within(radius, &tap.place)
            };
            match bursts.last_mut().filter(is_together) {
                Some(burst) => {
                    burst.taps +=
                        usize::from(time > burst.last || tap.card != taps[burst.rows.end - 1].card);
                    burst.last = time;
                    burst.rows.end = row + 1;
                }
                None => bursts.push(Burst { first: time, last: time, rows: row..row + 1, taps: 1 }),
            }
        }
        Self { taps, bursts }
    }

    #[inline]
    pub(super) fn place(&self, burst: &Burst) -> &'a Place {
        &self.taps[burst.rows.start].place
    }
}
