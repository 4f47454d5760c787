//! The range of a load, and the chances of a seat and of a full vehicle.

use elbowroom_forecast::HopSpread;
use proptest::prelude::*;

use crate::town::{Town, assert_near, town};

fn width(hop: HopSpread) -> f64 {
    hop.load_p90 - hop.load_p10
}

/// Two trips that carry 45 riders on each day.
fn steady(last_day: u32) -> Town {
    let town =
        town("red A B; blue C D").trips("red weekdays 08:00 08:30 09:00; blue weekdays 10:00");
    town.weekdays(4..=last_day, |_| "red 08:00 0.45; red 08:30 0.45".into())
}

#[test]
fn the_less_evidence_the_wider_the_range() {
    let town = steady(29);
    let [month, ahead, unseen_trip, unseen_line] =
        [(32, "08:00"), (200, "08:00"), (32, "09:00"), (32, "10:00")]
            .map(|(day, start)| width(town.on(day, start)));
    let [week, day] = [8, 4].map(|last| width(steady(last).on(last + 7, "08:00")));
    assert!([month, week, day].is_sorted_by(|a, b| a < b), "{month} {week} {day}");
    assert!(
        [month, ahead, unseen_trip, unseen_line].is_sorted_by(|a, b| a < b),
        "{month} {ahead} {unseen_trip} {unseen_line}"
    );
}

#[test]
fn a_trip_with_bad_days_is_told_from_a_steady_one_of_the_same_mean() {
    let town = town("red A B").trips("red weekdays 08:00 10:00 12:00").weekdays(4..=29, |day| {
        let swing = if day % 2 == 0 { 0.2 } else { -0.2 };
        format!("red 08:00 0.4; red 10:00 {}; red 12:00 {}", 0.4 + swing, 0.4 - swing)
    });
    let [steady, swinging] = ["08:00", "10:00"].map(|start| town.on(32, start));
    assert_near(swinging.load, steady.load, 0.05);
    assert!(steady.seat_chance > 0.85, "{steady:?}");
    assert!((0.45..0.75).contains(&swinging.seat_chance), "{swinging:?}");
}

#[test]
fn seats_are_the_vehicles_own_or_else_half_its_room() {
    let seat_chance = |vehicle_on: fn(u32) -> (f32, Option<f32>)| {
        let mut town = town("red A B").trips("red weekdays 08:00");
        for day in 4..=29 {
            town.vehicle = vehicle_on(day);
            town = town.weekdays(day..=day, |_| "red 08:00 0.4".into());
        }
        town.on(32, "08:00").seat_chance
    };
    assert!(seat_chance(|_| (100.0, None)) > 0.95);
    assert!(seat_chance(|_| (100.0, Some(30.0))) < 0.05);
    assert_near(seat_chance(|day| (if day % 2 == 0 { 60.0 } else { 120.0 }, None)), 0.5, 0.05);
}

/// A fixed stream of counts with a mean, as chance gives them.
fn counts() -> impl FnMut(f64) -> f64 {
    let mut state = 1_u64;
    move |mean| {
        let mut draw = || {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            f64::from((state >> 33) as u32) / f64::from(1_u32 << 31)
        };
        (0..200).filter(|_| draw() < mean / 200.0).count() as f64
    }
}

#[test]
fn the_range_holds_eight_loads_of_ten_and_the_chances_are_true_also_of_small_counts() {
    for scale in [1.0, 8.0] {
        let starts =
            Vec::from_iter((0..30).map(|trip| format!("{}:{}0", 6 + trip / 2, trip % 2 * 3)));
        let mut town = town("red A B").trips(&format!("red weekdays {}", starts.join(" ")));
        town.vehicle = (100.0, Some(4.0 * scale as f32));
        let mut count = counts();
        let town = town.weekdays(4..=57, |_| {
            let runs = starts.iter().zip([1.0, 2.0, 3.0, 4.0, 5.0].iter().cycle());
            let runs =
                runs.map(|(start, mean)| format!("red {start} {}", count(scale * mean) / 100.0));
            Vec::from_iter(runs).join(";")
        });
        let test = town.backtest(20);
        assert!((0.75..=0.86).contains(&test.all.coverage), "{scale}: {test:?}");
        assert!(test.seat_gap < 0.06, "{scale}: {test:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_loads_give_a_range_around_the_load_and_no_certainty(
        days in prop::collection::vec((0..3_u32, 0..300_u32, any::<bool>()), 1..12),
    ) {
        let mut town = town("red A B C").trips("red daily 08:00 08:20 15:00");
        for (day, (first, second, is_whole)) in (4..).zip(days) {
            let [first, second] = [first, second].map(|riders| f64::from(riders) / 100.0);
            let rest = if is_whole { "0" } else { "-" };
            town = town.day(day, &format!("red 08:00 {first} {rest}; red 08:20 {second} {rest}"));
        }
        for (day, start) in [(18, "08:00"), (19, "08:20"), (23, "08:20"), (24, "15:00")] {
            let hop = town.on(day, start);
            prop_assert!([0.0, hop.load_p10, hop.load, hop.load_p90, 1e4].is_sorted(), "{hop:?}");
            for chance in [hop.seat_chance, hop.full_chance] {
                prop_assert!((0.001..=0.999).contains(&chance), "{hop:?}");
            }
            prop_assert!(hop.seat_chance + hop.full_chance <= 1.001, "{hop:?}");
        }
    }
}
