//! What a released format stored opens, whole, and is carried on by today's `run`.
//!
//! Each folder of `tests/formats` is the output of a release that brought a format or added tables
//! to one, for the taps of `random_day(4, 30)` and `random_day(5, 30)`. They are never rewritten.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::common::taps::{city, file, random_day};
use crate::common::{Agency, PIPELINE, assert_mentions};

const SETTINGS: &str = "[profile]\nbands = ['03:00']\n[privacy]\nkey_file = 'test.key'";
const FORMATS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats");

fn open(format: impl AsRef<Path>, agency: &Agency) {
    let copied =
        Command::new("cp").arg("-RP").arg(format.as_ref()).arg(agency.path("out")).status();
    assert!(copied.unwrap().success());
    agency.write("test.key", "the key of the stored formats");
}

fn rows(days: &[u32]) -> f64 {
    days.iter().map(|&day| random_day(day, 30).len()).sum::<usize>() as f64
}

#[test]
fn every_released_format_opens_and_takes_a_new_night() {
    let formats = fs::read_dir(FORMATS).unwrap();
    let formats: Vec<_> = formats.map(|format| format.unwrap().path()).collect();
    assert!(!formats.is_empty());
    for format in formats {
        let agency = city(SETTINGS);
        open(&format, &agency);
        assert_eq!(agency.number("SELECT count(*) FROM legs"), rows(&[4, 5]), "{format:?}");
        let route = agency.json(&[
            "route",
            PIPELINE,
            "--from",
            "A",
            "--to",
            "I",
            "--at",
            "2024-03-06T08:00",
        ]);
        assert_eq!(route["routes"][0]["legs"][0]["source"], "observed");

        // The raw files are gone, so a changed setting can only be met from the stored rows.
        agency.set(&format!(
            "{}{SETTINGS}\n[vehicles]\ndefault_capacity = 7",
            crate::common::taps::TAPS
        ));
        assert_mentions(
            &agency.write("raw/06.csv", file(&random_day(6, 30))).run(),
            &["inferred: 2024-03-04 to 2024-03-06"],
        );
        assert_eq!(
            agency.number("SELECT sum(boardings) FROM loads WHERE capacity = 7"),
            rows(&[4, 5, 6])
        );
        assert_eq!(agency.number("SELECT count(DISTINCT card) FROM legs"), 27.0);
    }
}

#[test]
fn a_day_of_the_first_format_gains_its_summaries_even_as_it_expires() {
    let agency = city(&format!("{SETTINGS}\nretention_days = 1"));
    open(Path::new(FORMATS).join("1"), &agency);
    let export = ["export", PIPELINE, "--format", "report", "--to", "report.html"];
    agency.ok(&export);
    let boardings = format!("<dt>Boardings</dt><dd>{}<", rows(&[5]));
    assert_mentions(&agency.read("report.html"), &[&boardings, "<dt>Crowded runs</dt>"]);
    agency.write("raw/06.csv", file(&random_day(6, 30))).run();
    assert_eq!(agency.number("SELECT count(DISTINCT service_date) FROM journeys"), 1.0);
    for table in ["runs", "stop_activity"] {
        let boardings = agency.number(&format!("SELECT round(sum(boardings)) FROM {table}"));
        assert_eq!(boardings, rows(&[4, 5, 6]));
    }
    assert_eq!(agency.number("SELECT count(*) FROM loads WHERE load_factor IS NULL"), 0.0);
    agency.ok(&export);
    assert_mentions(&agency.read("report.html"), &["The fullest trip"]);
}
