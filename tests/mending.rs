//! Lost and damaged files: all that is sound is kept, and each message names a way out that works.

use std::fs;

use crate::common::taps::{TAPS, add_day, results, with_archived_days};
use crate::common::{Agency, PIPELINE, assert_mentions, files_under};

const RUN: [&str; 2] = ["run", PIPELINE];
const VERIFY: [&str; 3] = ["status", PIPELINE, "--verify"];
const ROWS_OF_MONDAY: &str = "out/current/state/rows/2024-03-04/taps-0-0.parquet";

fn days_with_loads(agency: &Agency) -> f64 {
    agency.number("SELECT count(DISTINCT service_date) FROM loads")
}

#[test]
fn a_lost_link_is_put_back() {
    let agency = with_archived_days([4, 5], "");
    assert_mentions(
        &agency.remove("out/current").fails(&["status", PIPELINE]),
        &["`current` is missing"],
    );
    assert_mentions(&agency.warnings(&RUN), &["`current` was missing"]);
    // As an object store gives a link back.
    add_day(agency.remove("out/current").write("out/current", "snapshots/2"), 6, 30).run();
    assert_eq!(days_with_loads(&agency), 3.0);
}

#[test]
fn any_one_file_but_the_stored_rows_is_made_again() {
    let agency = with_archived_days([4, 5], "[snapshots]\nkeep = 1");
    let before = results(&agency);
    let current = agency.path("out/current");
    for file in files_under(&current) {
        let name = file.strip_prefix(&current).unwrap().to_str().unwrap();
        if !["state/rows/", "m/", "profiles/"].iter().any(|folder| name.starts_with(folder)) {
            agency.flip_bit(&format!("out/current/{name}")).fails(&VERIFY);
            agency.run();
            agency.ok(&VERIFY);
        }
    }
    assert_eq!(results(&agency), before);
}

#[test]
fn a_day_with_damaged_rows_stays_as_it_is_until_its_file_is_back() {
    let agency = with_archived_days([4, 5], "");
    let before = results(&agency);
    assert_mentions(
        &agency.flip_bit(ROWS_OF_MONDAY).fails(&VERIFY),
        &["taps-0-0.parquet", "run --verify"],
    );
    assert_mentions(&agency.warnings(&RUN), &["stored rows of raw/04.csv are damaged"]);
    assert_eq!(results(&agency), before);
    agency.set(&format!("{TAPS}[vehicles]\ndefault_capacity = 7")).run();
    let capacities = || agency.sql("SELECT DISTINCT service_date, capacity FROM loads ORDER BY 1");
    assert_eq!(capacities(), ["2024-03-04,90.0", "2024-03-05,7.0"]);
    assert_mentions(&agency.ok(&["status", PIPELINE]), &["Put the file back"]);
    assert!(!add_day(&agency, 4, 30).warnings(&RUN).contains("damaged"));
    assert_eq!(capacities(), ["2024-03-04,7.0", "2024-03-05,7.0"]);
}

#[test]
fn damaged_rows_can_be_given_up_and_no_other_day_goes_with_them() {
    let agency = with_archived_days([4, 5], "");
    let said = agency.remove(ROWS_OF_MONDAY).flip_bit("out/current/legs/2024-03-04.parquet").run();
    assert!(!said.contains("raw/04.csv"), "an earlier snapshot still has the rows: {said}");
    agency.flip_bit(ROWS_OF_MONDAY).run();
    assert_mentions(
        &agency.ok(&["run", PIPELINE, "--drop-missing"]),
        &["the damaged rows of raw/04.csv"],
    );
    assert_eq!(days_with_loads(&agency), 1.0);
    assert!(!agency.warnings(&RUN).contains("damaged"));
}

#[test]
fn the_loads_of_an_expired_day_come_back_from_its_file() {
    let agency = with_archived_days([4, 5, 6], "[privacy]\nretention_days = 1");
    agency.flip_bit("out/current/loads/2024-03-04.parquet");
    assert_mentions(&agency.warnings(&RUN), &["Put back raw/04.csv"]);
    assert_eq!(days_with_loads(&agency), 2.0);
    add_day(&agency, 4, 30).run();
    assert_eq!(days_with_loads(&agency), 3.0);
    assert_eq!(agency.sql("SELECT DISTINCT service_date FROM legs"), ["2024-03-06"]);
    agency.flip_bit("out/current/loads/2024-03-05.parquet").ok(&[
        "run",
        PIPELINE,
        "--drop-missing",
    ]);
    assert!(!agency.warnings(&RUN).contains("damaged"));
    assert_eq!(days_with_loads(&agency), 2.0);
}

#[test]
fn days_whose_network_is_damaged_keep_their_results() {
    let agency = with_archived_days([4], "");
    let stored = files_under(&agency.path("out/current/state/networks")).remove(0);
    agency
        .write("network/stops.csv", agency.read("network/stops.csv").replace("Stop A", "Harbour"));
    let before = agency.sql("SELECT * FROM loads");
    assert_mentions(
        &agency.flip_bit(stored.to_str().unwrap()).warnings(&RUN),
        &["stored network of 2024-03-04"],
    );
    assert_eq!(agency.sql("SELECT * FROM loads"), before);
    assert_mentions(&agency.ok(&["run", PIPELINE, "--drop-missing"]), &["inferred: 2024-03-04"]);
}

#[test]
fn a_snapshot_without_any_manifest_is_left_by_restoring() {
    let agency = with_archived_days([4, 5], "");
    agency.remove("out/current/manifest.json").remove("out/current/state/manifest.spare");
    assert_mentions(&agency.fails(&RUN), &["elbowroom restore"]);
    assert_eq!(fs::read_dir(agency.path("out/snapshots")).unwrap().count(), 2);
    agency.ok(&["restore", PIPELINE]);
    add_day(&agency, 5, 30).run();
    assert_eq!(days_with_loads(&agency), 2.0);
}

#[test]
fn a_damaged_name_in_the_only_manifest_loses_no_file() {
    let agency = with_archived_days([4, 5], "");
    let before = results(&agency);
    let manifest = "out/current/manifest.json";
    agency
        .remove("out/current/state/manifest.spare")
        .write(manifest, agency.read(manifest).replace("loads/2024-03-05", "loads/2025-03-05"));
    add_day(&agency, 6, 30).run();
    assert_eq!(days_with_loads(&agency), 3.0);
    agency.remove("raw/06.csv").ok(&["withdraw", PIPELINE, "raw/06.csv"]);
    assert_eq!(results(&agency), before);
}
