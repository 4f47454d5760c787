//! The occupancy of each scheduled trip.

use elbowroom_forecast::{Parameters, own_day_types};
use elbowroom_model::DayType::{Saturday, Sunday, Weekday};
use elbowroom_model::{Calendar, Service, Source};

use crate::town::{march, occupancies, town};

#[test]
fn a_trip_is_its_own_runs_shrunk_toward_its_band() {
    let town = town("red A B").trips("red weekdays 08:00 08:30 09:00 11:00");
    let town = town.day(4, "red 08:00 0.8; red 08:30 0.2");
    let forecasts = ["08:00", "08:30", "09:00", "11:00"].map(|start| {
        let hop = town.forecast(Weekday, start)[0];
        (hop.occupancy, hop.source)
    });
    // The band's 0.5 counts as half a run: (0.8 + 0.25) / 1.5.
    let expected = [
        (0.7, Source::Observed),
        (0.3, Source::Observed),
        (0.5, Source::Band),
        (0.5, Source::NearbyBands),
    ];
    assert_eq!(forecasts, expected);
    assert!(town.forecast(Saturday, "08:00").is_empty());
}

#[test]
fn the_more_a_trips_runs_scatter_the_more_its_band_counts() {
    let mut town = town("red A B")
        .trips("red weekdays 08:00 08:30")
        .day(4, "red 08:00 0.9; red 08:30 0.1")
        .day(5, "red 08:00 0.5; red 08:30 0.5");
    town.parameters.fewest_repeats = 2.0;
    // A trip's runs have a variance of 0.08, which is 0.04 for a mean of two. The means miss the
    // band by just that, so the band gets its greatest weight: (1.4 + 8 * 0.5) / 10.
    assert_eq!(occupancies(&town.forecast(Weekday, "08:00")), [0.54]);

    let mut town = crate::town::town("red A B")
        .trips("red weekdays 08:00 08:30")
        .day(4, "red 08:00 0.8; red 08:30 0.2")
        .day(5, "red 08:00 0.6; red 08:30 0.4");
    town.parameters.fewest_repeats = 2.0;
    // The weight is 0.02 / (0.04 - 0.01) = 2/3: (1.4 + 1/3) / (8/3).
    assert_eq!(occupancies(&town.forecast(Weekday, "08:00")), [0.65]);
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
fn a_run_is_evidence_for_the_nearest_trip_of_each_season() {
    let town = town("red A B").trips("red weekdays 07:57 08:01; red summer 08:02 08:04");
    let town = town.day(4, "red 08:00 0.8");
    let runs = |start| town.forecast(Weekday, start)[0].runs;
    assert_eq!(["07:57", "08:01", "08:02", "08:04"].map(runs), [0, 1, 1, 0]);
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
