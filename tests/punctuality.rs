//! Punctuality rests on the times that were seen, from the exports to the planner's answer.

use std::fs;

use serde_json::{Value, json};

use crate::common::feed::{SETTINGS, feed};
use crate::common::server::Server;
use crate::common::{Agency, PIPELINE, assert_mentions, data};
use crate::planner::ask;

fn with_taps(trips: &str, columns: &str, taps: &[&str]) -> Agency {
    let agency = feed(trips);
    let rows = String::from_iter(taps.iter().map(|tap| format!("2024-05-06 {tap}\n")));
    agency.write("taps.csv", format!("time,line_id,{columns}\n{rows}"));
    agency.write(PIPELINE, format!("{SETTINGS}[taps]\nfiles = 'taps.csv'")).run();
    agency
}

fn punctuality(agency: &Agency) -> Value {
    ask(&Server::start(agency, &[]), "punctuality")
}

#[test]
fn delay_that_builds_up_shows_and_a_short_turn_bunches_with_the_full_trip() {
    let agency = with_taps(
        "red/short: A 08:00, B 08:05, C 08:10, D 08:15, E 08:20
         red/full: A 08:10, B 08:15, C 08:20, D 08:25, E 08:30, F 08:35",
        "vehicle_id,stop_id",
        &[
            "08:00:10,red,1,A",
            "08:06:10,red,1,B",
            "08:19:40,red,1,C",
            "08:20:10,red,2,C",
            "08:25:10,red,2,D",
        ],
    );
    let figures = "stops_on_time, stops_late, headway_seconds, scheduled_headway_seconds";
    assert_eq!(
        agency.sql(&format!("SELECT {figures} FROM runs ORDER BY start_time")),
        ["2,1,,", "2,0,30,600"]
    );
    let line = &punctuality(&agency)["tables"][0]["rows"][0];
    assert_eq!(
        json!([line["on_time"], line["times_judged"], line["bunched"]]),
        json!([0.8, 5, 1.0])
    );
}

#[test]
fn taps_that_were_placed_by_the_timetable_leave_it_unknown() {
    let trip = "red/r1: A 08:00, B 08:05, C 08:10, D 08:15";
    let agency = with_taps(trip, "vehicle_id", &["08:05:10,red,1", "08:10:10,red,1"]);
    let answer = punctuality(&agency);
    assert_eq!(answer["tables"][0]["rows"][0]["on_time"], Value::Null);
    assert_mentions(
        answer["findings"][0].as_str().unwrap(),
        &["not known", "placed by their times"],
    );
}

/// `pipelines/riga.toml`, with the taps moved by some minutes.
fn riga(with_positions: bool, minutes_ahead: i64) -> Agency {
    let agency = Agency::new();
    let pipeline = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/pipelines/riga.toml"));
    let pipeline = pipeline
        .unwrap()
        .replace("../raw/riga/riga.zip", &data("gtfs/riga.zip"))
        .replace("../raw/riga/riga-positions", &(data("exports") + "/riga-positions"))
        .replace("\"../", "\"");
    let end = pipeline.find("[positions]").filter(|_| !with_positions).unwrap_or(pipeline.len());
    agency.write(PIPELINE, format!("{}\n[profile]\nbands = ['03:00']", &pipeline[..end]));
    let taps = fs::read_to_string(data("exports/riga-taps-one-vehicle.csv")).unwrap();
    let format = "%d.%m.%Y %H:%M";
    let moved = taps.lines().map(|row| {
        let (cells, time) = row.rsplit_once(',').unwrap();
        match chrono::NaiveDateTime::parse_from_str(time, format) {
            Ok(time) => format!(
                "{cells},{}\n",
                (time + chrono::Duration::minutes(minutes_ahead)).format(format)
            ),
            Err(_) => format!("{row}\n"),
        }
    });
    agency.write("raw/riga/riga-taps-one-vehicle.csv", String::from_iter(moved)).run();
    agency
}

/// The shares of the taps whose boarding stop is the same in both, and at most one stop apart.
fn agreement(one: &Agency, other: &Agency) -> [f64; 2] {
    let [one, other] = [one, other].map(|agency| {
        let legs = agency.sql("SELECT board_position, pattern_id FROM legs ORDER BY tap_id");
        assert_eq!(legs.len(), 192);
        let call = |leg: &String| {
            let (position, pattern) = leg.split_once(',').unwrap();
            (position.parse::<u32>().unwrap(), pattern.to_owned())
        };
        Vec::from_iter(legs.iter().map(call))
    });
    [0, 1].map(|stops| {
        let pairs = one.iter().zip(&other);
        pairs.filter(|(one, other)| one.1 == other.1 && one.0.abs_diff(other.0) <= stops).count()
            as f64
            / 192.0
    })
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn rigas_taps_are_placed_by_their_times_and_its_clock_is_set_by_its_positions() {
    let (tracked, untracked) = (riga(true, 0), riga(false, 0));
    assert_eq!(tracked.number("SELECT count(*) FROM faults"), 0.0);
    let [same, neighbouring] = agreement(&tracked, &untracked);
    println!("without positions, {same:.3} at the same stop and {neighbouring:.3} within one");
    assert!((same - 0.46).abs() < 0.01 && (neighbouring - 0.83).abs() < 0.01);
    assert_eq!(untracked.sql("SELECT kind, rows, action FROM faults"), ["no_place,192,repaired"]);
    assert_eq!(untracked.number("SELECT count(delay_seconds) FROM runs"), 0.0);
    for minutes in [-11, 11] {
        let moved = riga(true, minutes);
        let found = moved.number("SELECT size FROM faults WHERE kind = 'wrong_clock'");
        assert!((found - 60.0 * minutes as f64).abs() <= 20.0, "{found}");
        assert!(agreement(&tracked, &moved)[0] > 0.9);
    }
}
