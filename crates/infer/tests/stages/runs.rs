//! From a vehicle's taps to its runs.

use elbowroom_infer::Clock;

use crate::town::city;

#[test]
fn the_order_of_a_vehicles_taps_tells_its_direction() {
    let day = city("red: A B C D")
        .taps("ann 08:03 bus1 B; bob 08:06 bus1 C; cy 08:23 bus1 C; di 08:26 bus1 B");
    assert_eq!(day.runs(), ["bus1 red A 08:00", "bus1 red D 08:20"]);
}

#[test]
fn a_loops_second_pass_is_told_from_its_first() {
    let day = city("red> A B B3 C3 C B A")
        .taps("ann 08:00 bus1 A; bob 08:03 bus1 B; cy 08:12 bus1 C; di 08:15 bus1 B");
    assert_eq!(Vec::from_iter(day.legs.iter().map(|leg| leg.ride.board_position)), [0, 1, 4, 5]);
}

#[test]
fn a_late_tap_stays_on_its_run() {
    let day = city("red> A B C D E")
        .taps("ann 08:00 bus1 A; bob 08:06 bus1 C; cy 08:07 bus1 B; di 08:09 bus1 D");
    assert_eq!(day.times(), ["08:00 08:03 08:06 08:09 08:12"]);
}

#[test]
fn a_position_chooses_the_nearest_stop_unless_it_is_off_the_line() {
    let day = city("red> A B C D").taps("ann 08:03 bus1 @B1; bob 09:00 bus2 @B9");
    assert_eq!(day.boardings(), ["ann B"]);
    assert_eq!(day.rejects(), ["row 2 off_route"]);
}

#[test]
fn a_tap_with_only_a_time_is_at_the_stop_that_its_run_was_at() {
    let day = city("red> A B C D").taps("ann 08:00 bus1 A; bob 08:03:20 bus1 -; cy 08:06 bus1 C");
    assert_eq!(day.boardings(), ["ann A", "bob B", "cy C"]);
}

#[test]
fn bunched_vehicles_get_a_trip_each() {
    let town = city("red> A B C D").trips("red A 08:00 08:10");
    let day = town.taps("ann 08:12 bus1 B; bob 08:13 bus2 B");
    assert_eq!(day.runs(), ["bus1 red A 08:09 trip 08:00", "bus2 red A 08:10 trip 08:10"]);
}

#[test]
fn positions_show_the_run_that_nobody_rode() {
    let town = city("red: A B C").positions(
        "08:00 bus1 A; 08:03 bus1 B; 08:06 bus1 C; 08:10 bus1 C; 08:13 bus1 B; 08:16 bus1 A",
    );
    assert_eq!(town.taps("ann 08:00 bus1 A").runs(), ["bus1 red A 08:00", "bus1 red C 08:10"]);
}

#[test]
fn riders_with_no_vehicle_take_the_trip_that_was_due() {
    let town = city("red> A B C").trips("red A 08:00 08:30");
    let day = town.taps("ann 08:00 gate A; bob 08:03 gate B; cy 08:33 gate B");
    assert_eq!(day.runs(), ["gate red A 08:00 trip 08:00", "gate red A 08:30 trip 08:30"]);
}

#[test]
fn taps_to_the_hour_make_a_run_an_hour() {
    let town = city("red> A B C").clock(Clock::Hours);
    let day = town.taps("ann 08:00 bus1 A; bob 08:00 bus1 B; cy 10:00 bus1 A");
    assert_eq!(day.runs(), ["bus1 red A 08:30", "bus1 red A 10:30"]);
}

#[test]
fn counts_with_no_vehicle_chain_into_runs() {
    let town = city("red> A B C").counts(
        "08:00 gate A load=4; 08:03 gate B load=6; 08:20 gate A load=1; 08:23 gate B load=2",
    );
    assert_eq!(town.taps("").loads(), ["counts 4 6 0", "counts 1 2 0"]);
}

#[test]
fn a_trip_that_the_taps_name_beats_the_one_that_was_due() {
    let town = city("red> A B C").trips("red A 08:00 08:10");
    assert_eq!(town.taps("ann 08:13 bus1 B trip=08:00").runs(), ["bus1 red A 08:10 trip 08:00"]);
}
