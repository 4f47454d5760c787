//! What riders lose or save by setting out earlier, arriving later and riding longer.

use crate::town::*;

const NOBODY: (f64, f64) = (0.0, 0.0);

#[test]
fn setting_out_earlier_is_a_loss_and_shortens_no_wait() {
    let outcome = evaluate(&MORNING, "30 third A D", &[FIRST, SECOND]);
    assert_eq!(times(&outcome), [NOBODY, NOBODY, (30.0, 20.0)]);
    let wait = outcome.journeys.time.mean_wait_minutes().unwrap();
    assert_eq!(wait.after, wait.before);
}

#[test]
fn riders_who_set_out_earlier_and_arrive_later_lose_both() {
    let slow = "red/slow: A 08:20, B 08:50, D 09:05";
    let outcome = evaluate(&[SECOND, THIRD], "30 third A D", &[slow]);
    assert_eq!(times(&outcome), [NOBODY, (30.0, 5.0), (30.0, 20.0)]);
}

#[test]
fn an_only_trip_that_moves_earlier_costs_that_time_and_saves_what_it_is_quicker() {
    let earlier = "red/third: A 08:35, B 08:45, D 08:55";
    assert_eq!(
        times(&evaluate(&[THIRD], "30 third A D", &[earlier])),
        [NOBODY, NOBODY, (30.0, 5.0)]
    );
    let quicker = "red/third: A 08:35, B 08:39, D 08:43";
    let outcome = evaluate(&[THIRD], "30 third A D", &[quicker]);
    assert_eq!(times(&outcome), [(30.0, 12.0), NOBODY, (30.0, 5.0)]);
    assert_eq!(outcome.journeys.time.seconds_lost(), -30.0 * 7.0 * 60.0);
}

#[test]
fn a_longer_ride_is_a_loss_and_a_shorter_one_a_saving() {
    let arriving_at =
        |time| times(&evaluate(&[THIRD], "30 third A D", &[&THIRD.replace("09:00", time)]));
    assert_eq!(arriving_at("09:06"), [NOBODY, (30.0, 6.0), NOBODY]);
    assert_eq!(arriving_at("08:56"), [(30.0, 4.0), NOBODY, NOBODY]);
}

#[test]
fn an_express_that_riders_passed_over_is_no_gain_to_them_and_a_new_one_is() {
    let express = "blue/express: A 08:22, D 08:30, H 08:50";
    let outcome = evaluate(&[SECOND, express], "30 second A D", &[express]);
    assert_eq!((outcome.journeys.on_other_trips, times(&outcome)), (30.0, [NOBODY; 3]));

    let cut_short = "blue/express: A 08:22, D 08:30";
    let outcome = evaluate(&[SECOND, express], "30 second A D", &[SECOND, cut_short]);
    assert_eq!((outcome.journeys.on_other_trips, times(&outcome)), (0.0, [NOBODY; 3]));

    let outcome = evaluate(&[SECOND], "30 second A D", &[express]);
    assert_eq!(times(&outcome), [(30.0, 10.0), NOBODY, NOBODY]);
}

#[test]
fn room_on_a_trip_that_had_left_riders_behind_is_a_real_gain() {
    // With the feeder gone, its riders no longer fill the second trip.
    let feeder = "blue/feeder: H 08:00, A 08:15";
    let riders = "50 feeder H A second A D, 40 third A D";
    let outcome = evaluate(&[feeder, FIRST, SECOND, THIRD], riders, &[FIRST, SECOND]);
    assert_eq!(times(&outcome), [(20.0, 20.0), NOBODY, (20.0, 20.0)]);
    assert_eq!(outcome.journeys.without_way, 50.0);
}

#[test]
fn riders_who_no_longer_arrive_do_not_shorten_the_mean_wait() {
    let rare = "blue/rare: G 12:00, H 12:10";
    let outcome = evaluate(&[FIRST, SECOND, rare], "20 second A D, 20 rare G H", &[FIRST, SECOND]);
    let wait = outcome.journeys.time.mean_wait_minutes().unwrap();
    assert_eq!((outcome.journeys.without_way, wait.after), (20.0, wait.before));
}
