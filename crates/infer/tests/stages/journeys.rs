//! Transfers and errands.

use crate::town::city;

const CROSSING: &str = "red: A B C D; blue> C2 C5 C8";

#[test]
fn a_prompt_change_of_lines_is_one_journey() {
    let day = city(CROSSING).taps("ann 08:00 bus1 A; ann 08:20 bus2 C2; ann 08:26 bus2 C8 out");
    assert_eq!(day.journeys(), ["ann A-C C2-C8"]);
}

#[test]
fn a_long_wait_starts_a_new_journey() {
    let day = city(CROSSING).taps("ann 08:00 bus1 A; ann 09:00 bus2 C2; ann 09:06 bus2 C8 out");
    assert_eq!(day.journeys(), ["ann A-C", "ann C2-C8"]);
}

#[test]
fn a_slow_walker_has_waited_less() {
    let town = city(CROSSING).with(|parameters| parameters.settings.walking_speed = 0.3);
    let day = town.taps("ann 08:00 bus1 A; ann 09:00 bus2 C2; ann 09:06 bus2 C8 out");
    assert_eq!(day.journeys(), ["ann A-C C2-C8"]);
}

#[test]
fn a_rider_who_let_a_vehicle_go_by_was_on_an_errand() {
    let day = city(CROSSING)
        .taps("ann 08:00 bus1 A; ann 08:40 bus2 C2; ann 08:46 bus2 C8 out; bob 08:30 bus3 C2");
    assert_eq!(day.journeys()[..2], ["ann A-C", "ann C2-C8"]);
}

#[test]
fn riding_back_is_a_new_journey() {
    let day = city(CROSSING).taps("ann 08:00 bus1 A; ann 08:15 bus2 C");
    assert_eq!(day.journeys(), ["ann A-C", "ann C-A"]);
}

#[test]
fn a_companion_who_joins_on_the_way_has_a_journey_of_their_own() {
    let day = city(CROSSING)
        .taps("ann 08:00 bus1 A; ann 08:20 bus2 C2; ann 08:20:05 bus2 C2; ann 08:26 bus2 C8 out");
    assert_eq!(day.journeys(), ["ann A-C C2-C8", "ann C2-C8"]);
}
