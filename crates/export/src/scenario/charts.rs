//! Charts of the trips' peak loads, before and after.

use elbowroom_planning::words::{percent, time_of_day};
use elbowroom_scenario::{Compared, TripOutcome};
use maud::{Markup, html};

use super::affected::{affected_groups, has_changes, riders_moved};
use crate::html::{Chart, card, legend, line_toward};

/// A line that did not change gets a chart only if at least this many riders come or go.
const LEAST_RIDERS_MOVED: f64 = 10.0;
const MOST_CHARTS: usize = 4;
const TRIPS_IN_A_CHART: usize = 24;
const TIMES_IN_A_CHART: usize = 6;

/// The classes of `style.css` that give the marks their colours.
const BEFORE: &str = "weekend";
const AFTER: &str = "main";
const STANDARD: &str = "capacity";

/// A card for each of the directions of lines that are most affected.
pub(super) fn cards(trips: &[TripOutcome], max_load_factor: f64) -> Vec<Markup> {
    let directions = affected_groups(trips, |one, other| {
        (&one.line_label, &one.direction) == (&other.line_label, &other.direction)
    });
    directions
        .into_iter()
        .filter(|trips| has_changes(trips) || riders_moved(trips) >= LEAST_RIDERS_MOVED)
        .take(MOST_CHARTS)
        .map(|trips| direction_card(trips, max_load_factor))
        .collect()
}

/// It shows the trips around the first of those whose riders change most.
fn direction_card(trips: &[TripOutcome], max_load_factor: f64) -> Markup {
    let moved = |index: usize| trips[index].riders_moved();
    let most = (0..trips.len()).min_by(|&one, &other| moved(other).total_cmp(&moved(one)));
    let most = most.unwrap_or(0);
    let shown = trips.len().min(TRIPS_IN_A_CHART);
    let first = most.saturating_sub(TRIPS_IN_A_CHART / 2).min(trips.len() - shown);
    let mut note = "Each trip's estimated peak load, as a percentage of its capacity.".to_owned();
    if shown < trips.len() {
        note += &format!(" These are {shown} of {} trips, around the largest change.", trips.len());
    }
    if trips[first..first + shown].iter().any(TripOutcome::is_unknown) {
        note += " A trip that was not seen on the day has no bar for before.";
    }
    card(
        line_toward(&trips[most].line_label, Some(&trips[most].headsign)),
        &note,
        html! {
            (chart(&trips[first..first + shown], max_load_factor))
            (legend(&[(BEFORE, "Before"), (AFTER, "After"), (STANDARD, "The load standard")]))
        },
    )
}

fn chart(trips: &[TripOutcome], max_load_factor: f64) -> Markup {
    let factors = |trip: &TripOutcome| trip.figures.map(|figures| figures.peak_load_factor);
    let heights = trips.iter().map(factors).flat_map(|both| [both.before, both.after]);
    let heights = heights.chain([max_load_factor]).map(|factor| 100.0 * factor);
    // Each trip has two bars and a gap.
    let mut chart = Chart::new(3 * trips.len(), heights);
    for (index, trip) in trips.iter().enumerate() {
        let time = time_of_day(trip.departure.into());
        let Compared { before, after } = trip.known_figures();
        let bars = [(before, BEFORE, "before"), (after, AFTER, "after")];
        for (slot, (figures, class, when)) in (3 * index..).zip(bars) {
            let Some(factor) = figures.map(|figures| figures.peak_load_factor) else { continue };
            chart.bar(slot, 100.0 * factor, class, &format!("{time}, {when}: {}", percent(factor)));
        }
        if index % trips.len().div_ceil(TIMES_IN_A_CHART) == 0 {
            chart.label(3 * index, &time);
        }
    }
    chart.level(100.0 * max_load_factor, STANDARD);
    chart.finish("Peak loads before and after")
}
