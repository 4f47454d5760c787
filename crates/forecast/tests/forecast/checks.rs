//! The errors of predicting a day from those before it.

use crate::town::{assert_near, town};

#[test]
fn each_way_of_predicting_has_its_own_error() {
    let check = town("red A B C")
        .trips("red weekdays 08:00 08:30")
        .day(4, "red 08:00 0.9 0.5; red 08:30 0.5 0.1")
        .day(5, "red 08:00 0.9 0.5; red 08:30 0.5 0.1")
        .day(6, "red 08:00 0.9 0.2; red 08:30 0.7 0.2")
        .check()
        .unwrap();
    assert_eq!((check.earlier_days, check.departures), (2, 4));
    // The loads found sum to 2, and the trips' own means miss them by 0.6.
    assert_near(check.trip_forecast.unwrap(), 0.3, 0.05);
    // The band and the last day have 0.7 and 0.3, and the line 0.5.
    assert_eq!([check.band_profile, check.naive, check.line_mean], [0.2, 0.2, 0.6]);
}

#[test]
fn the_naive_prediction_is_the_last_day_of_the_same_type() {
    let town = town("red A B").day(8, "red 08:00 0.4").day(9, "red 08:00 0.1");
    let check = town.day(11, "red 08:00 0.5").check().unwrap();
    // The line's mean is 0.25. Saturday is a prior of 0.5 * 0.1 / 0.35 runs for the band: 0.3625.
    assert_eq!([check.naive, check.band_profile, check.line_mean], [0.2, 0.275, 0.5]);
    assert_eq!(check.trip_forecast, None);
}

#[test]
fn there_is_no_check_without_an_earlier_day_or_without_riders() {
    assert!(town("red A B").day(4, "red 08:00 0.4").check().is_none());
    assert!(town("red A B").day(4, "red 08:00 0.4").day(5, "red 08:00 0").check().is_none());
}

#[test]
fn many_days_are_set_beside_the_mean_of_the_trip() {
    let town = town("red A B").trips("red weekdays 08:00");
    let town =
        town.weekdays(4..=15, |day| format!("red 08:00 {}", if day < 15 { 0.3 } else { 0.96 }));
    let test = town.backtest(2);
    assert_eq!((test.days, test.all.departures, test.all.coverage), (2, 2, 0.5));
    assert_eq!([test.all.error, test.all.trip_mean_error], [Some(33.0); 2]);
    assert_eq!((test.seat_chances[0].found, test.full_chances[0].found), (0.5, 0.5));
    assert_near(test.seat_gap, 0.5, 0.05);
}
