//! `elbowroom evaluate`, on cities so small that each figure is worked out by hand.

use std::fs::{self, File};

use chrono::NaiveDateTime;
use elbowroom_store::tables::Columns;
use parquet::arrow::ArrowWriter;
use serde_json::Value;

use crate::common::taps::TAPS;
use crate::common::{Agency, PIPELINE, assert_mentions};

const WITH_TRUTH: [&str; 4] = ["evaluate", PIPELINE, "--truth", "truth"];
const HEADER: &str = "tap_id,time,line_id,vehicle_id,stop_id,alight_stop_id\n";

/// Nobody taps on blue, so its profile is the 0.5 that it assumes. `big` holds 20, and the rest 10.
fn city(settings: &str) -> Agency {
    let vehicles = "[vehicles]\nfile = 'vehicles.csv'\ndefault_capacity = 10\n";
    let patterns = "red: A B C D\nblue: E F G @ 0.5";
    let agency = Agency::with_city(patterns, &format!("{TAPS}{vehicles}{settings}"));
    agency.write("vehicles.csv", "vehicle_id,capacity\nbig,20\n");
    agency
}

/// A file of riders who take bus1 from A to C, at a time in March 2024 such as `04 08:00`. Their
/// tap ids count from 1.
fn add_riders(agency: &Agency, when: &str, riders: u32) {
    let rows = (1..=riders).map(|id| format!("{id},2024-03-{when}:{id:02},red,bus1,A,C\n"));
    agency.write(&format!("raw/{}.csv", &when[..2]), HEADER.to_owned() + &String::from_iter(rows));
}

/// After a Monday on which bus1 leaves A and B with four riders, and C empty.
fn after_four_riders(settings: &str) -> Agency {
    let agency = city(settings);
    add_riders(&agency, "04 08:00", 4);
    agency.run();
    agency
}

fn write_truth(agency: &Agency, name: &str, columns: Columns) {
    fs::create_dir_all(agency.path("truth")).unwrap();
    let batch = columns.batch().unwrap();
    let file = File::create(agency.path(&format!("truth/{name}.parquet"))).unwrap();
    let mut writer = ArrowWriter::try_new(file, batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.close().unwrap();
}

/// Each tap boarded at A, and alighted at its letter.
fn write_true_legs(agency: &Agency, exits: &str) {
    let columns = Columns::default()
        .text("tap_id", (1..=exits.len()).map(|id| id.to_string()))
        .repeated("board_stop_id", "A", exits.len())
        .text("alight_stop_id", exits.chars().map(String::from));
    write_truth(agency, "legs", columns);
}

struct TrueCall<'a> {
    run: i64,
    vehicle: &'a str,
    line: &'a str,
    position: i64,
    stop: &'a str,
    load: i64,
    time: NaiveDateTime,
}

/// From runs such as `04 08:00 red bus1 A5 B3`: a day of March 2024, a time, a line, a vehicle,
/// and each stop with its load.
fn write_true_loads(agency: &Agency, runs: &[&str]) {
    let mut calls = Vec::new();
    for (run, text) in (0..).zip(runs) {
        let words: Vec<&str> = text.split(' ').collect();
        let [day, time, line, vehicle, stops @ ..] = &words[..] else { panic!("{text}") };
        let time = format!("2024-03-{day}T{time}:00").parse().unwrap();
        for (position, cell) in (0..).zip(stops) {
            let (stop, load) = cell.split_at(1);
            let load = load.parse().unwrap();
            calls.push(TrueCall { run, vehicle, line, position, stop, load, time });
        }
    }
    let calls = || calls.iter();
    let columns = Columns::default()
        .date("service_date", calls().map(|call| elbowroom_model::service_date(call.time)))
        .long("run", calls().map(|call| call.run))
        .text("vehicle_id", calls().map(|call| call.vehicle))
        .text("line_id", calls().map(|call| call.line))
        .long("position", calls().map(|call| call.position))
        .text("stop_id", calls().map(|call| call.stop))
        .long("load", calls().map(|call| call.load))
        .time("departure_time", calls().map(|call| call.time.and_utc().timestamp()));
    write_truth(agency, "loads", columns);
}

#[test]
fn a_truth_may_have_only_loads() {
    let agency = after_four_riders("");
    // The second run was missed. The last stop does not count, although the truth has riders there.
    write_true_loads(&agency, &["04 08:00 red bus1 A5 B3 C1 D9", "04 09:00 red bus1 A1 B0 C0 D0"]);
    let figures = agency.json(&WITH_TRUTH);
    // (1 + 1 + 1 + 1) / 10, and (4 + 4) / 10.
    assert_eq!(figures["load_error"], 0.4);
    assert_eq!(figures["load_total"], 0.8);
    assert_eq!(figures["exact"], Value::Null);
    assert_mentions(
        &agency.ok(&WITH_TRUTH),
        &[
            "Against the true loads",
            "load_error       0.400",
            "load_total       0.800",
            "profile_error",
        ],
    );
}

