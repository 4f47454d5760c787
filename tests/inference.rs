//! Where riders got on and off, for the taps that trip up a plain chain.

use crate::common::taps::{TAPS, after, city, taps};
use crate::common::{Agency, PIPELINE, assert_mentions};

fn rides(agency: &Agency) -> Vec<String> {
    agency.sql("SELECT board_stop_id || '-' || alight_stop_id || ' ' || method FROM legs ORDER BY board_time, tap_id")
}

fn rejects(agency: &Agency) -> Vec<String> {
    agency.sql("SELECT row, reason FROM rejects ORDER BY file, row")
}

fn runs(agency: &Agency) -> Vec<String> {
    agency.sql(
        "SELECT min(pattern_id), count(*) FROM legs GROUP BY run_id ORDER BY min(board_time), 1",
    )
}

#[test]
fn riders_get_off_near_their_next_boarding_and_end_near_their_first() {
    let agency = after("ann 08:00:05 red bus1 B \n ann 17:00:05 red bus1 E", "");
    assert_eq!(rides(&agency), ["B-E next_boarding", "E-B first_boarding"]);
    assert_eq!(runs(&agency), ["red-0,1", "red-1,1"]);
}

#[test]
fn companions_alight_together_and_are_not_each_others_next_boarding() {
    let agency =
        after("ann 08:00:05 red bus1 A \n ann 08:00:09 red bus1 A \n ann 17:00:05 red bus1 D", "");
    assert_eq!(rides(&agency), ["A-D next_boarding", "A-D next_boarding", "D-A first_boarding"]);
    assert_eq!(
        agency.sql("SELECT count(DISTINCT journey_id), max(confidence) > 0.8 FROM legs"),
        ["3,true"]
    );
}

#[test]
fn cash_riders_fill_the_bus_and_leave_it_little_by_little() {
    let agency =
        after("- 08:00:05 red bus1 A \n - 08:00:07 red bus1 A \n - 17:00:05 red bus2 F", "");
    assert_eq!(agency.sql("SELECT DISTINCT method, card FROM legs"), ["similar_riders,"]);
    assert_eq!(agency.sql("SELECT max(load), count(*) FILTER (WHERE alightings > 0) FROM loads WHERE vehicle_id = 'bus1'"), ["2.0,5"]);
}

#[test]
fn duplicates_are_one_rider_but_equal_cash_rows_in_one_file_are_not() {
    let agency = city("");
    let rows = "card_id,time,line_id,vehicle_id,stop_id\n".to_owned()
        + &"ann,2024-03-04 08:00:05,red,bus1,A\n,2024-03-04 08:00:07,red,bus1,A\n".repeat(2);
    agency.write("raw/a.csv", &rows).write("raw/b.csv", &rows);
    assert_mentions(&agency.run(), &["8 = 3 legs + 0 exits + 5 rejects"]);
    assert_eq!(
        agency.sql(
            "SELECT file, count(*) FROM rejects WHERE reason = 'duplicate' GROUP BY 1 ORDER BY 1"
        ),
        ["raw/a.csv,1", "raw/b.csv,4"]
    );
}

#[test]
fn a_tap_after_midnight_ends_the_day_before() {
    let agency = after("ann 19:00:05 red bus1 A \n ann 2024-03-05T00:40:05 red bus1 D", "");
    assert_eq!(rides(&agency), ["A-D next_boarding", "D-A first_boarding"]);
    assert_eq!(agency.sql("SELECT DISTINCT service_date FROM legs"), ["2024-03-04"]);
}

#[test]
fn on_a_clock_of_hours_the_tap_id_gives_the_order_as_a_number() {
    let agency = city("");
    let rows = "tap_id,card_id,time,line_id,vehicle_id,stop_id\n10,ann,2024-03-04 08:00,red,bus1,E\n9,ann,2024-03-04 08:00,red,bus1,B\n";
    agency.write("raw/taps.csv", rows).run();
    assert_eq!(
        agency.sql("SELECT tap_id, alight_stop_id, method FROM legs ORDER BY 1"),
        ["10,B,first_boarding", "9,E,next_boarding"]
    );
}

