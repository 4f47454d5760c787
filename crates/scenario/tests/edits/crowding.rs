//! Full and overloaded vehicles.

use elbowroom_scenario::Compared;

use crate::town::*;

const OVERLOADED: &str = "10 first A D, 80 second A D, 30 third A D";

#[test]
fn a_full_bus_leaves_riders_for_the_one_after() {
    let fourth = "red/fourth: A 09:00, B 09:10, D 09:20";
    let outcome =
        evaluate(&[FIRST, SECOND, THIRD, fourth], MORNING_RIDERS, &[FIRST, THIRD, fourth]);
    assert_eq!(
        peaks(&outcome),
        ["first kept 10>10", "second cut 40>0", "third kept 30>50", "fourth kept 0>20"]
    );
    assert_eq!(trip(&outcome, "fourth").figures.after.left_behind, 20.0);
    assert_eq!(outcome.journeys.time.seconds_lost(), 20.0 * 1200.0 + 20.0 * 2400.0);
    assert_eq!(Compared::trips_over(&outcome.trips, 0.95), Compared { before: 0, after: 1 });
    assert_eq!(Compared::trips_over(&outcome.trips, 1.0), Compared { before: 0, after: 0 });
}

#[test]
fn riders_find_no_room_if_every_later_bus_is_full() {
    let outcome = evaluate(&MORNING, MORNING_RIDERS, &[FIRST, THIRD]);
    assert_eq!(peaks(&outcome), ["first kept 10>10", "second cut 40>0", "third kept 30>50"]);
    assert_eq!((outcome.journeys.without_room, outcome.journeys.without_way), (20.0, 0.0));
}

#[test]
fn room_is_counted_only_on_the_hops_that_a_rider_needs() {
    let outcome = evaluate(&MORNING, "40 second B D, 50 third A B", &[FIRST, THIRD]);
    let third = trip(&outcome, "third").figures.after;
    assert_eq!((third.riders, third.peak_load, third.left_behind), (90.0, 50.0, 0.0));
}

#[test]
fn a_relief_trip_just_behind_an_overloaded_one_takes_those_who_are_too_many() {
    let relief = "red/relief: A 08:23, B 08:33, D 08:43";
    let outcome = evaluate(&MORNING, OVERLOADED, &[FIRST, SECOND, relief, THIRD]);
    assert_eq!(trip(&outcome, "second").figures.after.peak_load, CAPACITY);
    assert!(trip(&outcome, "relief").figures.after.peak_load >= 30.0);
    assert_eq!(Compared::riders_over(&outcome.trips, 1.0), Compared { before: 30.0, after: 0.0 });
    assert_eq!(Compared::total(&outcome.trips).after.riders, 120.0);
}

#[test]
fn a_trip_over_ten_minutes_behind_is_no_relief() {
    let late = "red/late: A 08:31, B 08:41, D 08:51";
    let outcome = evaluate(&MORNING, OVERLOADED, &[FIRST, SECOND, late, THIRD]);
    assert_eq!(peaks(&outcome)[1], "second kept 80>80");
}

#[test]
fn riders_who_came_before_a_full_bus_were_left_behind_on_the_day_itself() {
    let left_behind = |riders| {
        let outcome = evaluate(&MORNING, riders, &MORNING);
        trip(&outcome, "third").figures.map(|figures| figures.left_behind)
    };
    assert_eq!(left_behind("49 second A D, 40 third A D"), Compared { before: 0.0, after: 0.0 });
    // They came over the 40 minutes since the first trip, and half of them before the second.
    assert_eq!(left_behind("50 second A D, 40 third A D"), Compared { before: 20.0, after: 20.0 });
}

#[test]
fn an_added_trip_has_its_lines_usual_bus_or_else_the_default() {
    let added = [FIRST, SECOND, "blue/new: D 12:00, A 12:20"];
    let outcome = evaluate(&[FIRST], "1 first A D", &added);
    let capacities = ["second", "new"].map(|id| trip(&outcome, id).capacity);
    assert_eq!(capacities, [CAPACITY, DEFAULT_CAPACITY]);
}
