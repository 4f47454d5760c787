//! Whose rules a time zone has, and what becomes of stored days when they change.

use crate::common::taps::{HEADER, add_day, city};
use crate::common::{Agency, PIPELINE, assert_mentions};

/// A zone that is always so many hours ahead, in version 1 of the TZif format.
fn fixed_rules(hours: i32) -> Vec<u8> {
    let counts = [0, 0, 0, 0, 1, 4].map(u32::to_be_bytes).concat();
    [&b"TZif"[..], &[0; 16], &counts, &(hours * 3600).to_be_bytes(), &[0, 0], b"NEW\0"].concat()
}

fn with_own_rules(agency: &Agency, arguments: &[&str]) -> String {
    let output = agency.command(arguments).env("TZDIR", agency.path("zones")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn new_rules_keep_local_times_on_the_clock_and_move_instants() {
    let agency = city("");
    agency
        .write("raw/local.csv", format!("{HEADER}1,ann,2024-03-04 08:00:05,red,bus1,A\n"))
        .write("raw/utc.csv", format!("{HEADER}2,bob,2024-03-04T11:00:05Z,red,bus2,A\n"))
        .run();
    let times = || agency.sql("SELECT CAST(board_time AS TIME) FROM legs ORDER BY tap_id");
    assert_eq!(times(), ["08:00:05", "12:00:05"]);
    agency.remove("raw/local.csv").remove("raw/utc.csv");
    agency.write("zones/Europe/Berlin", fixed_rules(2)).write("zones/+VERSION", "2001a\n");
    let said = with_own_rules(&agency, &["run", PIPELINE]);
    assert_mentions(&said, &["differ on 2024-03-04", "inferred: 2024-03-04"]);
    assert_eq!(times(), ["08:00:05", "13:00:05"]);
    assert_mentions(
        &with_own_rules(&agency, &["status", PIPELINE]),
        &["Europe/Berlin (rules: system, 2001a)"],
    );
    assert_mentions(&with_own_rules(&agency, &["run", PIPELINE]), &["nothing new"]);
}

#[test]
fn the_built_in_rules_stand_in_for_missing_ones_and_are_recent() {
    let agency = city("");
    agency.write(PIPELINE, agency.read(PIPELINE).replace("Europe/Berlin", "America/Vancouver"));
    agency
        .write("zones/empty", "")
        .write("raw/a.csv", format!("{HEADER}1,ann,2026-12-01T15:00:05Z,red,bus,A\n"));
    with_own_rules(&agency, &["run", PIPELINE]);
    assert_mentions(&with_own_rules(&agency, &["status", PIPELINE]), &["(rules: built in, 20"]);
    assert_eq!(agency.sql("SELECT board_time FROM legs"), ["2026-12-01T08:00:05"]);
}

#[test]
fn a_guessed_zone_is_warned_of_until_it_is_confirmed_or_changed() {
    let agency = city("");
    add_day(&agency, 4, 30).ok(&["init", "new", "--taps", "raw/*.csv", "--network", "network"]);
    let drafted = agency.read("new/pipeline.toml");
    let is_doubted = |pipeline: &str| {
        let said = agency.write("new/pipeline.toml", pipeline).warnings(&["run", "new"]);
        assert_eq!(
            said.contains("only a guess"),
            agency.ok(&["status", "new"]).contains("only a guess")
        );
        said.contains("only a guess")
    };
    assert!(is_doubted(&drafted) && is_doubted(&drafted));
    assert!(!is_doubted(&drafted.replace("unconfirmed_zone", "#")));
    assert!(!is_doubted(&drafted.replacen("Etc/GMT-1", "Europe/Berlin", 1)));
}

#[test]
fn questions_take_their_times_in_the_forms_of_exports() {
    let agency = city(
        "[profile]\nbands = ['03:00', '08:00', '08:01']\nholidays = ['2024-03-04', '2024-03-14']",
    );
    agency.run();
    let is_that_minute =
        |answer: &str| assert_mentions(answer, &[r#""day_type":"sunday","band":"08:00""#]);
    let times = [
        "04/03/2024 08:00",
        "14/03/2024 8:00 am",
        "45365.3333333333",
        "2024-03-14T07:00:00Z",
        "14 Mar 2024 08:00",
        "soon",
    ];
    agency.write(
        "pairs.csv",
        format!("from,to,at\n{}", times.map(|at| format!("A,C,{at}\n")).concat()),
    );
    let answers = agency.ok(&["route", PIPELINE, "--pairs", "pairs.csv"]);
    let answers = Vec::from_iter(answers.lines());
    answers[..5].iter().copied().for_each(is_that_minute);
    assert_mentions(answers[5], &["is not a time"]);
    let route = |at| ["route", PIPELINE, "--from", "A", "--to", "C", "--at", at];
    is_that_minute(&agency.json(&route("14.03.2024 08:00")).to_string());
    agency.exits_with(2, &route("04/03/2024 08:00"));
}
