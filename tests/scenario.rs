//! `elbowroom scenario` on a line whose riders' exits are known.

use std::fs;

use crate::common::feed::{SETTINGS, feed, write_feed};
use crate::common::results::parquet;
use crate::common::{Agency, PIPELINE, assert_mentions, files_under};

const FIRST: &str = "red/first: A 08:00, B 08:10, D 08:20";
const SECOND: &str = "red/second: A 08:20, B 08:30, D 08:40";
const THIRD: &str = "red/third: A 08:40, B 08:50, D 09:00";

/// On buses for 50, the three trips take 10, 40 and 30 riders from A to D.
fn morning() -> Agency {
    morning_with(40)
}

fn morning_with(on_second: u32) -> Agency {
    let agency = feed(&[FIRST, SECOND, THIRD].join("\n"));
    let mut taps = "card_id,time,line_id,vehicle_id,stop_id,alight_stop_id\n".to_owned();
    for (minute, riders) in [(0, 10), (20, on_second), (40, 30)] {
        for rider in 0..riders {
            taps += &format!("c{minute}-{rider},2024-05-06 08:{minute:02}:00,red,v{minute},A,D\n");
        }
    }
    let settings = "[taps]\nfiles = 'taps.csv'\n[vehicles]\ndefault_capacity = 50";
    agency.write("taps.csv", taps).write(PIPELINE, format!("{SETTINGS}{settings}")).run();
    agency
}

const COMMAND: [&str; 8] =
    ["scenario", PIPELINE, "--gtfs", "new", "--to", "tried", "--date", "2024-05-06"];

/// What it prints, and each trip as `first kept 10>10`.
fn scenario(agency: &Agency, trips: &[&str]) -> (String, Vec<String>) {
    write_feed(agency, "new", &trips.join("\n"));
    let findings = agency.ok(&COMMAND);
    let rows = parquet(agency.path("tried/trips.parquet"));
    let describe = |row| {
        let [id, change] = ["trip_id", "change"].map(|name| rows.text(name).unwrap().get(row));
        let [before, after] = ["peak_load_before", "peak_load_after"]
            .map(|name| rows.floats(name).unwrap().value(row));
        format!("{id} {change} {before}>{after}")
    };
    (findings, (0..rows.len()).map(describe).collect())
}

#[test]
fn the_same_timetable_moves_nobody_even_with_new_ids_and_the_output_is_untouched() {
    let agency = morning();
    let output = || {
        let files = files_under(&agency.path("out")).into_iter();
        Vec::from_iter(files.map(|file| (fs::read(&file).ok(), file)))
    };
    let before = output();
    let (findings, trips) = scenario(&agency, &[FIRST, &SECOND.replace("second", "other"), THIRD]);
    assert_eq!(trips, ["first kept 10>10", "other kept 40>40", "third kept 30>30"]);
    assert_mentions(&findings, &["no trip differs", "0 of 80", "Demand is held fixed"]);
    assert_mentions(&agency.read("tried/report.html"), &["Demand is held fixed"]);
    assert!(output() == before);
}

#[test]
fn one_more_bus_takes_those_who_were_already_waiting() {
    let extra = "red/extra: A 08:10, B 08:20, D 08:30";
    let (findings, trips) = scenario(&morning(), &[FIRST, extra, SECOND, THIRD]);
    assert_eq!(
        trips,
        ["first kept 10>10", "extra added 0>20", "second kept 40>20", "third kept 30>30"]
    );
    assert_mentions(&findings, &["1 trip added", "Vehicle hours: 1.0 before, 1.3 after"]);
    assert_mentions(
        &findings,
        &[": 80 riders before, 80 after. Too many for their trips: 0 before, 0 after"],
    );
}

#[test]
fn a_bus_with_or_just_behind_an_overloaded_one_takes_those_who_are_too_many() {
    let agency = morning_with(80);
    for extra in ["red/extra: A 08:20, B 08:30, D 08:40", "red/extra: A 08:23, B 08:33, D 08:43"] {
        let (findings, trips) = scenario(&agency, &[FIRST, SECOND, extra, THIRD]);
        let is_within_capacity =
            |trip: &String| trip.split_once('>').unwrap().1.parse::<f64>().unwrap() <= 50.0;
        assert!(trips.iter().all(is_within_capacity), "{trips:?}");
        assert_mentions(
            &findings,
            &["Too many for their trips: 30 before, 0 after", "no room at all: 0"],
        );
    }
    let (_, trips) = scenario(&agency, &[FIRST, SECOND, THIRD]);
    assert_eq!(trips[1], "second kept 80>80");
}

