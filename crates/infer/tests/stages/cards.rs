//! Duplicates, companions, exits and clues.

use elbowroom_infer::Clock;

use crate::town::city;

#[test]
fn a_row_that_two_files_have_is_one_rider() {
    let day = city("red: A B C").taps("ann 08:00 bus1 A; ann 08:00 bus1 A file=1");
    assert_eq!(day.boardings(), ["ann A"]);
    assert_eq!(day.rejects(), ["row 2 duplicate"]);
}

#[test]
fn a_copy_that_has_lost_its_seconds_is_still_a_copy() {
    let day = city("red: A B C").taps("ann 08:00:40 bus1 A id=7; ann 08:00 bus1 A id=7 file=1");
    assert_eq!(day.rejects(), ["row 2 duplicate"]);
}

#[test]
fn equal_cash_fares_in_one_file_are_different_riders() {
    let day =
        city("red: A B C").taps("cash 08:00 bus1 A; cash 08:00 bus1 A; cash 08:00 bus1 A file=1");
    assert_eq!(day.boardings(), ["cash A", "cash A"]);
}

#[test]
fn a_companion_rides_with_the_card_holder() {
    let day = city("red: A B C D").taps("ann 08:00 bus1 A; ann 08:00:05 bus1 A; ann 17:00 bus2 C");
    assert_eq!(day.legs()[..2], ["ann A-C next_boarding", "ann A-C next_boarding"]);
}

#[test]
fn companions_part_where_their_exits_differ() {
    let day = city("red: A B C D")
        .taps("ann 08:00 bus1 A; ann 08:00:05 bus1 A; ann 08:03 bus1 B out; ann 08:09 bus1 D out");
    assert_eq!(day.legs(), ["ann A-B observed", "ann A-D observed"]);
}

#[test]
fn an_exit_with_no_boarding_is_set_aside() {
    let day =
        city("red: A B C").taps("ann 08:00 bus1 A; bob 08:06 bus1 C out; ann 15:00 bus1 C out");
    assert_eq!(day.rejects(), ["row 2 unpaired_exit", "row 3 unpaired_exit"]);
}

#[test]
fn a_tap_on_an_unknown_line_is_still_a_clue() {
    let day = city("red: A B C D").taps("ann 08:00 bus1 A; ann 17:00 bus2 C line=ferry");
    assert_eq!(day.legs(), ["ann A-C next_boarding"]);
    assert_eq!(day.rejects(), ["row 2 unknown_line"]);
}

#[test]
fn a_lone_ride_follows_the_cards_habit() {
    let town = city("red: A B C D E").earlier_day("ann 08:00 bus1 A; ann 17:00 bus2 D");
    assert_eq!(town.taps("ann 08:00 bus1 A").legs(), ["ann A-D habit"]);
}

#[test]
fn a_shared_card_gives_no_clues() {
    let town = city("red: A B C D").with(|parameters| parameters.parties.most_boardings = 1);
    let day = town.taps("staff 08:00 bus1 A; staff 17:00 bus2 C");
    assert!(day.legs().iter().all(|leg| leg.ends_with("similar_riders")), "{:?}", day.legs());
}

#[test]
fn a_tap_with_no_place_takes_its_vehicles_position() {
    let town = city("red> A B C D").positions("08:00 bus1 A; 08:03 bus1 B; 08:06 bus1 C");
    assert_eq!(town.taps("ann 08:03:10 bus1 -").boardings(), ["ann B"]);
    assert_eq!(town.clock(Clock::Hours).taps("ann 08:00 bus1 -").rejects(), ["row 1 no_location"]);
}
