//! Behind the gates: the station, the path and the trains.

use crate::town::{Town, city};

fn crossing() -> Town {
    city("red: A B C D; blue: C C4 C8").metro()
}

#[test]
fn a_ride_may_end_on_another_line() {
    let day = crossing().taps("ann 08:00 gate A; ann 17:00 gate C8");
    assert_eq!(day.legs(), ["ann A-C8 next_boarding", "ann C8-A first_boarding"]);
    assert_eq!(
        day.rides(),
        ["ann red A-C 1", "ann blue C-C8 1", "ann blue C8-C 1", "ann red C-A 1"]
    );
}

#[test]
fn each_line_gets_the_rider_on_the_first_train_that_can_be_caught() {
    let town = crossing().trips("red A 08:00 08:10; blue C 08:16 08:20");
    let day = town.taps("ann 08:02 gate A; ann 08:27 gate C8 out");
    assert_eq!(day.loads(), ["taps 1 1 0 0", "taps 1 1 0"]);
    assert_eq!(day.runs()[day.legs[0].ride.run.unwrap() as usize], "gate red A 08:10 trip 08:10");
}

#[test]
fn a_train_between_two_ridden_ones_is_known_to_be_empty() {
    let town = city("red> A B").metro().trips("red A 08:00 08:10 08:20 08:30");
    assert_eq!(
        town.taps("ann 07:58 gate A; bob 08:18 gate A").loads(),
        ["taps 1 0", "taps 0 0", "taps 1 0"]
    );
}

#[test]
fn riders_spread_over_paths_that_are_as_good() {
    let day =
        city("red> A B C; blue> A B3 C").metro().taps("ann 08:00 gate A; ann 08:10 gate C out");
    assert_eq!(day.rides(), ["ann red A-C 0.5", "ann blue A-C 0.5"]);
}

#[test]
fn with_no_timetable_there_are_flows_by_band() {
    let day = crossing().taps("ann 08:00 gate B; ann 08:20 gate C4 out");
    assert_eq!(day.flows(), ["red B 1", "blue C 1"]);
    assert_eq!(day.loads(), [""; 0]);
}

#[test]
fn a_stated_headway_gives_trains() {
    let town =
        city("red> A B C").metro().with(|all| all.settings.headways = vec![("metro".into(), 600)]);
    let day =
        town.taps("ann 08:01 gate A; bob 08:12 gate B; ann 08:17 gate C out; bob 08:17 gate C out");
    assert_eq!(day.loads(), ["taps 1 2 0"]);
}

#[test]
fn a_line_that_is_said_to_be_gated_is_so_whatever_its_taps_vehicle() {
    let town = city("red: A B C; blue: C C4")
        .with(|all| all.settings.gated = Some(vec!["red".into(), "blue".into()]));
    let day = town.taps("ann 08:00 bus1 A line=red; ann 08:20 bus2 C4 line=blue out");
    assert_eq!(day.legs(), ["ann A-C4 observed"]);
}

#[test]
fn a_tap_on_a_train_is_not_at_a_gate() {
    assert_eq!(crossing().taps("ann 08:00 bus1 A").rides(), [""; 0]);
}

#[test]
fn riders_from_the_gates_join_those_who_tapped_on_board() {
    let town = city("red> A B").metro().trips("red A 08:00 08:10 08:20");
    let day = town.taps("ann 08:00 bus1 A; bob 07:58 gate A; cy 08:18 gate A");
    assert_eq!(day.loads(), ["taps 2 0", "taps 1 0"]);
}

#[test]
fn a_slower_line_is_taken_while_the_faster_ones_do_not_run() {
    let town = city("a> A D; b> A D; c> A D; d> A D; slow> A B C C2 C4 D").metro();
    let town = town.trips("a A 22:00; b A 22:00; c A 22:00; d A 22:00; slow A 08:10 08:40");
    assert_eq!(town.taps("ann 08:00 gate A; ann 08:26 gate D out").rides(), ["ann slow A-D 1"]);
}
