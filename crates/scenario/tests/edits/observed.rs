//! Days on which the taps, the runs and the loads do not tell the same story.

use elbowroom_scenario::ObservedLeg;

use crate::town::*;

#[test]
fn riders_who_were_only_counted_stay_with_their_trip() {
    let town = timetable(&MORNING);
    let mut day = empty_day(&town);
    let trip = add_run(&mut day, &town, "second", 12.0);
    (0..3).for_each(|position| day.add_load(trip, position, 12.0));
    let tapped = ObservedLeg { trip: Some(trip), riders: 2.0, ..leg(&town, "second", "A", "D") };
    day.add_journey(2.0, [tapped]);
    let baseline = baseline(day);

    let longer = "red/second: Z 08:00, A 08:20, B 08:30, D 08:40";
    let outcome = baseline.evaluate(&timetable(&[FIRST, longer, THIRD])).unwrap();
    assert!(peaks(&outcome).contains(&"second rerouted 12>12".to_owned()));
    assert_eq!(outcome.untapped_on_cut_trips(), 0.0);

    let outcome = baseline.evaluate(&timetable(&[FIRST, THIRD])).unwrap();
    assert_eq!(peaks(&outcome), ["first kept 0>0", "second cut 12>0", "third kept 0>2"]);
    assert_eq!(outcome.untapped_on_cut_trips(), 10.0);
}

#[test]
fn a_leg_on_no_known_trip_is_put_on_the_nearest_within_an_hour() {
    let town = timetable(&MORNING);
    let mut day = empty_day(&town);
    for (riders, time) in [(3.0, "08:26"), (5.0, "09:40"), (7.0, "09:41")] {
        let leg =
            ObservedLeg { board_time: seconds(time), riders, ..leg(&town, "first", "A", "D") };
        day.add_journey(riders, [leg]);
    }
    let outcome = baseline(day).evaluate(&town).unwrap();
    assert_eq!(peaks(&outcome), ["first kept 0>0", "second kept 3>3", "third kept 5>5"]);
    assert_eq!((outcome.journeys.all, outcome.journeys.unplaced), (15.0, 7.0));
    assert_eq!(Vec::from_iter(outcome.trips.iter().map(|trip| trip.was_seen)), [false, true, true]);
}

#[test]
fn a_leg_with_no_end_rides_to_the_terminus_and_none_starts_there() {
    let town = timetable(&[FIRST]);
    let mut day = empty_day(&town);
    day.add_journey(1.0, [leg(&town, "first", "B", "D")]);
    day.add_journey(1.0, [ObservedLeg { alight_stop: None, ..leg(&town, "first", "A", "B") }]);
    day.add_journey(1.0, [leg(&town, "first", "D", "D")]);
    let outcome = baseline(day).evaluate(&town).unwrap();
    assert_eq!(peaks(&outcome), ["first kept 2>2"]);
    assert_eq!(outcome.journeys.unplaced, 1.0);
}

#[test]
fn a_party_larger_than_a_bus_boards_an_empty_one() {
    let town = timetable(&MORNING);
    let mut day = empty_day(&town);
    day.add_journey(120.0, [ObservedLeg { riders: 120.0, ..leg(&town, "second", "A", "D") }]);
    let outcome = baseline(day).evaluate(&timetable(&[FIRST, THIRD])).unwrap();
    assert_eq!(peaks(&outcome), ["first kept 0>0", "second cut 120>0", "third kept 0>120"]);
}
