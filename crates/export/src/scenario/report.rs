//! A scenario's outcome, for people.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_planning::Kind::{Count, Decimal, Line, LoadFactor, Text};
use elbowroom_planning::words::{count, counted, percent, time_of_day};
use elbowroom_planning::{Row, Table};

use super::outcome::{Outcome, Side, TripOutcome};
use super::pairing::Change;
use crate::Scope;
use crate::report::chart::Chart;
use crate::report::html::{self, escape};
use crate::report::{answers, page};

const FIXED_DEMAND: &str = "Demand is held fixed: the same people make the same journeys. A better service draws no new riders here, and a worse one loses only those with no way left.";
const METHOD: &str = "Riders keep their trip where it still suits them. The others choose again from when they wanted to travel, and a full vehicle leaves them for the next. A wait counts from that time, which is estimated, and so are the riders left behind on the day itself. Vehicle hours are in service, with no layovers.";

/// A trip that leaves riders behind ends just under its capacity, and so never counts as overloaded.
const FULL: f64 = 0.95;
/// A line that did not change gets a chart only if this many riders come or go.
const LEAST_CHARTED: f64 = 10.0;

const MOST_ROWS: usize = 40;
const MOST_CHARTS: usize = 4;
const TRIPS_IN_A_CHART: usize = 24;
/// A trip or a line whose riders change by fewer than this is not listed.
const LEAST_CHANGE: f64 = 0.5;

fn sums<'a>(trips: impl IntoIterator<Item = &'a TripOutcome<'a>>) -> [Side; 2] {
    trips.into_iter().fold(Default::default(), |[before, after], trip| {
        [before.add(trip.sides[0]), after.add(trip.sides[1])]
    })
}

fn overloaded(trips: &[TripOutcome], max_load_factor: f64) -> [f64; 2] {
    [0, 1].map(|side| {
        trips.iter().filter(|trip| trip.sides[side].load_factor > max_load_factor).count() as f64
    })
}

fn riders_moved(trip: &TripOutcome) -> f64 {
    (trip.sides[1].riders - trip.sides[0].riders).abs()
}

fn is_affected(trip: &TripOutcome) -> bool {
    trip.change != Change::Kept || riders_moved(trip) >= LEAST_CHANGE
}

pub(super) fn findings(outcome: &Outcome, max_load_factor: f64) -> Vec<String> {
    let Outcome { trips, journeys, .. } = outcome;
    let changes = [Change::Added, Change::Cut, Change::Moved, Change::Rerouted]
        .map(|change| (change, trips.iter().filter(|trip| trip.change == change).count()));
    let changes = changes
        .iter()
        .filter(|(_, trips)| *trips > 0)
        .map(|&(change, trips)| format!("{} {}", counted(trips as f64, "trip"), change.name()));
    let changes = Vec::from_iter(changes).join(", ");
    let [before, after] = sums(trips);
    let [overloaded_before, overloaded_after] = overloaded(trips, max_load_factor);
    let minutes = |side: Side| format!("{:.1}", side.wait_minutes().unwrap_or(0.0));
    let hours_later = journeys.seconds_later / 3600.0;
    let in_all = match hours_later {
        ..-0.05 => format!(
            " Those who still arrive, some perhaps on foot, save {:.1} hours in all.",
            -hours_later
        ),
        0.05.. => format!(" Those who still arrive lose {hours_later:.1} hours in all."),
        _ => String::new(),
    };
    let [full_before, full_after] = overloaded(trips, FULL);
    let mut findings = vec![
        format!(
            "The timetable: {}.",
            if changes.is_empty() { "no trip differs" } else { &changes }
        ),
        format!("Vehicle hours: {:.1} before, {:.1} after.", before.hours, after.hours),
        format!(
            "Journeys on other trips: {} of {} ({:.1}%).{in_all}",
            count(journeys.moved),
            count(journeys.all),
            100.0 * journeys.moved / journeys.all,
        ),
        format!(
            "Overloaded trips, over {} of capacity: {} before, {} after.",
            percent(max_load_factor),
            count(overloaded_before),
            count(overloaded_after)
        ),
        format!(
            "Full trips, over {}: {} before, {} after. Riders who do not fit are left behind, so a cut shows here and below.",
            percent(FULL),
            count(full_before),
            count(full_after)
        ),
        format!("The mean wait: {} min before, {} after.", minutes(before), minutes(after)),
        format!(
            "Riders left behind for a later vehicle: {} before, {} after.",
            count(before.left_behind),
            count(after.left_behind)
        ),
        format!(
            "Riders with no way left: {}. Riders who find no room at all: {}.",
            count(journeys.without_way),
            count(journeys.without_room)
        ),
    ];
    findings.extend(on_changed_lines(trips, max_load_factor));
    findings.push(FIXED_DEMAND.to_owned());
    findings
}

