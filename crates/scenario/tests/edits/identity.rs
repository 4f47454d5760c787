//! Edited feeds whose ids are not the day's, and lines and stops of one name.

use std::sync::Arc;

use elbowroom_scenario::{EditedTimetable, Outcome, TripChange};

use crate::town::*;

const BLUE: [&str; 2] = ["blue/b1: F 08:00, H 08:10", "blue/b2: F 08:20, H 08:30"];
const TOWN: [&str; 5] = [FIRST, SECOND, THIRD, BLUE[0], BLUE[1]];

/// The trips that differ, each as `red first moved`, by its id on the day.
fn changed(outcome: &Outcome) -> Vec<String> {
    let trips = outcome.trips.iter().filter(|trip| trip.is_changed());
    let mut trips = Vec::from_iter(trips.map(|trip| {
        let id = trip.trip_id_before.as_deref().unwrap_or("-");
        format!("{} {id} {}", trip.line_label, trip.change.name())
    }));
    trips.sort();
    trips
}

fn on(town: &EditedTimetable, edit: &EditedTimetable) -> Outcome {
    baseline(observe(town, "10 first A D, 15 second B D, 7 b1 F H")).evaluate(edit).unwrap()
}

#[test]
fn ids_that_all_mean_something_else_change_nothing() {
    let town = timetable(&TOWN);
    let outcome = on(&town, &with_ids_passed_on(town.clone()));
    assert!(outcome.trips.iter().all(|trip| trip.change == TripChange::Kept));
    assert!(outcome.trips.iter().all(|trip| trip.figures.before == trip.figures.after));
    assert_eq!((outcome.stops.after, outcome.journeys.on_other_trips), (5, 0.0));
}

#[test]
fn among_new_ids_a_trip_is_still_found_moved_or_cut_and_stays_with_its_line() {
    let later = "red/second: A 08:24, B 08:34, D 08:44";
    let edit = with_ids_passed_on(timetable(&[FIRST, later, THIRD, BLUE[1]]));
    let outcome = on(&timetable(&TOWN), &edit);
    assert_eq!(changed(&outcome), ["blue b1 cut", "red second moved"]);
    let mut blue = outcome.trips.iter().filter(|trip| trip.line_name == "blue");
    assert!(blue.all(|trip| trip.line_id == "red"));
}

#[test]
fn lines_of_one_name_are_told_apart_by_their_stops() {
    let named = |trips: &[&str]| {
        let mut town = timetable(trips);
        for line in &mut Arc::make_mut(&mut town.network).lines {
            (line.long_name, line.name) = (format!("The {} way", line.name), "5".to_owned());
        }
        town
    };
    let outcome = on(&named(&TOWN), &with_ids_passed_on(named(&TOWN[..4])));
    assert_eq!(changed(&outcome), ["5 (The blue way) b2 cut"]);
    assert_eq!(outcome.on_changed_lines().len(), 2);
}

#[test]
fn a_renamed_line_keeps_its_trips() {
    let town = timetable(&TOWN);
    let renamed = TOWN.map(|trip| trip.replace("red/", "crimson/"));
    assert_eq!(changed(&on(&town, &timetable(&renamed))), [""; 0]);
}

#[test]
fn platforms_of_one_name_and_place_are_told_apart_by_where_they_lead() {
    let mut town = timetable(&[FIRST, SECOND, BLUE[0], "red/back: D1 09:00, B1 09:10, A1 09:20"]);
    let stops = &mut Arc::make_mut(&mut town.network).stops;
    for (platform, other) in [(5, 2), (6, 1), (7, 0)] {
        (stops[platform].name, stops[platform].position) =
            (stops[other].name.clone(), stops[other].position);
    }
    let mut edit = town.clone();
    let stops = &mut Arc::make_mut(&mut edit.network).stops;
    (stops[1].id, stops[6].id) = ("B1".to_owned(), "B".to_owned());
    assert_eq!(changed(&on(&town, &edit)), [""; 0]);
}