#[test]
fn the_profile_is_set_beside_the_true_mean_of_each_weekday_band() {
    let agency = after_four_riders("[profile]\nholidays = ['2024-03-06']\n");
    let weekdays = [
        "04 08:00 blue bus1 E2 F8 G9",
        "05 09:59 blue big E8 F40 G0",
        "04 10:00 blue bus2 E1 F5 G0",
        // The small hours of Saturday are Friday's, in the band that began at 19:00.
        "08 19:00 blue bus1 E4 F0",
        "09 01:00 blue bus1 E6 F0",
    ];
    let days_off = ["06 08:00 blue bus1 E9 F9 G0", "09 08:00 blue bus1 E9 F9 G0"];
    write_true_loads(&agency, &[&weekdays[..], &days_off].concat());
    // Band   Stop  Departures  True mean        Off 0.5 by
    // 07:00  E     2           (0.2 + 0.4) / 2  0.2
    // 07:00  F     2           (0.8 + 1) / 2    0.4
    // 10:00  E     1           0.1              0.4
    // 10:00  F     1           0.5              0
    // 19:00  E     2           (0.4 + 0.6) / 2  0
    // So it is (0.4 + 0.8 + 0.4) / (0.6 + 1.8 + 0.1 + 0.5 + 1).
    assert_eq!(agency.json(&WITH_TRUTH)["profile_error"], 0.4);

    write_true_loads(&agency, &days_off);
    assert_eq!(agency.json(&WITH_TRUTH)["profile_error"], Value::Null);
    write_true_loads(&agency, &["04 08:00 unknown bus1 E2 F0"]);
    assert_eq!(agency.json(&WITH_TRUTH)["profile_error"], 1.0);
}

#[test]
fn the_confidence_gap_is_of_the_legs_that_were_placed() {
    let agency = after_four_riders("");
    // All four exits claim to be certain, and one is wrong. A fifth tap is not in the export.
    write_true_legs(&agency, "CCCDC");
    let figures = agency.json(&WITH_TRUTH);
    assert_eq!(figures["placed"], 0.8);
    assert_eq!(figures["exact"], 0.6);
    assert_eq!(figures["confidence_gap"], 0.25);
    assert_eq!(figures["by_method"][0]["confidence_gap"], 0.25);
    assert_eq!(figures.get("load_error"), Some(&Value::Null));

    write_true_loads(&agency, &["04 08:00 red bus1 A5 B5 C0 D0"]);
    assert_mentions(&agency.ok(&WITH_TRUTH), &["confidence_gap   0.250", "load_total       0.800"]);
}

#[test]
fn hidden_exits_have_a_confidence_gap() {
    let agency = city("");
    add_riders(&agency, "04 08:00", 30);
    agency.run();
    let exits = &agency.json(&["evaluate", PIPELINE])["hidden_exits"];
    assert_eq!(exits["exact"], 1.0);
    // All are right, so the gap is what their confidence lacks.
    let lack = 1.0 - exits["by_method"][0]["confidence"].as_f64().unwrap();
    assert!((exits["confidence_gap"].as_f64().unwrap() - lack).abs() < 2e-4, "{exits}");
}

#[test]
fn a_truth_with_nothing_to_compare_is_refused() {
    let agency = after_four_riders("");
    assert_mentions(&agency.fails(&WITH_TRUTH), &["truth", "legs.parquet", "loads.parquet"]);
    write_true_loads(&agency, &["04 08:00 red bus1 A0 B0"]);
    assert_mentions(&agency.fails(&WITH_TRUTH), &["loads.parquet", "no departure with riders"]);
    write_truth(&agency, "loads", Columns::default().long("load", [1_i64]));
    assert_mentions(&agency.fails(&WITH_TRUTH), &["loads.parquet", "vehicle_id"]);
}

#[test]
fn no_check_learns_from_a_stub_of_a_day_or_scores_one() {
    let agency = city("");
    agency.write(PIPELINE, agency.read(PIPELINE).replace("capacity = 10", "capacity = 50"));
    // Sunday's last riders, Monday, a Tuesday that was cut short, Wednesday, and Thursday's first.
    let files = [("04 01:00", 2), ("05 08:00", 2), ("06 08:00", 40), ("07 03:10", 1)];
    for (when, riders) in files {
        add_riders(&agency, when, riders);
    }
    fs::rename(agency.path("raw/04.csv"), agency.path("raw/early.csv")).unwrap();
    add_riders(&agency, "04 08:00", 50);
    assert_mentions(&agency.run(), &["5: 2024-03-03 to 2024-03-07"]);
    let checks = agency.json(&["evaluate", PIPELINE]);
    assert_eq!(checks["hidden_exits"]["taps"], 90);
    assert_eq!(checks["forecast"]["date"], "2024-03-06");
    assert_eq!(checks["forecast"]["earlier_days"], 1);
    // Monday's 1.0 for Wednesday's 0.8.
    assert_eq!(checks["forecast"]["naive"], 0.25);
}

#[test]
fn a_day_and_its_spill_over_are_not_two_days() {
    let agency = city("");
    add_riders(&agency, "04 08:00", 10);
    add_riders(&agency, "05 03:10", 1);
    agency.run();
    assert_mentions(&agency.ok(&["evaluate", PIPELINE]), &["10 known exits", "two whole days"]);
}

#[test]
fn a_truth_of_other_taps_or_vehicles_is_warned_of() {
    let agency = after_four_riders("");
    write_true_legs(&agency, "CCCC");
    write_true_loads(&agency, &["04 08:00 red bus1 A5 B3 C0"]);
    assert_eq!(agency.warnings(&WITH_TRUTH), "");
    let legs = Columns::default().text("tap_id", ["1", "99"]).text("board_stop_id", ["far", "A"]);
    write_truth(&agency, "legs", legs.text("alight_stop_id", ["away", "C"]));
    write_true_loads(&agency, &["04 08:00 red tram9 A5 B3 C0"]);
    assert_mentions(&agency.warnings(&WITH_TRUTH), &["hardly a leg", "no rider is on"]);
}
