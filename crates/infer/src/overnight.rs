//! Which rows after 03:00 belong to the service day before, so that no run or ride is cut in two.

use elbowroom_model::PatternIx;
use rustc_hash::FxHashMap;

use crate::calls::{Candidate, add_candidates};
use crate::day::Day;
use crate::records::{CardId, Place, VehicleIx};

/// A tap or a count near the end of the day.
#[derive(Clone, Copy)]
pub struct NightRow {
    /// Tells it from other rows, but not from its copies.
    pub identity: u64,
    pub time: i32,
    pub card: Option<CardId>,
    pub vehicle: Option<VehicleIx>,
    pub place: Place,
    /// An exit or a cancellation, which goes with its card's latest boarding.
    pub ends_ride: bool,
    pub is_count: bool,
}

/// Where a vehicle may be on the run that it was driving when the day ended.
struct UnderWay {
    time: i32,
    place: Place,
    calls: Vec<(PatternIx, usize)>,
}

/// Those of the rows from `end` on that continue a run or end a ride from before it.
pub fn rows_under_way(day: &Day, mut rows: Vec<NightRow>, end: i32) -> Vec<NightRow> {
    rows.sort_by_key(|row| (row.time, !row.ends_ride, row.place.line, row.place.stop));
    let mut vehicles: FxHashMap<VehicleIx, UnderWay> = FxHashMap::default();
    // Whether each card's latest boarding is the old day's.
    let mut riding: FxHashMap<CardId, bool> = FxHashMap::default();
    let mut kept = Vec::new();
    for row in rows {
        let is_before = row.time < end;
        let mut is_kept = is_before;
        if row.ends_ride {
            // Its boarding may be older than any of these rows.
            is_kept |= row.card.is_some_and(|card| riding.get(&card).copied().unwrap_or(true));
        } else {
            if let Some(vehicle) = row.vehicle {
                let continued =
                    vehicles.remove(&vehicle).and_then(|run| run.continued_by(day, &row));
                is_kept |= continued.is_some();
                let run = continued.or_else(|| is_before.then(|| UnderWay::at(day, &row)));
                vehicles.extend(run.map(|run| (vehicle, run)));
            }
            riding.extend(row.card.map(|card| (card, is_kept)));
        }
        kept.extend((is_kept && !is_before).then_some(row));
    }
    kept
}

impl UnderWay {
    fn at(day: &Day, row: &NightRow) -> Self {
        let mut calls: Vec<Candidate> = Vec::new();
        _ = add_candidates(day, &row.place, &mut calls);
        // A tap at a ring's terminus starts the next lap.
        calls.retain(|call| row.is_count || call.position < day.city.sequence(call.pattern).last());
        Self {
            time: row.time,
            place: row.place,
            calls: calls.iter().map(|call| (call.pattern, call.position)).collect(),
        }
    }

    fn continued_by(self, day: &Day, row: &NightRow) -> Option<Self> {
        let limits = &day.parameters.sequencing;
        let seconds = (row.time - self.time) as f32;
        let mut next = Self::at(day, row);
        if !self.place.is_located() || !row.place.is_located() {
            return (self.place.line == row.place.line && seconds <= limits.longest_delay)
                .then_some(next);
        }
        next.calls.retain(|&(pattern, to)| {
            let usual = &day.city.sequence(pattern).seconds;
            self.calls.iter().any(|&(earlier, from)| {
                earlier == pattern
                    && from <= to
                    && seconds
                        <= limits.slowest_driving * (usual[to] - usual[from]) + limits.longest_delay
            })
        });
        (!next.calls.is_empty()).then_some(next)
    }
}