#[test]
fn a_clock_of_hours_is_warned_of_and_one_of_minutes_is_not() {
    for (time, is_warned_of) in [("08:00", true), ("08:01", false)] {
        let agency = city("");
        agency.write("raw/taps.csv", taps(&format!("ann {time} red bus1 B")));
        let warnings = agency.warnings(&["run", PIPELINE]);
        assert_eq!(warnings.contains("2024-03-04: the times show only the hour"), is_warned_of);
    }
}

#[test]
fn a_late_tap_stays_on_its_run() {
    let agency = after(
        "a 08:00:05 red bus1 A \n b 08:01:35 red bus1 B \n c 08:03:05 red bus1 C \n d 08:03:20 red bus1 B \n e 08:04:35 red bus1 D",
        "",
    );
    assert_eq!(runs(&agency), ["red-0,5"]);
    assert_eq!(
        agency.sql("SELECT departure_time FROM loads WHERE position = 1"),
        ["2024-03-04T08:01:35"]
    );
}

#[test]
fn a_vehicles_day_splits_by_direction_lap_and_line() {
    let day = "a 08:00:05 red bus1 B \n b 08:03:05 red bus1 D \n c 08:12:05 red bus1 E \n d 08:15:05 red bus1 C \n \
               e 09:30:05 red bus1 B \n f 09:31:35 red bus1 C \n g 11:00:05 red bus1 D \n h 11:01:35 red bus1 E \n \
               i 13:00:05 blue bus1 D \n j 13:04:05 blue bus1 G \n k 08:00:09 red bus2 A";
    assert_eq!(
        runs(&after(day, "")),
        ["red-0,2", "red-0,1", "red-1,2", "red-0,2", "red-0,2", "blue-2,2"]
    );
}

#[test]
fn the_pattern_is_one_that_serves_both_stops() {
    let agency = Agency::with_city("red: A B C \n red: A B H I \n red: I H B A", TAPS);
    agency.write("raw/taps.csv", taps("ann 08:00:05 red bus1 A \n ann 17:00:05 red bus2 I")).run();
    assert_eq!(
        agency.sql("SELECT pattern_id, alight_stop_id FROM legs ORDER BY tap_id"),
        ["red-1,I", "red-2,A"]
    );
}

#[test]
fn a_loop_tells_its_two_passes_apart() {
    let agency = Agency::with_city("ring: A B C D B A", TAPS);
    let day = "a 08:00:05 ring bus1 A \n b 08:01:35 ring bus1 B \n c 08:04:35 ring bus1 D \n d 08:07:35 ring bus1 B";
    agency.write("raw/taps.csv", taps(day)).run();
    assert_eq!(agency.sql("SELECT board_position FROM legs ORDER BY tap_id"), ["0", "1", "3", "4"]);
}

#[test]
fn gate_taps_get_a_stop_without_a_vehicle_or_a_line() {
    let agency = city("");
    agency.write("raw/taps.csv", taps("ann 08:00:05 - - I \n ann 17:00:05 - - G"));
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["2 legs have no vehicle"]);
    assert_eq!(rides(&agency), ["I-G next_boarding", "G-I first_boarding"]);
}

#[test]
fn a_single_tap_follows_the_cards_habit() {
    let usual = "ann 08:00:05 red bus1 A \n ann 17:00:05 red bus1 C \n bob 08:00:09 red bus1 A \n bob 17:30:05 red bus2 F";
    let agency = after(
        &format!(
            "{usual} \n ann 2024-03-05T08:00:05 red bus1 A \n bob 2024-03-05T08:00:09 red bus1 A"
        ),
        "",
    );
    assert_eq!(rides(&agency)[4..], ["A-C habit", "A-F habit"]);
    agency.set(&format!("{TAPS}[inference]\nhistory_days = 0")).run();
    assert!(rides(&agency)[4].ends_with("similar_riders"));
}

