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
fn cutting_the_last_bus_costs_its_riders_the_time_that_they_must_set_out_earlier() {
    let (findings, trips) = scenario(&morning_with(10), &[FIRST, SECOND]);
    assert_eq!(trips, ["first kept 10>10", "second kept 10>40", "third cut 30>0"]);
    assert_mentions(&findings, &["lose 10 hours", "set out earlier: 30, by 20 minutes"]);
}

#[test]
fn a_leg_behind_gates_is_a_journey_on_each_of_its_trains() {
    let red = ["red/r1: A 08:00, D 08:10", "red/r2: A 08:20, D 08:30"];
    let blue = ["blue/b1: D 08:14, H 08:24", "blue/b2: D 08:34, H 08:44"];
    let bus = "U/bus: H 08:50, F 08:55";
    let agency = feed(&[red[0], red[1], blue[0], blue[1], bus].join("\n"));
    let mut taps = "card_id,time,line_id,vehicle_id,stop_id,alight_stop_id\n".to_owned();
    for rider in 0..6 {
        taps += &format!("c{rider},2024-05-06 07:58:00,,,A,H\n");
    }
    taps += "c0,2024-05-06 08:50:00,U,v,H,F\nwalks,2024-05-06 08:50:00,U,v,H,F\n";
    let settings = "[taps]\nfiles = 'taps.csv'\n[inference]\ngated = ['red', 'blue']";
    agency.write("taps.csv", taps).write(PIPELINE, format!("{SETTINGS}{settings}")).run();

    let (findings, trips) = scenario(&agency, &[red[1], blue[0], blue[1], bus]);
    assert_eq!(trips, ["bus kept 2>2", "b1 kept 6>0", "b2 kept 0>6", "r1 cut 6>0", "r2 kept 0>6"]);
    assert_mentions(&findings, &["on other trips: 6 of", "no way left: 0."]);
}

#[test]
fn a_holiday_a_thin_day_a_sample_and_an_unseen_trip_are_named() {
    let agency = feed(&[FIRST, SECOND, THIRD].join("\n"));
    let mut taps = "time,line_id,vehicle_id,stop_id,alight_stop_id\n".to_owned();
    for (day, riders) in [(6, 2), (7, 8), (8, 8), (9, 8)] {
        for second in 0..riders {
            taps += &format!("2024-05-0{day} 08:00:0{second},red,v,A,D\n");
        }
    }
    let settings =
        "[taps]\nfiles = 'taps.csv'\n[loads]\nscale = 3\n[profile]\nholidays = ['2024-05-09']";
    agency.write("taps.csv", taps).write(PIPELINE, format!("{SETTINGS}{settings}")).run();
    write_feed(&agency, "new", &[FIRST, THIRD].join("\n"));
    let warnings = |more: &[&str]| agency.warnings(&[&COMMAND[..7], more].concat());

    assert_mentions(&warnings(&["2024-05-06"]), &["cuts cheaper"]);
    let shown = [
        "cuts cheaper",
        "nothing of 1 of the 1 trip",
        "cut, not seen",
        "stands for 3.0",
        "hold 90",
    ];
    assert_mentions(&agency.read("tried/report.html"), &shown);
    assert_mentions(&warnings(&["2024-05-09"]), &["2024-05-09 counts as a Sunday"]);
    assert_mentions(&warnings(&["2024-05-07", "--feed-date", "2024-05-11"]), &["is a Saturday"]);
    let ordinary = warnings(&["2024-05-07"]);
    assert!(!ordinary.contains("cuts cheaper") && !ordinary.contains("counts as a"), "{ordinary}");
}

#[test]
fn a_feed_that_is_not_replaced_is_taken_in_the_version_that_the_day_ran_on() {
    let agency = Agency::new();
    write_feed(&agency, "red", FIRST);
    write_feed(&agency, "new", &[FIRST, SECOND].join("\n"));
    write_feed(&agency, "blue/2024-01-01", "blue/b: F 09:00, H 09:10");
    write_feed(&agency, "blue/2024-06-01", "blue/b: F 09:30, H 09:40");
    let settings = "output = 'out'\n[network]\ngtfs = { a = 'red', b = ['blue/*'] }\n\
                    [taps]\nfiles = 'taps.csv'\nfeed = 'a'";
    let taps = "time,line_id,vehicle_id,stop_id,alight_stop_id\n2024-05-06 08:00:00,red,v,A,D\n";
    agency.write("taps.csv", taps).write(PIPELINE, settings).run();
    let command = COMMAND.map(|word| if word == "new" { "a=new" } else { word });
    assert_mentions(&agency.ok(&command), &["The timetable: 1 trip added.", "2024-01-01"]);
    let later = [&command[..], &["--feed-date", "2024-06-03"]].concat();
    assert_mentions(&agency.warnings(&later), &["the trips of b are not those"]);
}

#[test]
fn a_wrong_day_or_feed_says_what_to_give() {
    let agency = morning();
    assert_mentions(&agency.fails(&COMMAND), &["new"]);
    write_feed(&agency, "new", FIRST);
    let other_day = [&COMMAND[..7], &["2024-06-01"]].concat();
    assert_mentions(&agency.fails(&other_day), &["no data for 2024-06-01", "2024-05-06"]);

    agency.write("new/calendar.txt", agency.read("new/calendar.txt").replace("2024", "2025"));
    assert_mentions(
        &agency.fails(&COMMAND),
        &["no trips on 2024-05-06", "--feed-date", "2025-01-06"],
    );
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