/// One more bus is lost in the sums of a whole city.
fn on_changed_lines(trips: &[TripOutcome], max_load_factor: f64) -> Option<String> {
    let changed = trips.iter().filter(|trip| trip.change != Change::Kept);
    let lines = BTreeMap::from_iter(changed.map(|trip| (&trip.trip.line.id, &trip.trip.line.name)));
    let which = match lines.len() {
        0 | 1 => format!("line {}", lines.values().next()?),
        many => format!("the {many} changed lines"),
    };
    let own = || trips.iter().filter(|trip| lines.contains_key(&trip.trip.line.id));
    let [before, after] = [0, 1].map(|side| {
        let too_many =
            own().map(|trip| trip.sides[side].peak_load - max_load_factor * trip.capacity);
        count(too_many.map(|riders| riders.max(0.0)).sum())
    });
    let [riders_before, riders_after] = sums(own()).map(|side| count(side.riders));
    let [left_before, left_after] = sums(own()).map(|side| count(side.left_behind));
    Some(format!(
        "On {which}: {riders_before} riders before, {riders_after} after. Too many for their trips: {before} before, {after} after. Left behind: {left_before} before, {left_after} after."
    ))
}

pub(super) fn warnings(outcome: &Outcome) -> Vec<String> {
    let left_out = [
        (outcome.journeys.unplaced, "fit no trip of the day's own timetable"),
        (
            outcome.counted_on_cut_trips,
            "were counted on the cut trips but left no tap, so nothing tells where they go",
        ),
    ];
    let left_out = left_out.into_iter().filter(|(riders, _)| *riders >= LEAST_CHANGE);
    left_out
        .map(|(riders, why)| format!("left out {} who {why}", counted(riders, "rider")))
        .collect()
}

/// `dates` are those of the riders and of the new trips.
pub(super) fn page(
    scope: &Scope,
    title: &str,
    [date, feed_date]: [NaiveDate; 2],
    outcome: &Outcome,
    findings: &[String],
) -> String {
    let max_load_factor = scope.snapshot.rules().standards.max_load_factor;
    let remarks = warnings(outcome).into_iter().map(|warning| format!("This has {warning}."));
    let items = findings.iter().cloned().chain(remarks).filter(|finding| finding != FIXED_DEMAND);
    let items = String::from_iter(items.map(|finding| format!("<li>{}</li>", escape(&finding))));
    let mut body = format!("<aside><p>{FIXED_DEMAND}</p></aside>");
    body += &html::section("What changes", &format!("<ul class=\"findings\">{items}</ul>"));
    if outcome.trips.iter().any(is_affected) {
        body += &html::section("Loads", &html::side_by_side(charts(outcome, max_load_factor)));
        let tables = [lines(outcome, max_load_factor), trips(outcome)];
        let cards = tables.iter().map(|table| answers::card(table, MOST_ROWS, max_load_factor));
        body += &html::section("Before and after", &String::from_iter(cards));
    }
    body += &html::section("Method", &format!("<p>{METHOD}</p>"));
    let other_date = if date == feed_date {
        "another timetable".to_owned()
    } else {
        format!("the timetable of {}", feed_date.format("%-d %B %Y"))
    };
    let heading = format!("The riders of {}, on {other_date}", date.format("%A %-d %B %Y"));
    page::page(scope, &format!("{title} · Scenario"), &heading, &body)
}

/// The groups of neighbouring trips that are affected, those with changed trips and most riders moved first.
fn affected<'a>(
    outcome: &'a Outcome,
    is_same: fn(&TripOutcome, &TripOutcome) -> bool,
) -> Vec<&'a [TripOutcome<'a>]> {
    let mut groups =
        Vec::from_iter(outcome.trips.chunk_by(is_same).filter(|own| own.iter().any(is_affected)));
    let rank = |own: &[TripOutcome]| {
        (
            own.iter().any(|trip| trip.change != Change::Kept),
            own.iter().map(riders_moved).sum::<f64>() as i64,
        )
    };
    groups.sort_by_key(|own| std::cmp::Reverse(rank(own)));
    groups
}

