//! The pipeline files of `pipelines/`, on the public data that they are written for.
//!
//! The figures here are those of the manual. A change that moves one changes both.

use std::fs;
use std::os::unix::fs::symlink;

use crate::common::{Agency, PIPELINE, assert_mentions, data};
use serde_json::Value;

/// The named pipeline, with its folder of `raw/` holding links to the data.
fn agency_for(pipeline: &str, raw: &str, links: &[&str]) -> Agency {
    let agency = Agency::new();
    let text =
        fs::read_to_string(format!("{}/pipelines/{pipeline}.toml", env!("CARGO_MANIFEST_DIR")))
            .unwrap();
    agency.write(PIPELINE, text.replace("\"../", "\""));
    fs::create_dir_all(agency.path(&format!("raw/{raw}"))).unwrap();
    for link in links {
        symlink(
            data(link),
            agency.path(&format!("raw/{raw}/{}", link.rsplit('/').next().unwrap())),
        )
        .unwrap();
    }
    agency
}

/// One band is enough where only the legs are looked at, and a third of the time.
fn with_one_band(agency: Agency) -> Agency {
    agency.write(PIPELINE, agency.read(PIPELINE) + "\n[profile]\nbands = ['03:00']\n");
    agency
}

/// How far a figure may lie from the manual's.
const TOLERANCE: f64 = 0.004;

#[track_caller]
fn assert_figures(figures: &Value, expected: &[(&str, f64)]) {
    for (name, expected) in expected {
        let found = figures[name].as_f64().unwrap();
        assert!((found - expected).abs() <= TOLERANCE, "{name} is {found}, not {expected}");
    }
}

#[track_caller]
fn assert_calibrated(figures: &Value) {
    for bin in figures["calibration"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|bin| bin["legs"].as_u64().unwrap() >= 100)
    {
        assert!(
            (bin["confidence"].as_f64().unwrap() - bin["exact"].as_f64().unwrap()).abs() <= 0.1,
            "{bin}"
        );
    }
}

