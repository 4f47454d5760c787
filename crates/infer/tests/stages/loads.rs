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
    assert_eq!(city("red> A B C D").taps("cash 08:00 bus1 A").loads(), ["taps 1 0.8 0.4 0"]);
}

#[test]
fn counts_that_do_not_add_up_meet_at_their_mean() {
    let town =
        city("red> A B C").counts("08:00 bus1 A on=12; 08:03 bus1 B off=4; 08:06 bus1 C off=4");
    assert_eq!(town.taps("").loads(), ["counts 10 5 0"]);
}

#[test]
fn a_counted_run_shows_how_many_riders_never_tap() {
    let town =
        city("red> A B C").counts("08:00 bus1 A on=3; 08:03 bus1 B on=0; 08:06 bus1 C on=0 off=3");
    let day =
        town.taps("ann 08:00 bus1 A; ann 08:06 bus1 C out; bob 09:00 bus2 A; bob 09:06 bus2 C out");
    assert_eq!(day.loads(), ["taps+counts 3 3 0", "taps 3 3 0"]);
}
