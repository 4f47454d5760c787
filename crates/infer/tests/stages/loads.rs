//! The riders on board.

use crate::town::city;

#[test]
fn a_load_is_the_riders_between_their_stops() {
    let day = city("red> A B C D")
        .taps("ann 08:00 bus1 A; bob 08:03 bus1 B; ann 08:06 bus1 C out; bob 08:09 bus1 D out");
    assert_eq!(day.loads(), ["taps 1 2 1 0"]);
}

#[test]
fn a_rider_whose_stop_is_unknown_leaves_a_little_at_each() {
    assert_eq!(city("red> A B C D").taps("cash 08:00 bus1 A").loads(), ["taps 1 0.6 0.3 0"]);
}

#[test]
fn a_counted_run_shows_how_many_riders_never_tap() {
    let town =
        city("red> A B C").counts("08:00 bus1 A on=3; 08:03 bus1 B on=0; 08:06 bus1 C on=0 off=3");
    let day =
        town.taps("ann 08:00 bus1 A; ann 08:06 bus1 C out; bob 09:00 bus2 A; bob 09:06 bus2 C out");
    assert_eq!(day.loads(), ["taps+counts 3 3 0", "taps 3 3 0"]);
}

#[test]
fn riders_stay_on_through_a_rings_terminus() {
    let day = city("ring> A B B4 A4 A")
        .taps("ann 08:09 bus1 A4; bob 08:13 bus1 A; ann 08:16 bus1 B out; bob 08:19 bus1 B4 out");
    assert_eq!(day.legs(), ["ann A4-B observed", "bob A-B4 observed"]);
    assert_eq!(day.loads(), ["taps 0 0 0 1 1", "taps 2 1 0 0 0"]);
}

#[test]
fn a_clue_takes_a_rider_on_to_the_next_trip_of_a_block() {
    let town = city("red> A B C; blue: C D E").trips("red A 08:00; blue C 08:07").in_one_block();
    let day = town.taps("ann 08:00 bus1 A; bob 08:10 bus1 D line=blue; ann 17:00 bus2 E");
    assert_eq!(day.legs()[0], "ann A-E next_boarding");
}

#[test]
fn counted_riders_stay_on_if_the_next_trip_lets_them_off() {
    let town = city("red> A B C; blue> C D E").trips("red A 08:00; blue C 08:07").in_one_block().counts(
        "08:00 bus1 A on=30 off=0 line=red; 08:03 bus1 B on=0 off=0 line=red; 08:06 bus1 C on=0 off=10 line=red; \
         08:07 bus1 C on=0 off=0 line=blue; 08:10 bus1 D on=0 off=5 line=blue; 08:13 bus1 E on=0 off=15 line=blue",
    );
    assert_eq!(town.taps("").loads(), ["counts 30 30 20", "counts 20 15 0"]);
}
