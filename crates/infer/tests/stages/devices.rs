//! Devices that lie, and what is made of their rows.

use crate::town::{Town, city};

pub(crate) fn timetabled() -> Town {
    city("red: A B C D E F; blue: A5 B5 C5 D5")
        .trips("red A 08:00 09:00 10:00; red F 08:30 09:30 10:30; blue A5 08:00")
}

#[test]
fn sound_devices_have_no_faults() {
    let day = timetabled().taps(
        "ann 07:52 bus1 A; bob 07:56 bus1 A; cy 07:59 bus1 A; di 08:04 bus1 B; ed 08:11 bus1 D; flo 08:34 bus1 E",
    );
    assert_eq!(day.faults(), [""; 0]);
    assert_eq!(day.boardings(), ["ann A", "bob A", "cy A", "di B", "ed D", "flo E"]);
}

#[test]
fn stops_of_another_line_show_the_line_that_was_driven() {
    let day = timetabled().taps("ann 08:03 bus1 B line=blue; bob 08:06 bus1 C line=blue");
    assert_eq!(day.runs(), ["bus1 red A 08:00 trip 08:00"]);
    assert_eq!(day.faults(), ["bus1 wrong_line 2 repaired"]);
}

#[test]
fn one_stop_off_the_line_is_not_enough_to_change_it() {
    assert_eq!(
        timetabled().taps("ann 08:03 bus1 B line=blue").rejects(),
        ["row 1 stop_not_on_line"]
    );
}

#[test]
fn a_stuck_validators_taps_are_placed_by_their_times() {
    let day = timetabled()
        .taps("ann 08:00 bus1 A; bob 08:03:10 bus1 A; cy 08:09:20 bus1 A; di 08:12:30 bus1 A");
    assert_eq!(day.boardings(), ["ann A", "bob B", "cy D", "di E"]);
    assert_eq!(day.faults(), ["bus1 stuck_stop 3 repaired"]);
}

#[test]
fn coordinates_that_move_along_the_line_beat_a_stop_that_does_not() {
    let day = city("red> A B C D")
        .taps("ann 08:00 bus1 A at=A; bob 08:03 bus1 A at=B; cy 08:06 bus1 A at=C");
    assert_eq!(day.boardings(), ["ann A", "bob B", "cy C"]);
}

#[test]
fn coordinates_that_stand_still_do_not_beat_stops_that_move() {
    let day = city("red> A B C D")
        .taps("ann 08:00 bus1 A at=A; bob 08:03 bus1 B at=A; cy 08:06 bus1 C at=A");
    assert_eq!(day.boardings(), ["ann A", "bob B", "cy C"]);
}

#[test]
fn taps_with_only_a_line_and_a_time_find_their_trips_and_stops() {
    let day = timetabled().taps(
        "ann 08:03:30 bus1 - line=red; bob 08:09:40 bus1 - line=red; cy 08:33:20 bus1 - line=red",
    );
    assert_eq!(day.boardings(), ["ann B", "bob D", "cy E"]);
    assert_eq!(day.faults(), ["all no_place 3 repaired"]);
}

#[test]
fn with_no_timetable_a_run_with_no_stops_follows_from_the_one_before() {
    let day = city("red: A B C D").taps(
        "ann 08:00 bus1 A line=red; bob 08:06 bus1 C line=red; cy 08:11 bus1 - line=red; \
         di 08:14 bus1 - line=red; ed 08:17 bus1 - line=red; flo 08:22 bus1 A line=red; gil 08:25 bus1 B line=red",
    );
    assert_eq!(day.boardings()[2..5], ["cy D", "di C", "ed B"]);
}

#[test]
fn with_nothing_to_hold_on_to_a_tap_with_no_place_is_not_guessed() {
    let day = city("red: A B C D").taps("ann 08:00 bus1 - line=red");
    assert_eq!(day.rejects(), ["row 1 no_location"]);
    assert_eq!(day.faults(), ["all no_place 1 set_aside"]);
}

#[test]
fn taps_on_an_unknown_line_neither_hide_lost_ones_nor_count_as_lost() {
    let day = timetabled().taps(
        "ann 07:55 bus1 - line=depot; bob 08:03:30 bus1 - line=red; cy 08:09:40 bus1 - line=red; di 08:20 bus1 - line=depot",
    );
    assert_eq!(day.boardings(), ["bob B", "cy D"]);
    assert_eq!(day.rejects(), ["row 1 unknown_line", "row 4 unknown_line"]);
    assert_eq!(day.faults(), ["all no_place 2 repaired"]);
}

