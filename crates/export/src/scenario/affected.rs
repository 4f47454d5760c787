//! The trips that a report shows: those that changed, and those that gain or lose riders by it.

use std::cmp::Reverse;

use elbowroom_scenario::TripOutcome;

/// A trip that did not change is affected if at least this many riders come or go.
const LEAST_RIDERS_MOVED: f64 = 0.5;

pub(super) fn is_affected(trip: &TripOutcome) -> bool {
    trip.is_changed() || trip.riders_moved() >= LEAST_RIDERS_MOVED
}

pub(super) fn has_changes(trips: &[TripOutcome]) -> bool {
    trips.iter().any(TripOutcome::is_changed)
}

pub(super) fn riders_moved(trips: &[TripOutcome]) -> f64 {
    trips.iter().map(TripOutcome::riders_moved).sum()
}

/// The groups of neighbouring trips that have an affected one. Those with changed trips come first,
/// and then those with most riders moved.
pub(super) fn affected_groups(
    trips: &[TripOutcome],
    is_same_group: fn(&TripOutcome, &TripOutcome) -> bool,
) -> Vec<&[TripOutcome]> {
    let groups = trips.chunk_by(is_same_group).filter(|group| group.iter().any(is_affected));
    let mut groups = Vec::from_iter(groups);
    groups.sort_by_key(|group| Reverse((has_changes(group), riders_moved(group) as i64)));
    groups
}
