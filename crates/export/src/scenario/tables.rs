//! The report's tables of the affected lines and trips.

use elbowroom_model::Result;
use elbowroom_planning::Kind::{Count, Decimal, Line, LoadFactor, Text};
use elbowroom_planning::Table;
use elbowroom_planning::words::time_of_day;
use elbowroom_scenario::{Compared, Figures, TripOutcome};
use serde_json::json;

use super::affected::{affected_groups, is_affected};

/// Two rows for each line.
pub(super) fn lines(trips: &[TripOutcome], max_load_factor: f64) -> Result<Table> {
    let columns = [
        ("line_name", "Line", Line),
        ("when", "", Text),
        ("trips", "Trips due", Count),
        ("seen", "Seen", Count),
        ("hours", "Vehicle hours", Decimal),
        ("riders", "Boardings", Count),
        ("load_factor", "Fullest trip", LoadFactor),
        ("overloaded", "Overloaded trips", Count),
        ("wait", "Mean wait, min", Decimal),
        ("left_behind", "Left behind", Count),
    ];
    let row = |line: Option<&[TripOutcome]>, when: &str, total: Figures, overloaded: usize| {
        json!({
            "line_name": line.map(|trips| &trips[0].line_label),
            "when": when,
            "trips": total.trips,
            "seen": line.map(|trips| trips.iter().filter(|trip| trip.was_seen).count()),
            "hours": total.vehicle_hours,
            "riders": total.riders,
            "load_factor": (total.riders > 0.0).then_some(total.peak_load_factor),
            "overloaded": overloaded,
            "wait": total.mean_wait_minutes(),
            "left_behind": total.left_behind,
        })
    };
    let lines = affected_groups(trips, |one, other| one.line_label == other.line_label);
    let rows = lines.into_iter().flat_map(|trips| {
        let total = Compared::total(trips);
        let overloaded = Compared::trips_over(trips, max_load_factor);
        [
            row(Some(trips), "Before", total.before, overloaded.before),
            row(None, "After", total.after, overloaded.after),
        ]
    });
    let note = "The lines that change, and then those that gain or lose riders by it. A line's figures \
        are of whoever rides it, so they may look better only because riders have left it.";
    Table::of(("lines", "Lines"), note, &columns, rows)
}

pub(super) fn trips(trips: &[TripOutcome]) -> Result<Table> {
    let columns = [
        ("line_name", "Line", Line),
        ("departure", "Leaves", Text),
        ("headsign", "Toward", Text),
        ("change", "Trip", Text),
        ("peak_before", "Peak riders before", Count),
        ("peak_after", "After", Count),
        ("factor_before", "How full before", LoadFactor),
        ("factor_after", "After", LoadFactor),
    ];
    let mut trips = Vec::from_iter(trips.iter().filter(|trip| is_affected(trip)));
    trips.sort_by(|one, other| other.riders_moved().total_cmp(&one.riders_moved()));
    let rows = trips.into_iter().map(|trip| {
        let Compared { before, after } = trip.known_figures();
        let mut departure = time_of_day(trip.departure.into());
        let departure_before = trip.departure_before.map(|time| time_of_day(time.into()));
        if let Some(before) = departure_before.filter(|before| *before != departure) {
            departure += &format!(" (was {before})");
        }
        let unseen = if trip.is_unknown() { ", not seen" } else { "" };
        json!({
            "line_name": trip.line_label,
            "departure": departure,
            "headsign": trip.headsign,
            "change": format!("{}{unseen}", trip.change.name()),
            "peak_before": before.map(|own| own.peak_load),
            "peak_after": after.map(|own| own.peak_load),
            "factor_before": before.map(|own| own.peak_load_factor),
            "factor_after": after.map(|own| own.peak_load_factor),
        })
    });
    let note = "Those whose riders change most. trips.parquet has every trip.";
    Table::of(("trips", "Trips"), note, &columns, rows)
}