#[test]
fn the_lost_taps_that_are_said_to_be_set_aside_are_the_rejects() {
    let day = city("red> A B C D")
        .taps("ann 08:00 bus1 A; bob 08:03:20 bus1 -; cy 08:06 bus1 C; di 12:00 bus1 -; di 12:00:05 bus1 -");
    assert_eq!(day.rejects(), ["row 4 no_location", "row 5 no_location"]);
    assert_eq!(day.faults(), ["bus1 lost_stop 1 repaired", "bus1 lost_stop 2 set_aside"]);
}

#[test]
fn a_boarding_stop_that_is_a_guess_lowers_the_confidence() {
    let confidence = |stop: &str| {
        let taps = format!("ann 08:00 bus1 A; bob 08:03 bus1 {stop}; cy 08:06 bus1 C");
        city("red> A B C D").taps(&taps).legs[1].ride.confidence_thousandths
    };
    assert!(confidence("-") < confidence("B"));
}

#[test]
fn a_cards_usual_stop_settles_a_time_between_two_stops() {
    let taps = "ann 08:05:20 bus1 - line=red";
    for (earlier, boarding) in [("ann 08:03 bus1 B", "ann B"), ("ann 08:06 bus1 C", "ann C")] {
        assert_eq!(timetabled().earlier_day(earlier).taps(taps).boardings(), [boarding]);
    }
}

#[test]
fn a_position_that_no_vehicle_could_reach_is_passed_over() {
    let town = city("red> A B C")
        .positions("08:02:30 bus1 B; 08:03 bus1 Z; 08:03:30 bus1 B; 08:06 bus1 C");
    let day = town.taps("ann 08:03 bus1 -");
    assert_eq!(day.boardings(), ["ann B"]);
    assert_eq!(day.faults(), ["bus1 wild_positions 1 set_aside"]);
}

#[test]
fn a_position_that_is_repeated_until_a_jump_is_stale() {
    let fixes = (0..9).map(|minute| format!("08:0{minute}:50 bus1 A;"));
    let town = city("red> A B C D E")
        .positions(&(String::from_iter(fixes) + "08:09 bus1 D; 08:12 bus1 E"));
    let day = town.taps("ann 08:06 bus1 - line=red");
    assert_eq!(day.boardings(), ["ann C"]);
    assert_eq!(day.faults(), ["bus1 stale_positions 8 set_aside"]);
}

#[test]
fn coordinates_that_are_all_shifted_alike_are_moved_back() {
    let day = city("red> A B D G H").taps(
        "ann 08:00 bus1 @A2 line=red; bob 08:03 bus1 @B2 line=red; cy 08:06 bus1 @D2 line=red",
    );
    assert_eq!(day.faults(), ["all taps_datum 3 repaired"]);
}

#[test]
fn two_vehicles_with_one_number_get_a_run_each() {
    let day = city("red> A B C D; blue> R S T U").taps(
        "a 08:00 bus1 A line=red; b 08:01 bus1 R line=blue; c 08:03 bus1 B line=red; \
         d 08:04 bus1 S line=blue; e 08:06 bus1 C line=red; f 08:07 bus1 T line=blue",
    );
    assert_eq!(day.runs(), ["bus1 red A 08:00", "bus1 blue R 08:01"]);
    assert_eq!(day.faults(), ["bus1 shared_number 6 repaired"]);
}

#[test]
fn an_overflowed_count_is_set_aside() {
    let day = city("red> A B C D")
        .counts("08:00 bus1 A load=6; 08:03 bus1 B load=65534; 08:06 bus1 C load=4")
        .taps("");
    assert_eq!(day.loads(), ["counts 6 6 4 0"]);
    assert_eq!(day.rejects(), ["row 2 bad_count"]);
}

#[test]
fn a_counter_that_misses_the_riders_who_tap_is_dead() {
    let taps = ["a", "b", "c", "d", "e"]
        .map(|card| format!("{card} 08:00 bus1 A; {card} 08:06 bus1 C out;"));
    let town = city("red> A B C")
        .counts("08:00 bus1 A on=0 off=0; 08:03 bus1 B on=0 off=0; 08:06 bus1 C on=0 off=0");
    let day = town.taps(&taps.concat());
    assert_eq!(day.loads(), ["taps 5 5 0"]);
    assert_eq!(day.faults(), ["bus1 dead_counter 3 set_aside"]);
}

#[test]
fn the_rows_of_a_stops_doors_are_added_up() {
    let town = city("red> A B C").counts(
        "08:00 bus1 A on=3 off=0; 08:00 bus1 A on=2 off=0; 08:03 bus1 B on=0 off=1; 08:03 bus1 B on=0 off=2; 08:06 bus1 C on=0 off=2",
    );
    assert_eq!(town.taps("").loads(), ["counts 5 2 0"]);
}