#[test]
fn a_transfer_continues_a_journey_and_an_errand_does_not() {
    let day = "ann 08:00:05 red bus1 A \n ann 08:09:05 blue bus2 D \n ann 17:00:05 blue bus2 I \n \
               bob 08:00:09 red bus1 A \n bob 08:15:05 red bus1 D";
    let agency = after(day, "");
    assert_eq!(agency.sql("SELECT string_agg(tap_id, '+' ORDER BY journey_leg) FROM legs GROUP BY journey_id ORDER BY 1"), ["1+2", "3", "4", "5"]);
}

#[test]
fn exits_are_paired_and_never_board() {
    let agency = city("[taps.kinds]\nexit = ['out']");
    let rows = [
        "ann,08:00:05,red,A,in",
        "ann,08:10:05,blue,D,in",
        "ann,08:11:05,red,C,out",
        "ann,08:20:05,blue,H,out",
        "bob,09:00:05,red,E,out",
    ];
    let rows: String = rows.map(|row| row.replacen(',', ",2024-03-04 ", 1) + "\n").concat();
    agency.write("raw/taps.csv", format!("card_id,time,line_id,stop_id,kind\n{rows}"));
    assert_mentions(&agency.run(), &["5 = 2 legs + 2 exits + 1 rejects"]);
    assert_eq!(rides(&agency), ["A-C observed", "D-H observed"]);
    assert_eq!(rejects(&agency), ["6,unpaired_exit"]);
}

#[test]
fn observed_exits_teach_the_model_about_the_others() {
    let agency = city("");
    let seen: String =
        (10..40).map(|second| format!("2024-03-04 08:00:{second},red,bus1,A,C\n")).collect();
    agency.write("raw/taps.csv", format!("time,line_id,vehicle_id,stop_id,alight_stop_id\n{seen}2024-03-04 08:00:50,red,bus1,A,\n")).run();
    assert_eq!(rides(&agency)[30], "A-C similar_riders");
    let check = agency.json(&["evaluate", PIPELINE]);
    assert_eq!(
        (&check["hidden_exits"]["taps"], &check["hidden_exits"]["exact"]),
        (&30.into(), &1.0.into())
    );
}

#[test]
fn rows_that_cannot_be_placed_are_rejects_with_their_cause() {
    let agency = city("");
    let day = "a 08:00:05 red bus1 A \n b 08:00:06 Tm11 bus1 A \n c 08:00:07 red bus1 nowhere \n d 08:00:08 red bus1 I \n \
               e 12:00:09 red bus9 - \n f 1970-01-01T00:03:00 red bus3 A \n g 2099-01-01T09:00:00 red bus3 A \n h 2024-03-04Tlate red bus1 A";
    let warnings = agency
        .write("raw/taps.csv", taps(&format!("{day} \n i 08:01:35 red bus1 B")))
        .warnings(&["run", PIPELINE]);
    assert_mentions(&warnings, &["\"Tm11\" (1 rows)", "\"nowhere\"", "validators' clocks"]);
    let causes = [
        "3,unknown_line",
        "4,unknown_stop",
        "5,stop_not_on_line",
        "6,no_location",
        "7,wrong_clock",
        "8,wrong_clock",
        "9,bad_time",
    ];
    assert_eq!(rejects(&agency), causes);
    assert_eq!(agency.json(&["status", PIPELINE])["window"][1], "2024-03-04");
    agency.set(&format!("{TAPS}[taps.ids]\nline_id = {{ Tm11 = 'red' }}")).run();
    assert_eq!(rejects(&agency), causes[1..]);
}

#[test]
fn a_tap_is_located_by_its_coordinates_or_by_its_vehicles_other_taps() {
    let agency = city("");
    let rows = "time,line_id,vehicle_id,lat,lon\n2024-03-04 08:00:05,red,bus1,50.0001,10\n2024-03-04 08:03:00,red,bus1,,\n2024-03-04 08:06:05,red,bus1,50.0181,10.0002\n";
    agency.write("raw/taps.csv", rows).run();
    assert_eq!(agency.sql("SELECT board_stop_id FROM legs ORDER BY board_time"), ["A", "C", "E"]);
}

