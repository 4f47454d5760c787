//! Riders whose stop the line no longer serves.

use elbowroom_scenario::{Compared, Outcome};

use crate::town::*;

const REROUTED: [&str; 3] =
    ["first rerouted 10>10", "second rerouted 40>40", "third rerouted 30>30"];

/// The morning's trips end at another stop than D.
fn ending_at(stop: &str, more: &[&str]) -> Outcome {
    let trips = MORNING.map(|trip| trip.replace("D 0", &format!("{stop} 0")));
    let trips = Vec::from_iter(trips.iter().map(String::as_str).chain(more.iter().copied()));
    evaluate(&MORNING, MORNING_RIDERS, &trips)
}

#[test]
fn riders_walk_from_a_stop_nearby() {
    let outcome = ending_at("D2", &[]);
    assert_eq!(peaks(&outcome), REROUTED);
    assert_eq!((outcome.journeys.on_other_trips, outcome.journeys.without_way), (0.0, 0.0));
    let walk = 200.0 / elbowroom_model::Walking::default().metres_per_second;
    assert!((outcome.journeys.time.seconds_lost() / 80.0 - walk).abs() <= 1.0);
    assert_eq!(outcome.stops, Compared { before: 3, after: 2 });
}

#[test]
fn riders_change_to_a_shuttle_that_the_router_finds() {
    let outcome = ending_at("H", &["blue/b1: H 08:45, D 08:50", "blue/b2: H 09:05, D 09:10"]);
    assert_eq!(peaks(&outcome)[..2], ["b1 added 0>50", "b2 added 0>30"]);
    assert_eq!(peaks(&outcome)[2..], REROUTED);
    assert_eq!((outcome.journeys.on_other_trips, outcome.journeys.without_way), (80.0, 0.0));
    assert_eq!(outcome.journeys.time.seconds_lost(), 10.0 * 1800.0 + 70.0 * 600.0);
}

#[test]
fn riders_have_no_way_left_without_a_detour_or_with_one_that_ends_hours_late() {
    for more in [[].as_slice(), &["blue/b1: H 12:30, D 12:35"]] {
        let outcome = ending_at("H", more);
        assert_eq!(outcome.journeys.without_way, 80.0);
        assert_eq!(Compared::total(&outcome.trips).after.riders, 0.0);
    }
}
