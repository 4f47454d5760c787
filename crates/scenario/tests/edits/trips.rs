//! Trips that are kept, added, cut and moved.

use std::sync::Arc;

use elbowroom_scenario::Compared;

use crate::town::*;

#[test]
fn an_unchanged_timetable_moves_nobody_even_with_new_ids_in_another_order() {
    let renamed = SECOND.replace("second", "other");
    let outcome =
        evaluate(&MORNING, MORNING_RIDERS, &["blue/b: D 12:00, A 12:20", THIRD, &renamed, FIRST]);
    assert_eq!(peaks(&outcome)[1..], ["first kept 10>10", "other kept 40>40", "third kept 30>30"]);
    assert!(outcome.trips[1..].iter().all(|trip| trip.figures.before == trip.figures.after));
    assert_eq!((outcome.journeys.all, outcome.journeys.on_other_trips), (80.0, 0.0));
    assert_eq!(times(&outcome), [(0.0, 0.0); 3]);
}

#[test]
fn riders_come_evenly_over_the_gap_before_their_trip_and_over_an_hour_at_most() {
    let outcome = evaluate(&MORNING, "40 first A D, 40 second A D", &MORNING);
    let wait = |id| trip(&outcome, id).figures.before.mean_wait_minutes();
    assert_eq!(
        ["first", "second", "third"].map(|id| wait(id).map(f64::round)),
        [Some(30.0), Some(10.0), None]
    );
}

#[test]
fn an_added_trip_takes_those_who_were_already_waiting() {
    let extra = "red/extra: A 08:10, B 08:20, D 08:30";
    let outcome = evaluate(&MORNING, MORNING_RIDERS, &[FIRST, extra, SECOND, THIRD]);
    assert_eq!(
        peaks(&outcome),
        ["first kept 10>10", "extra added 0>20", "second kept 40>20", "third kept 30>30"]
    );
    assert_eq!(outcome.journeys.on_other_trips, 20.0);
    assert_eq!(outcome.journeys.time.seconds_lost(), -20.0 * 600.0);
    let total = Compared::total(&outcome.trips);
    assert_eq!(total.before.wait_seconds - total.after.wait_seconds, 20.0 * 600.0);
    assert_eq!(
        total.map(|all| (60.0 * all.vehicle_hours).round()),
        Compared { before: 60.0, after: 80.0 }
    );
}

#[test]
fn the_riders_of_a_cut_trip_take_the_next() {
    let outcome = evaluate(&MORNING, "10 first A D, 15 second B D, 30 third A D", &[FIRST, THIRD]);
    assert_eq!(peaks(&outcome), ["first kept 10>10", "second cut 15>0", "third kept 30>45"]);
    assert_eq!((outcome.journeys.all, outcome.journeys.on_other_trips), (55.0, 15.0));
    assert_eq!(times(&outcome), [(0.0, 0.0), (15.0, 20.0), (0.0, 0.0)]);
    assert_eq!(trip(&outcome, "third").figures.after.left_behind, 0.0);
}

#[test]
fn the_riders_of_a_cut_last_trip_set_out_earlier() {
    let outcome = evaluate(&MORNING, "10 second A D, 30 third A D", &[FIRST, SECOND]);
    assert_eq!(peaks(&outcome), ["first kept 0>0", "second kept 10>40", "third cut 30>0"]);
    assert_eq!(outcome.journeys.time.seconds_lost(), 30.0 * 1200.0);
}

#[test]
fn a_trip_that_leaves_earlier_loses_those_who_are_not_there_yet() {
    let earlier = "red/second: A 08:15, B 08:25, D 08:35";
    let outcome = evaluate(&MORNING, MORNING_RIDERS, &[FIRST, earlier, THIRD]);
    assert_eq!(peaks(&outcome), ["first kept 10>10", "second moved 40>30", "third kept 30>40"]);
    let moved = trip(&outcome, "second");
    assert_eq!(
        (moved.departure_before, moved.departure),
        (Some(seconds("08:20")), seconds("08:15"))
    );
    assert_eq!(outcome.journeys.time.seconds_lost(), 10.0 * 1200.0 - 30.0 * 300.0);
}

#[test]
fn a_trip_that_leaves_later_gains_those_who_came_for_the_next() {
    let later = "red/second: A 08:30, B 08:40, D 08:50";
    let outcome = evaluate(&MORNING, "20 second A D, 40 third A D", &[FIRST, later, THIRD]);
    assert_eq!(peaks(&outcome), ["first kept 0>0", "second moved 20>40", "third kept 40>20"]);
}

#[test]
fn riders_can_be_put_on_the_trips_of_another_date() {
    let town = timetable(&MORNING);
    let baseline = baseline(observe(&town, MORNING_RIDERS));
    let mut later = town.clone();
    later.date = DATE + chrono::Days::new(7);
    assert_eq!(baseline.evaluate(&later).unwrap().journeys.without_way, 80.0);
    Arc::make_mut(&mut later.timetable).services[0].added.push(later.date);
    assert_eq!(baseline.evaluate(&later), baseline.evaluate(&town));
}

#[test]
fn only_the_changed_lines_trips_are_summed_for_them() {
    let blue = "blue/b: D 12:00, A 12:20";
    let outcome = evaluate(&[FIRST, SECOND, blue], "10 first A D, 7 b D A", &[SECOND, blue]);
    let total = Compared::total(outcome.on_changed_lines());
    assert_eq!(
        total.map(|all| (all.trips, all.riders)),
        Compared { before: (2, 10.0), after: (1, 10.0) }
    );
}
