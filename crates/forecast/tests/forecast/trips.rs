//! The occupancy of each scheduled trip.

use elbowroom_forecast::{Parameters, own_day_types};
use elbowroom_model::DayType::{Saturday, Sunday, Weekday};
use elbowroom_model::{Calendar, Service, Source};

use crate::town::{assert_near, march, occupancies, town};

#[test]
fn an_unseen_trip_is_like_the_nearest_ones() {
    let town = town("red A B").trips("red weekdays 08:00 08:05 08:50 11:00");
    let town = town.day(4, "red 08:00 0.8; red 08:50 0.2");
    let [seen, beside, later] = ["08:00", "08:05", "11:00"].map(|at| town.forecast(Weekday, at)[0]);
    assert_eq!(
        [seen, beside, later].map(|hop| hop.source),
        [Source::Observed, Source::Band, Source::NearbyBands]
    );
    assert_near(seen.occupancy, 0.8, 0.03);
    // Five minutes away counts 0.9, and 45 minutes away 0.1.
    assert_near(beside.occupancy, 0.9 * 0.8 + 0.1 * 0.2, 0.001);
    assert_eq!(later.occupancy, 0.5);
    assert!(town.forecast(Saturday, "08:00").is_empty());
}

#[test]
fn a_trip_borrows_from_similar_ones_only_as_far_as_it_is_like_them() {
    let first_of = |own: f64| {
        let town = town("red A B").trips("red weekdays 08:00 08:10 08:20 08:30");
        let runs = format!("red 08:00 {own}; red 08:10 0.1; red 08:20 0.1; red 08:30 0.1");
        town.day(4, &runs).forecast(Weekday, "08:00")[0].occupancy
    };
    // Three riders more on one day may well be chance, and fifty are not.
    assert!((0.105..0.12).contains(&first_of(0.13)), "{}", first_of(0.13));
    assert_near(first_of(0.6), 0.6, 0.07);
}

#[test]
fn a_run_that_was_seen_in_part_says_nothing_of_its_other_hops() {
    let town = town("red A B C D").trips("red weekdays 07:30").weekdays(4..=8, |day| {
        if day < 7 { "red 07:30 0.1 0.4 0.72" } else { "red 07:30 0.1" }.into()
    });
    assert_eq!(occupancies(&town.forecast(Weekday, "07:30")), [0.1, 0.4, 0.72]);
}

#[test]
fn the_parts_of_two_runs_are_not_joined() {
    let town = town("red A B C").trips("red weekdays 08:00 08:20");
    let town = town.day(4, "red 08:00 0.2 -; red 08:20 - 0.8");
    let runs = |start| Vec::from_iter(town.forecast(Weekday, start).iter().map(|hop| hop.runs));
    assert_eq!(["08:00", "08:20"].map(runs), [[1, 0], [0, 1]]);
}

#[test]
fn evidence_follows_a_trip_that_moves_by_up_to_five_minutes() {
    let runs = |start| {
        let town = town("red A B C").trips(&format!("red weekdays {start}"));
        town.day(4, "red 08:00 - 0.8").forecast(Weekday, start)[1].runs
    };
    assert_eq!(["07:54", "07:55", "08:05", "08:06"].map(runs), [0, 1, 1, 0]);
}

#[test]
fn a_run_is_evidence_for_its_trip_and_for_the_one_that_will_take_its_place() {
    let mut town = town("red A B");
    town.school_break = 18..=29;
    let town = town.trips("red term 07:57 08:01; red break 08:00; red autumn 08:02 08:04");
    let town = town.day(4, "red 08:00 0.8");
    let runs = |start| town.forecast(Weekday, start)[0].runs;
    assert_eq!(["07:57", "08:00", "08:01", "08:02", "08:04"].map(runs), [0, 0, 1, 1, 0]);
}

#[test]
fn a_run_around_midnight_finds_a_trip_of_the_date_before_or_after() {
    let town = town("red A B").trips("red sundays 27:30; red weekdays 01:00");
    // Sunday's 25:00 is Monday's 01:00, and Monday's 03:30 is Sunday's 27:30.
    let town = town.day(3, "red 25:00 0.2").day(4, "red 03:30 0.8");
    assert_eq!(town.forecast(Weekday, "01:00")[0].runs, 1);
    assert_eq!(town.forecast(Sunday, "27:30")[0].runs, 1);
}

#[test]
fn a_service_that_stands_in_for_one_holiday_keeps_its_own_day_type() {
    let day_types = |weekdays, added: &[u32]| {
        let added = added.iter().copied().map(march).collect();
        let service =
            Service { weekdays, first: march(1), last: march(31), added, ..Service::default() };
        own_day_types(&service, &Calendar::default(), &Parameters::default())
    };
    // March has 21 weekdays, so three are over a tenth.
    assert_eq!(day_types(0x40, &[4, 11]), [false, false, true]);
    assert_eq!(day_types(0x40, &[4, 11, 18]), [true, false, true]);
    assert_eq!(day_types(0, &[9]), [false, true, false]);
}
