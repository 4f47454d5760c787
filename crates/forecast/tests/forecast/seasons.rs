//! Days of one season are forecast from each other.

use elbowroom_model::DayType::Weekday;

use crate::town::{Town, assert_near, march, town};

/// The break starts on Monday 25 March.
const BREAK: u32 = 25;

/// Three weeks of term, and a break of some weeks. Pupils also ride the 08:30, which runs all year.
/// `in_break` is when the trip runs that takes the school bus's place.
fn after_break(weeks: u32, trips: &str, in_break: &str) -> Town {
    let mut town = town("red A B");
    town.school_break = BREAK..=BREAK + 7 * weeks - 1;
    town.trips(trips).weekdays(4..=BREAK + 7 * weeks - 1, |day| match day < BREAK {
        true => "red 07:40 1.1; red 08:30 0.8; red 12:00 0.2".to_owned(),
        false => format!("{in_break} red 08:30 0.2; red 12:00 0.2"),
    })
}

#[track_caller]
fn assert_as_in_term(town: &Town, day: u32) {
    assert_near(town.on(day, "07:40").load, 110.0, 0.03);
    assert_near(town.on(day, "08:30").load, 80.0, 0.03);
    assert_near(town.profile("red", Weekday, "08:00")[0].load_factor(), 0.95, 0.03);
}

#[test]
fn the_first_day_after_a_named_break_is_like_those_before_it() {
    for weeks in [2, 8] {
        let mut town = after_break(weeks, "red weekdays 07:40 08:30 12:00", "red 07:40 0.1;");
        let back = BREAK + 7 * weeks;
        town.calendar.seasons.insert("break".into(), vec![(march(BREAK), march(back - 1))]);
        assert_as_in_term(&town, back);
    }
}

#[test]
fn a_feed_that_runs_other_trips_in_a_break_needs_no_name_for_it_even_under_new_ids() {
    for (weeks, in_break) in [(2, ""), (8, ""), (2, "07:42"), (8, "07:42")] {
        let trips = format!("red term 07:40; red weekdays 08:30 12:00; red break {in_break}");
        let run = if in_break.is_empty() { String::new() } else { format!("red {in_break} 0.1;") };
        let (town, back) = (after_break(weeks, &trips, &run), BREAK + 7 * weeks);
        assert_as_in_term(&town, back);
        assert_as_in_term(&town.new_feed(back, "red weekdays 07:40 08:30 12:00 15:00"), back);
    }
}

#[test]
fn the_other_trips_may_run_at_the_very_same_times() {
    let trips = "red term 07:40 08:30 12:00; red break 07:40 08:30 12:00";
    assert_as_in_term(&after_break(6, trips, "red 07:40 0.1;"), BREAK + 42);
}

#[test]
fn a_break_is_found_when_its_feed_also_changed_much_else() {
    let town = town("red A B").trips("red weekdays 07:40 08:30 14:00 15:00 16:00");
    let town = town.weekdays(4..=22, |_| "red 07:40 1.1; red 08:30 0.8".into());
    let later = "08:30 14:30 15:30 16:30";
    let town = town.new_feed(BREAK, &format!("red weekdays {later}"));
    let town = town.weekdays(BREAK..=66, |_| "red 08:30 0.2".into());
    assert_as_in_term(&town.new_feed(67, &format!("red weekdays 07:40 {later}")), 67);
}

#[test]
fn in_a_break_its_own_days_and_the_term_to_come_are_both_forecast() {
    let mut town = town("red A B");
    town.school_break = BREAK..=BREAK + 27;
    let town =
        town.trips("red term 07:40; red weekdays 08:30 12:00").weekdays(4..=BREAK + 4, |day| {
            match day < BREAK {
                true => "red 07:40 1.1; red 08:30 0.8; red 12:00 0.2".into(),
                false => "red 08:30 0.2; red 12:00 0.2".into(),
            }
        });
    assert_near(town.on(BREAK + 7, "08:30").load, 20.0, 0.05);
    assert_near(town.on(BREAK + 28, "08:30").load, 80.0, 0.03);
    // The published table is of the break, but for the trip that does not run in it.
    assert_near(town.forecast(Weekday, "08:30")[0].load_factor(), 0.2, 0.05);
    assert_near(town.forecast(Weekday, "07:40")[0].load_factor(), 1.1, 0.03);
}

#[test]
fn a_named_season_is_forecast_from_its_last_time_and_is_unsure_until_it_was_seen() {
    let mut town = town("red A B").trips("red weekdays 08:30 12:00").weekdays(4..=120, |day| {
        format!("red 08:30 {}; red 12:00 0.2", if day <= 15 { 0.2 } else { 0.8 })
    });
    let ordinary = town.on(123, "08:30");
    town.calendar.seasons.insert("break".into(), vec![(march(123), march(130))]);
    let unseen = town.on(123, "08:30");
    assert!(unseen.load_p10 < ordinary.load_p10 - 10.0, "{unseen:?} {ordinary:?}");
    town.calendar.seasons.get_mut("break").unwrap().push((march(4), march(15)));
    assert_near(town.on(123, "08:30").load, 20.0, 0.05);
    assert_near(town.on(137, "08:30").load, 80.0, 0.03);
}

#[test]
fn a_lasting_change_of_timetable_is_no_break() {
    let town = town("red A B").trips("red weekdays 07:40 08:30");
    let town = town.weekdays(4..=22, |_| "red 07:40 0.5; red 08:30 0.8".into());
    let town =
        town.new_feed(25, "red weekdays 08:30").weekdays(25..=43, |_| "red 08:30 0.3".into());
    assert_near(town.new_feed(46, "red weekdays 08:30 09:30").on(46, "08:30").load, 30.0, 0.05);
}

#[test]
fn the_days_that_are_read_do_not_grow_with_the_history() {
    let read = |first: u32| {
        let town = town("red A B").trips("red weekdays 08:00");
        town.weekdays(first..=200, |_| "red 08:00 0.5".into()).predict().1
    };
    assert_eq!([4, 60].map(read), [80, 80]);
}
