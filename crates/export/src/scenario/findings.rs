//! A scenario's main figures and its warnings, in sentences.

use std::collections::BTreeMap;

use elbowroom_model::{Crowding, Standards, counted};
use elbowroom_planning::words::{count, percent};
use elbowroom_scenario::{Compared, JourneyTotals, Outcome, TripChange, TripOutcome};

pub(super) const FIXED_DEMAND: &str = "Demand is held fixed: the same people make the same journeys. \
    A better service draws no new riders here, and a worse one loses only those with no way left.";

pub(super) fn findings(outcome: &Outcome, standards: &Standards) -> Vec<String> {
    let Outcome { trips, journeys, .. } = outcome;
    let total = Compared::total(trips);
    let trips_over = |factor| both(Compared::trips_over(trips, factor).map(|n| count(n as f64)));
    let hours = total.map(|all| format!("{:.1}", all.vehicle_hours));
    let wait = total.map(|all| all.mean_wait_minutes().unwrap_or(0.0));
    let overloaded = standards.max_load_factor;
    // A trip that leaves riders behind ends just under its capacity, so it is full but not overloaded.
    let full = standards.crowding_levels.start_of(Crowding::Full);
    let mut findings = vec![
        format!("The timetable: {}.", changes(trips)),
        format!("Vehicle hours: {}.", both(hours)),
        journeys_on_other_trips(journeys),
        format!(
            "Overloaded trips, over {} of capacity: {}.",
            percent(overloaded),
            trips_over(overloaded)
        ),
        format!(
            "Full trips, over {}: {}. Riders who do not fit are left behind, so a cut shows here \
             and below.",
            percent(full),
            trips_over(full)
        ),
        format!("The mean wait: {:.1} min before, {:.1} after.", wait.before, wait.after),
        format!(
            "Riders left behind for a later vehicle: {}.",
            both(total.map(|all| count(all.left_behind)))
        ),
        format!(
            "Riders with no way left: {}. Riders who find no room at all: {}.",
            count(journeys.without_way),
            count(journeys.without_room)
        ),
    ];
    findings.extend(on_changed_lines(outcome, overloaded));
    findings
}

pub(super) fn riders_left_out(outcome: &Outcome) -> Vec<String> {
    let left_out = [
        (outcome.journeys.unplaced, "fit no trip of the day's own timetable"),
        (
            outcome.untapped_on_cut_trips(),
            "were counted on the cut trips but left no tap, so nothing tells where they go",
        ),
    ];
    let left_out = left_out.into_iter().filter(|(riders, _)| riders.round() >= 1.0);
    left_out
        .map(|(riders, why)| format!("left out {} who {why}", counted(count(riders), "rider")))
        .collect()
}

pub(super) fn another_network(outcome: &Outcome) -> Option<String> {
    let Compared { before: all, after: kept } = outcome.stops;
    (2 * kept < all).then(|| {
        format!(
            "the new feed has only {kept} of the day's {all} stop ids; check that it is of the \
             same network"
        )
    })
}

fn both(Compared { before, after }: Compared<String>) -> String {
    format!("{before} before, {after} after")
}

fn changes(trips: &[TripOutcome]) -> String {
    use TripChange::{Added, Cut, Moved, Rerouted};
    let changes = [Added, Cut, Moved, Rerouted].into_iter().filter_map(|change| {
        let trips = trips.iter().filter(|trip| trip.change == change).count();
        (trips > 0).then(|| format!("{} {}", counted(count(trips as f64), "trip"), change.name()))
    });
    match Vec::from_iter(changes).as_slice() {
        [] => "no trip differs".to_owned(),
        changes => changes.join(", "),
    }
}

fn journeys_on_other_trips(journeys: &JourneyTotals) -> String {
    let hours_later = journeys.seconds_later / 3600.0;
    let in_all = match hours_later {
        ..-0.05 => format!(
            " Those who still arrive, some perhaps on foot, save {:.1} hours in all.",
            -hours_later
        ),
        0.05.. => format!(" Those who still arrive lose {hours_later:.1} hours in all."),
        _ => String::new(),
    };
    format!(
        "Journeys on other trips: {} of {} ({:.1}%).{in_all}",
        count(journeys.on_other_trips),
        count(journeys.all),
        100.0 * journeys.on_other_trips / journeys.all,
    )
}

/// The changed lines get a sentence of their own, because one more bus is lost in a city's sums.
fn on_changed_lines(outcome: &Outcome, max_load_factor: f64) -> Option<String> {
    let trips = outcome.on_changed_lines();
    let changed = trips.iter().filter(|trip| trip.is_changed());
    let names = BTreeMap::from_iter(changed.map(|trip| (&trip.line_id, &trip.line_name)));
    let lines = match names.len() {
        0 | 1 => format!("line {}", names.values().next()?),
        many => format!("the {many} changed lines"),
    };
    let total = Compared::total(trips.iter().copied());
    Some(format!(
        "On {lines}: {} riders before, {} after. Too many for their trips: {}. Left behind: {}.",
        count(total.before.riders),
        count(total.after.riders),
        both(Compared::riders_over(trips, max_load_factor).map(count)),
        both(total.map(|all| count(all.left_behind)))
    ))
}