#[test]
fn a_cut_trip_fills_the_next_and_leaves_the_rest_for_the_one_after() {
    let agency = morning();
    let fourth = "red/fourth: A 09:00, B 09:10, D 09:20";
    let (findings, trips) = scenario(&agency, &[FIRST, THIRD, fourth]);
    assert_eq!(
        trips,
        ["first kept 10>10", "second cut 40>0", "third kept 30>50", "fourth added 0>20"]
    );
    assert_mentions(
        &findings,
        &["later vehicle: 0 before, 20 after", "over 95%: 0 before, 1 after"],
    );

    let (findings, _) = scenario(&agency, &[THIRD]);
    // Of the 30 who do not fit, one wanted to leave so early that this trip is too late anyway.
    assert_mentions(&findings, &["no way left: 1.", "no room at all: 29."]);
}

#[test]
fn a_trip_that_leaves_earlier_loses_those_who_are_not_there_yet() {
    let earlier = "red/second: A 08:15, B 08:25, D 08:35";
    let (_, trips) = scenario(&morning(), &[FIRST, earlier, THIRD]);
    assert_eq!(trips, ["first kept 10>10", "second moved 40>30", "third kept 30>40"]);
}

#[test]
fn riders_of_a_rerouted_line_walk_or_change_or_have_no_way_left() {
    let agency = morning();
    let ending_at =
        |stop: &str| [FIRST, SECOND, THIRD].map(|trip| trip.replace("D 0", stop)).join("\n");
    let rerouted = ["first rerouted 10>10", "second rerouted 40>40", "third rerouted 30>30"];

    let (findings, trips) = scenario(&agency, &[&ending_at("D2 0")]);
    assert_eq!(trips, rerouted);
    assert_mentions(&findings, &["no way left: 0"]);

    let shuttle = "blue/b1: H 08:45, D 08:50\nblue/b2: H 09:05, D 09:10";
    let (findings, trips) = scenario(&agency, &[&ending_at("H 0"), shuttle]);
    assert_eq!(trips, [["b1 added 0>50", "b2 added 0>30"].as_slice(), &rerouted].concat());
    assert_mentions(&findings, &["no way left: 0"]);

    let (findings, _) = scenario(&agency, &[&ending_at("H 0")]);
    assert_mentions(&findings, &["no way left: 80"]);
}

#[test]
fn a_wrong_day_or_feed_says_what_to_give() {
    let agency = morning();
    assert_mentions(&agency.fails(&COMMAND), &["new"]);
    write_feed(&agency, "new", FIRST);
    let other_day = [&COMMAND[..7], &["2024-06-01"]].concat();
    assert_mentions(&agency.fails(&other_day), &["no data for 2024-06-01", "2024-05-06"]);

    agency.write("new/calendar.txt", agency.read("new/calendar.txt").replace("2024", "2025"));
    assert_mentions(&agency.fails(&COMMAND), &["no trips on 2024-05-06", "--feed-date"]);
    assert!(!agency.path("tried").exists());
    let next_year = [COMMAND.as_slice(), &["--feed-date", "2025-05-05"]].concat();
    assert_mentions(&agency.ok(&next_year), &["2 trips cut"]);
}

#[test]
#[ignore = "a whole city, for `make test-release`"]
fn the_result_does_not_depend_on_the_card_key() {
    let tried = || {
        let agency = Agency::new();
        agency.ok(&["demo", "city", "--today", "2024-05-07"]);
        let frequencies = "trip_id,start_time,end_time,headway_secs\n";
        let trips = agency.read("city/gtfs/trips.txt");
        let mut rows = trips.lines().map(|row| Vec::from_iter(row.split(',')));
        let column = rows.next().unwrap().iter().position(|&name| name == "trip_id").unwrap();
        let id = rows.next().unwrap()[column];
        agency.write(
            "city/gtfs/frequencies.txt",
            format!("{frequencies}{id},07:00:00,09:00:00,420\n"),
        );
        agency.ok(&[
            "scenario",
            "city",
            "--gtfs",
            "city/gtfs",
            "--date",
            "2024-05-06",
            "--to",
            "tried",
        ])
    };
    let findings = tried();
    assert!(!findings.contains("on other trips: 0 of"), "{findings}");
    assert_eq!(findings, tried());
}