/// A vehicle's reports every 30 s, as it drives from A to F at 08:00 and straight back.
fn there_and_back(vehicle: &str) -> String {
    let fixes = (0..=30_i32).map(|step| {
        let lat = 50.0 + f64::from(15 - (15 - step).abs()) / 3.0 * 0.004_496_6;
        format!("{vehicle},2024-03-04 08:{:02}:{:02},{lat},10\n", step / 2, step % 2 * 30)
    });
    fixes.collect()
}

#[test]
fn positions_locate_taps_and_show_empty_runs_but_not_behind_a_silent_validator() {
    let agency = city("[positions]\nfiles = 'positions.csv'");
    agency.write(
        "positions.csv",
        format!("vehicle_id,time,lat,lon\n{}{}", there_and_back("bus1"), there_and_back("mute")),
    );
    agency.write(
        "raw/taps.csv",
        taps("a 08:01:32 red bus1 - \n b 08:04:33 red bus1 - \n c 09:00:05 red untracked A"),
    );
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["silent validators", "mute"]);
    assert_eq!(agency.sql("SELECT board_stop_id FROM legs ORDER BY tap_id"), ["B", "D", "A"]);
    let runs = agency.sql(
        "SELECT vehicle_id, pattern_id, sum(boardings) FROM loads GROUP BY 1, 2 ORDER BY 1, 2",
    );
    assert_eq!(runs, ["bus1,red-0,2.0", "bus1,red-1,0.0", "untracked,red-0,1.0"]);
    // A rider whose tap is rejected was on board all the same.
    agency.write("raw/depot.csv", taps("d 08:11:05 depot bus1 -")).run();
    assert_eq!(agency.sql("SELECT count(*) FROM loads WHERE pattern_id = 'red-1'"), ["0"]);
}

#[test]
fn neither_a_last_late_tap_nor_a_slow_bus_turns_a_run_around() {
    let late = "a 08:00:05 red bus1 A \n b 08:02:05 red bus1 B \n c 08:04:05 red bus1 C \n d 08:06:05 red bus1 D \n e 08:08:05 red bus1 E \n f 08:08:35 red bus1 D";
    assert_eq!(runs(&after(late, "")), ["red-0,6"]);
    let slow = "a 08:00:05 red bus1 C \n b 08:10:05 red bus1 D \n c 08:20:05 red bus1 E";
    assert_eq!(runs(&after(slow, "")), ["red-0,3"]);
}

#[test]
fn on_a_clock_of_hours_one_stop_in_two_hours_is_two_runs() {
    assert_eq!(
        runs(&after("a 08:00:00 red bus1 A \n b 08:00:00 red bus1 A \n c 09:00:00 red bus1 A", "")),
        ["red-0,2", "red-0,1"]
    );
}

#[test]
fn a_copy_that_lost_its_seconds_is_still_a_duplicate() {
    let agency = after("ann 08:00:05 red bus1 A \n - 08:02:05 red bus1 B", "");
    agency.write("raw/again.csv", taps("ann 08:00 red bus1 A \n - 08:02 red bus1 B")).run();
    assert_eq!(agency.sql("SELECT file, reason FROM rejects"), ["raw/again.csv,duplicate"; 2]);
}

#[test]
fn companions_who_tap_out_apart_each_keep_their_exit() {
    let agency = city("");
    let rows = [("00:05", "A,"), ("00:09", "A,"), ("04:00", "C,exit"), ("08:00", "E,exit")];
    let rows =
        rows.map(|(time, rest)| format!("ann,2024-03-04 08:{time},red,bus1,{rest}\n")).concat();
    agency
        .write("raw/taps.csv", format!("card_id,time,line_id,vehicle_id,stop_id,kind\n{rows}"))
        .run();
    assert_eq!(rides(&agency), ["A-C observed", "A-E observed"]);
    assert_eq!(
        agency.sql("SELECT load FROM loads WHERE position IN (1, 3) ORDER BY position"),
        ["2.0", "1.0"]
    );
}
