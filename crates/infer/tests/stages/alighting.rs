//! Where each party got off.

use crate::town::city;

#[test]
fn a_rider_gets_off_where_they_next_get_on_and_goes_home_at_night() {
    let day = city("red: A B C D").taps("ann 08:00 bus1 A; ann 17:00 bus2 C");
    assert_eq!(day.legs(), ["ann A-C next_boarding", "ann C-A first_boarding"]);
}

#[test]
fn the_next_boarding_may_be_a_walk_from_the_line() {
    let day = city("red: A B C D; blue: C1 C5").taps("ann 08:00 bus1 A; ann 12:00 bus2 C1");
    assert_eq!(day.legs()[0], "ann A-C next_boarding");
}

#[test]
fn a_clue_far_from_the_line_is_not_believed() {
    let day = city("red> A B C D; blue> D20 D25").taps("ann 08:00 bus1 A; ann 12:00 bus2 D20");
    assert!(day.legs()[0].ends_with("similar_riders"), "{:?}", day.legs());
}

#[test]
fn an_exit_beats_every_clue() {
    let day = city("red: A B C D").taps("ann 08:00 bus1 A; ann 08:03 bus1 B out; ann 17:00 bus2 D");
    assert_eq!(day.legs()[0], "ann A-B observed");
}

#[test]
fn an_exit_behind_the_gates_may_be_on_another_line() {
    let day = city("red: A B C; blue: C C3 C6").taps("ann 08:00 gate A; ann 08:20 gate C6 out");
    assert_eq!(day.legs(), ["ann A-C6 observed"]);
}

#[test]
fn a_rider_with_no_clue_follows_similar_riders() {
    let others = (0..20).map(|card| format!("{card} 08:00 bus1 A; {card} 08:03 bus1 B out;"));
    let day =
        city("red> A B C D E").taps(&format!("cash 08:00 bus1 A; {}", String::from_iter(others)));
    assert_eq!(day.legs()[0], "cash A-B similar_riders");
}

#[test]
fn evidence_that_the_user_leaves_out_is_not_used() {
    let town = city("red: A B C D").with(|all| all.settings.uses_first_boarding = false);
    let day = town.taps("ann 08:00 bus1 A; ann 17:00 bus2 C");
    assert_eq!(day.legs()[0], "ann A-C next_boarding");
    assert!(day.legs()[1].ends_with("similar_riders"), "{:?}", day.legs());
}

#[test]
fn a_clue_between_two_stops_gives_less_confidence_than_one_at_a_stop() {
    let town = city("red> A B B2 B4; blue> B4 F4; green> B3 F3");
    let confidence = |taps| town.taps(taps).legs[0].ride.confidence_thousandths;
    assert!(confidence("ann 08:00 bus1 A; ann 12:00 bus2 B4") > 850);
    assert!(confidence("ann 08:00 bus1 A; ann 12:00 bus2 B3") < 600);
}

#[test]
fn an_exit_with_only_a_time_is_where_the_run_was_then() {
    assert_eq!(
        city("red> A B C D").taps("ann 08:00 bus1 A; ann 08:06:20 bus1 - out").legs(),
        ["ann A-C observed"]
    );
}

#[test]
fn riders_with_no_clue_go_to_the_stop_from_which_others_come_back() {
    for (tap, leg) in
        [("17:09 bus2 B", "cash A-B similar_riders"), ("17:03 bus2 D", "cash A-D similar_riders")]
    {
        let morning = "cash 08:00 bus1 A;".repeat(200) + "cash 08:03 bus1 B; cash 08:06 bus1 C;";
        let evening = format!("cash {tap};").repeat(200) + "cash 17:00 bus2 E; cash 17:06 bus2 C";
        assert_eq!(city("red: A B C D E").taps(&(morning + &evening)).legs()[0], leg);
    }
}