fn lines(outcome: &Outcome, max_load_factor: f64) -> Table {
    let mut rows = Vec::new();
    for own in affected(outcome, |one, other| one.trip.line.id == other.trip.line.id) {
        let sides = sums(own).into_iter().zip(overloaded(own, max_load_factor));
        for ((side, overloaded), when) in sides.zip(["Before", "After"]) {
            let row = Row::default()
                .with("line_name", (when == "Before").then_some(own[0].trip.line.name.as_str()))
                .with("when", when);
            let row =
                row.with("trips", side.trips).with("hours", side.hours).with("riders", side.riders);
            let row = row.with("load_factor", side.load_factor).with("overloaded", overloaded);
            rows.push(row.with("wait", side.wait_minutes()).with("left_behind", side.left_behind));
        }
    }
    let columns = [
        ("line_name", "Line", Line),
        ("when", "", Text),
        ("trips", "Trips", Count),
        ("hours", "Vehicle hours", Decimal),
        ("riders", "Riders", Count),
        ("load_factor", "Fullest trip", LoadFactor),
        ("overloaded", "Overloaded trips", Count),
        ("wait", "Mean wait, min", Decimal),
        ("left_behind", "Left behind", Count),
    ];
    Table::new(
        ("lines", "Lines"),
        "The lines that change, and then those that gain or lose riders by it.",
        &columns,
        rows,
    )
}

fn trips(outcome: &Outcome) -> Table {
    let mut trips = Vec::from_iter(outcome.trips.iter().filter(|trip| is_affected(trip)));
    trips.sort_by(|one, other| riders_moved(other).total_cmp(&riders_moved(one)));
    let rows = trips.into_iter().map(|own| {
        let row = Row::default()
            .with("line_name", own.trip.line.name.as_str())
            .with("headsign", own.trip.pattern.headsign.as_str());
        let row = row
            .with("departure", time_of_day(own.trip.start.into()))
            .with("change", own.change.name());
        own.sides.iter().zip(["before", "after"]).filter(|(side, _)| side.trips > 0.0).fold(
            row,
            |row, (side, when)| {
                row.with(&format!("peak_{when}"), side.peak_load)
                    .with(&format!("factor_{when}"), side.load_factor)
            },
        )
    });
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
    Table::new(
        ("trips", "Trips"),
        "Those whose riders change most. trips.parquet has every trip.",
        &columns,
        rows.collect(),
    )
}

/// One for each direction of a line, around the trip whose riders change most.
fn charts(outcome: &Outcome, max_load_factor: f64) -> Vec<String> {
    let directions = affected(outcome, |one, other| {
        (&one.trip.line.id, &one.trip.pattern.direction)
            == (&other.trip.line.id, &other.trip.pattern.direction)
    });
    let is_worth_it = |own: &&[TripOutcome]| {
        own.iter().any(|trip| trip.change != Change::Kept)
            || own.iter().map(riders_moved).sum::<f64>() >= LEAST_CHARTED
    };
    let charts = directions.into_iter().filter(is_worth_it).take(MOST_CHARTS).map(|own| {
        let most = (0..own.len())
            .rev()
            .max_by(|&one, &other| riders_moved(&own[one]).total_cmp(&riders_moved(&own[other])))
            .unwrap_or(0);
        let first = most
            .saturating_sub(TRIPS_IN_A_CHART / 2)
            .min(own.len().saturating_sub(TRIPS_IN_A_CHART));
        let title = format!(
            "<b class=\"line\">{}</b> to {}",
            escape(&own[most].trip.line.name),
            escape(&own[most].trip.pattern.headsign)
        );
        let legend = [("weekend", "Before"), ("main", "After"), ("capacity", "The load standard")];
        let chart = chart(&own[first..own.len().min(first + TRIPS_IN_A_CHART)], max_load_factor);
        html::card(
            &title,
            "Each trip's peak load, as a percentage of its capacity.",
            &(chart + &html::legend(&legend)),
        )
    });
    charts.collect()
}

fn chart(trips: &[TripOutcome], max_load_factor: f64) -> String {
    let factors = trips.iter().flat_map(|trip| trip.sides.map(|side| side.load_factor));
    // Each trip has two bars and a gap.
    let mut chart =
        Chart::new(3 * trips.len(), factors.chain([max_load_factor]).map(|factor| 100.0 * factor));
    for (index, own) in trips.iter().enumerate() {
        let time = time_of_day(own.trip.start.into());
        for (side, (class, when)) in
            [("weekend", "before"), ("main", "after")].into_iter().enumerate()
        {
            let factor = own.sides[side].load_factor;
            chart.bar(
                3 * index + side,
                100.0 * factor,
                class,
                &format!("{time}, {when}: {}", percent(factor)),
            );
        }
        if index % trips.len().div_ceil(6) == 0 {
            chart.label(3 * index, &time);
        }
    }
    chart.level(100.0 * max_load_factor, "capacity");
    chart.finish("Peak loads before and after")
}
