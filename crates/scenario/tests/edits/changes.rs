//! Journeys with a change of vehicle.

use crate::town::*;

const SHUTTLES: [&str; 2] = ["blue/early: B 08:13, F 08:30", "blue/late: B 08:43, F 09:00"];
const RIDERS: &str = "10 first A B early B F";

fn with_first_at_b(time: &str) -> elbowroom_scenario::Outcome {
    let slower = format!("red/first: A 08:00, B {time}, D 08:20");
    evaluate(&[FIRST, SHUTTLES[0], SHUTTLES[1]], RIDERS, &[&slower, SHUTTLES[0], SHUTTLES[1]])
}

#[test]
fn a_change_with_a_minute_to_spare_is_still_made() {
    let outcome = with_first_at_b("08:12");
    assert_eq!(peaks(&outcome), ["early kept 10>10", "late kept 0>0", "first moved 10>10"]);
    assert_eq!((outcome.journeys.on_other_trips, outcome.journeys.time.seconds_lost()), (0.0, 0.0));
}

#[test]
fn riders_who_miss_their_change_wait_for_the_next_vehicle() {
    let outcome = with_first_at_b("08:13");
    assert_eq!(peaks(&outcome), ["early kept 10>0", "late kept 0>10", "first moved 10>10"]);
    assert_eq!(outcome.journeys.on_other_trips, 10.0);
    assert_eq!(outcome.journeys.time.seconds_lost(), 10.0 * 1800.0);
    assert_eq!(trip(&outcome, "late").figures.after.mean_wait_minutes(), Some(29.0));
}

#[test]
fn a_cut_first_leg_moves_the_second_too() {
    let before = [FIRST, SECOND, SHUTTLES[0], SHUTTLES[1]];
    let outcome = evaluate(&before, RIDERS, &before[1..]);
    assert_eq!(
        peaks(&outcome),
        ["early kept 10>0", "late kept 0>10", "first cut 10>0", "second kept 0>10"]
    );
}
