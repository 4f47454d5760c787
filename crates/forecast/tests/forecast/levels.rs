//! A forecast follows the recent level and the day of the week.

use elbowroom_model::DayType::Weekday;

use crate::town::{Town, assert_near, town};

/// Four weeks to Friday the 29th, in which each line's loads are multiplied by a factor.
fn four_weeks(factors: impl Fn(u32) -> [f64; 3]) -> Town {
    let town = town("red A B; blue C D; green E F");
    let town = town
        .trips("red weekdays 07:00 08:00; blue weekdays 09:00 10:00; green weekdays 11:00 12:00");
    town.weekdays(4..=29, |day| {
        let lines = ["red", "blue", "green"].into_iter().zip(factors(day)).zip([7, 9, 11]);
        let runs = lines.map(|((line, factor), hour)| {
            format!("{line} {hour}:00 {}; {line} {}:00 {}", 0.4 * factor, hour + 1, 0.2 * factor)
        });
        Vec::from_iter(runs).join(";")
    })
}

#[test]
fn one_odd_day_hardly_moves_the_next_or_its_own_day_of_the_week() {
    for odd in [0.0, 0.3, 2.5] {
        let town = four_weeks(|day| [if day == 29 { odd } else { 1.0 }; 3]);
        assert_near(town.on(32, "07:00").load, 40.0, 0.05);
        assert_near(town.on(36, "07:00").load, 40.0, 0.05);
    }
}

#[test]
fn two_days_that_agree_are_the_new_level_also_of_m() {
    for level in [0.4, 1.6] {
        let town = four_weeks(|day| [if day >= 28 { level } else { 1.0 }; 3]);
        assert_near(town.on(32, "07:00").load, 40.0 * level, 0.05);
        assert_near(town.profile("red", Weekday, "08:00")[0].occupancy, 0.3 * level, 0.05);
    }
}

#[test]
fn a_line_has_a_level_of_its_own() {
    let town = four_weeks(|day| [if day >= 27 { 0.4 } else { 1.0 }, 1.0, 1.0]);
    assert_near(town.on(32, "07:00").load, 16.0, 0.06);
    assert_near(town.on(32, "09:00").load, 40.0, 0.01);
}

#[test]
fn a_steady_fall_is_followed() {
    let town = four_weeks(|day| [1.0 - 0.02 * f64::from(day); 3]);
    assert_near(town.on(32, "07:00").load, 40.0 * 0.42, 0.12);
}

#[test]
fn the_city_and_each_line_have_their_days_of_the_week() {
    let town = four_weeks(|day| match day % 7 {
        1 => [0.7; 3],
        6 => [1.0, 1.5, 1.0],
        _ => [1.0; 3],
    });
    let loads = |start| [32, 34, 36].map(|day| town.on(day, start).load);
    let expected = [[40.0, 40.0, 28.0], [40.0, 60.0, 28.0]];
    for (found, expected) in
        [loads("07:00"), loads("09:00")].concat().into_iter().zip(expected.concat())
    {
        assert_near(found, expected, 0.03);
    }
}

#[test]
fn a_day_on_which_only_the_quiet_trips_were_seen_is_not_a_quiet_day() {
    let town = town("red A B").trips("red weekdays 08:00 14:00").weekdays(4..=29, |day| {
        if day < 26 { "red 08:00 0.8; red 14:00 0.1" } else { "red 14:00 0.1" }.into()
    });
    assert_near(town.on(32, "08:00").load, 80.0, 0.01);
}

#[test]
fn without_a_timetable_the_profiles_follow_the_level() {
    let town = town("red A B").weekdays(4..=29, |day| {
        if day < 26 { "red 08:00 0.8; red 08:30 0.6" } else { "red 08:00 0.4; red 08:30 0.3" }
            .into()
    });
    assert_near(town.profile("red", Weekday, "08:00")[0].occupancy, 0.35, 0.05);
}
