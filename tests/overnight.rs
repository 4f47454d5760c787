//! Runs and rides that are under way at 03:00, when one service day ends and the next begins.

use std::fs;

use crate::common::taps::{city, results};
use crate::common::{Agency, PIPELINE};

const HEADER: &str = "tap_id,card_id,time,line_id,vehicle_id,stop_id,kind\n";
const BEFORE: &str =
    "1,ann,2024-03-05 02:56:05,red,bus1,A,\n2,bob,2024-03-05 02:58:05,red,bus1,B,\n";
/// The run goes on, and then the bus starts another.
const AFTER: &str = "3,cy,2024-03-05 03:00:35,red,bus1,C,\n4,ann,2024-03-05 03:02:30,red,bus1,D,exit\n\
                     5,di,2024-03-05 03:20:05,red,bus1,F,\n6,ed,2024-03-05 03:22:05,red,bus1,E,\n";

fn with_files(batches: &[&[(&str, &str)]]) -> Agency {
    let agency = city("");
    for files in batches {
        for (name, rows) in *files {
            agency.write(&format!("raw/{name}.csv"), format!("{HEADER}{rows}"));
        }
        agency.run();
    }
    agency
}

fn dates(agency: &Agency) -> Vec<String> {
    agency.sql("SELECT tap_id, service_date FROM legs ORDER BY 1")
}

#[test]
fn a_run_and_a_ride_stay_whole_in_the_day_on_which_they_began() {
    let agency = with_files(&[&[("all", &format!("{BEFORE}{AFTER}"))]]);
    assert_eq!(
        dates(&agency),
        ["1,2024-03-04", "2,2024-03-04", "3,2024-03-04", "5,2024-03-05", "6,2024-03-05"]
    );
    assert_eq!(
        agency.sql("SELECT alight_stop_id, method FROM legs WHERE tap_id = '1'"),
        ["D,observed"]
    );
    assert_eq!(agency.number("SELECT count(DISTINCT run_id) FROM loads"), 2.0);
    assert_eq!(agency.number("SELECT count(*) FROM rejects"), 0.0);
}

#[test]
fn it_does_not_matter_which_side_of_the_night_comes_first() {
    let (before, after) = (("before", BEFORE), ("after", AFTER));
    let at_once = results(&with_files(&[&[before, after]]));
    assert_eq!(results(&with_files(&[&[before], &[after]])), at_once);
    assert_eq!(results(&with_files(&[&[after], &[before]])), at_once);
}

#[test]
fn rows_go_back_to_their_own_day_when_the_runs_start_is_withdrawn() {
    let agency = with_files(&[&[("before", BEFORE), ("after", AFTER)]]);
    fs::remove_file(agency.path("raw/before.csv")).unwrap();
    agency.ok(&["withdraw", PIPELINE, "raw/before.csv"]);
    assert_eq!(dates(&agency), ["3,2024-03-05", "5,2024-03-05", "6,2024-03-05"]);
}

#[test]
fn a_fare_after_three_on_such_a_run_can_be_cancelled() {
    let agency = city("[taps.kinds]\ncancel = ['void']\n");
    let void = "7,cy,2024-03-05 03:00:50,red,bus1,C,void\n";
    agency.write("raw/all.csv", format!("{HEADER}{BEFORE}{AFTER}{void}")).run();
    assert_eq!(
        agency.sql("SELECT reason FROM rejects ORDER BY row"),
        ["cancelled", "cancellation"]
    );
}

#[test]
fn rows_that_an_expired_day_took_are_not_counted_again_when_their_file_grows() {
    let agency = city("[privacy]\nretention_days = 1\n");
    let morning =
        (0..9).map(|tap| format!("1{tap},card{tap},2024-03-05 08:0{tap}:05,red,bus2{tap},A,\n"));
    let after = format!("{HEADER}{AFTER}{}", String::from_iter(morning));
    agency
        .write("raw/before.csv", format!("{HEADER}{BEFORE}"))
        .write("raw/after.csv", &after)
        .run();
    assert_eq!(agency.sql("SELECT service_date, count(*) FROM legs GROUP BY 1"), ["2024-03-05,11"]);
    agency.write("raw/after.csv", after + "20,flo,2024-03-05 09:00:05,red,bus2,A,\n").run();
    assert_eq!(agency.number("SELECT count(*) FROM legs"), 12.0);
}