fn has_route(agency: &Agency, from: &str, to: &str) -> bool {
    agency.json(&["route", PIPELINE, "--from", from, "--to", to, "--at", "08:00"])["routes"][0]
        .is_object()
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn buenos_aires_rail_exits_are_found() {
    let agency = with_one_band(agency_for(
        "buenos-aires",
        "buenos-aires",
        &["buenos-aires/network", "buenos-aires/taps.csv"],
    ));
    agency.run();
    assert_eq!(
        agency.number("SELECT (SELECT count(*) FROM legs) + (SELECT count(*) FROM rejects)"),
        25_718.0
    );
    let figures = agency.json(&["evaluate", PIPELINE, "--truth", &data("buenos-aires/truth")]);
    assert_figures(&figures, &[("placed", 1.0), ("exact", 0.759)]);
    assert_calibrated(&figures);
    assert!(has_route(&agency, "R16-7", "R144-3"));
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn buenos_aires_check_outs_win_where_the_export_has_them() {
    let agency = with_one_band(agency_for(
        "buenos-aires-export",
        "buenos-aires",
        &["buenos-aires/network", "buenos-aires/export.csv"],
    ));
    assert_mentions(&agency.run(), &["28669 = "]);
    assert_figures(
        &agency.json(&["evaluate", PIPELINE, "--truth", &data("buenos-aires/truth")]),
        &[("exact", 0.986)],
    );
    assert_figures(&agency.json(&["evaluate", PIPELINE])["hidden_exits"], &[("exact", 0.755)]);
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn singapore_bus_and_rail_exits_are_found() {
    let agency = with_one_band(agency_for(
        "singapore-cards",
        "singapore-cards",
        &["singapore-cards/network", "singapore-cards/taps.csv"],
    ));
    agency.run();
    let figures = |truth| agency.json(&["evaluate", PIPELINE, "--truth", &data(truth)]);
    assert_figures(
        &figures("singapore-cards/truth-bus"),
        &[("exact", 0.697), ("confidence_gap", 0.029)],
    );
    assert_figures(
        &figures("singapore-cards/truth-rail"),
        &[("exact", 0.839), ("confidence_gap", 0.012)],
    );
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn san_franciscos_counted_loads_are_found_from_boardings_alone() {
    let links = ["san-francisco-counts/network", "san-francisco-counts/taps.csv.gz"];
    let agency = agency_for("san-francisco", "san-francisco", &links);
    agency.run();
    let figures =
        agency.json(&["evaluate", PIPELINE, "--truth", &data("san-francisco-counts/truth")]);
    assert_figures(&figures, &[("load_error", 0.249), ("load_total", 0.932)]);
}

pub(crate) fn simulated_cairns() -> Agency {
    agency_for(
        "cairns",
        "cairns",
        &["gtfs/cairns.zip", "cairns-simulated/taps", "cairns-simulated/vehicles.csv"],
    )
}

fn cairns_figures(agency: &Agency) -> Value {
    agency.run();
    agency.json(&["evaluate", PIPELINE, "--truth", &data("cairns-simulated/truth")])
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn simulated_cairns_riders_are_found_with_and_without_positions() {
    let agency = simulated_cairns();
    let without = cairns_figures(&agency);
    symlink(data("cairns-simulated/positions"), agency.path("raw/cairns/positions")).unwrap();
    for figures in [without, cairns_figures(&agency)] {
        assert_figures(&figures, &[("placed", 1.0), ("boarding", 0.973), ("exact", 0.603)]);
        assert_figures(&figures, &[("within_400m", 0.765), ("load_error", 0.078)]);
        assert_calibrated(&figures);
        assert!(
            figures["forecast"]["trip_forecast"].as_f64().unwrap()
                < figures["forecast"]["band_profile"].as_f64().unwrap()
        );
    }
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn simulated_cairns_taps_are_located_by_positions_alone() {
    let agency = agency_for(
        "cairns",
        "cairns",
        &["gtfs/cairns.zip", "cairns-simulated/positions", "cairns-simulated/vehicles.csv"],
    );
    for day in fs::read_dir(data("cairns-simulated/taps")).unwrap().map(Result::unwrap) {
        let taps = fs::read_to_string(day.path()).unwrap().replacen("stop_id", "unused", 1);
        agency.write(&format!("raw/cairns/taps/{}", day.file_name().display()), taps);
    }
    assert_figures(
        &cairns_figures(&agency),
        &[("boarding", 0.939), ("exact", 0.595), ("load_error", 0.081)],
    );
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn singapore_loads_lie_between_the_riders_with_an_exit_and_all_riders() {
    let agency =
        agency_for("singapore", "singapore", &["singapore/network", "singapore/export.csv"]);
    assert_mentions(&agency.run(), &["3551 = "]);
    let stops = agency.sql("SELECT stop_id FROM patterns ORDER BY position");
    let mut sure = vec![0.0; stops.len()];
    let mut unsure = vec![0.0; stops.len()];
    for row in
        csv::Reader::from_path(data("singapore/export.csv")).unwrap().records().map(Result::unwrap)
    {
        let [on, off] = [&row[4], &row[5]]
            .map(|cell| stops.iter().position(|stop| stop == cell.trim().trim_end_matches(".0")));
        match (on, off) {
            (Some(on), Some(off)) if on < off => {
                sure[on..off].iter_mut().for_each(|riders| *riders += 1.0)
            }
            (Some(on), _) => unsure[on..].iter_mut().for_each(|riders| *riders += 1.0),
            _ => {}
        }
    }
    for (position, load) in agency
        .sql("SELECT sum(load) FROM loads GROUP BY position ORDER BY position")
        .iter()
        .enumerate()
    {
        let load: f64 = load.parse().unwrap();
        assert!(
            (sure[position] - 0.01..=sure[position] + unsure[position] + 0.01).contains(&load),
            "{load} at {position}, {} sure",
            sure[position]
        );
    }
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn salvador_counts_give_m_and_routes() {
    let agency =
        agency_for("salvador", "salvador", &["salvador/network", "salvador/od-2024-04-28.parquet"]);
    agency.run();
    assert!(
        agency.number("SELECT count(*) FROM m WHERE source = 'observed' AND degree < 0.9")
            > 10_000.0
    );
    assert_eq!(agency.number("SELECT count(*) FROM loads WHERE load < 0"), 0.0);
    assert!(has_route(&agency, "43787620", "100009577"));
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn izmir_has_the_papers_rides_and_walks() {
    let agency = agency_for(
        "izmir",
        "izmir",
        &["izmir/StopData.txt", "izmir/Stops.txt", "izmir/LinesList.txt", "izmir/LineStops.txt"],
    );
    assert_mentions(&agency.run(), &["417860 rides", "31600 walks"]);
    assert_eq!(
        agency.sql("SELECT count(*) FROM m WHERE day_type = 'sunday' AND band = '13:00'"),
        ["417860"]
    );
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn the_simulation_that_anyone_can_repeat_gives_the_manuals_figures() {
    let agency = agency_for("cairns", "cairns", &["gtfs/cairns.zip"]);
    agency.ok(&["simulate", PIPELINE, "--to", "trial", "--start", "2014-08-04", "--days", "10"]);
    agency.ok(&["run", "trial"]);
    let figures = agency.json(&["evaluate", "trial", "--truth", "trial/truth"]);
    assert_figures(&figures, &[("exact", 0.735), ("within_400m", 0.834)]);
    assert_figures(&figures, &[("load_error", 0.073), ("confidence_gap", 0.083)]);
}
