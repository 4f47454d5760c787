//! What a program that uses the library relies on.

mod support;

use std::fs;
use std::time::Duration;

use elbowroom_router::{Algorithm, ErrorKind, RouteQuery, Router};
use support::City;
use tempfile::TempDir;

const M: &str = "current/m/weekday-0700.parquet";

fn published() -> TempDir {
    let folder = TempDir::new().unwrap();
    City::of("red: Harbour Market Zoo @ 0.9; blue: Harbour Marsh Zoo @ 0.1").publish(folder.path());
    folder
}

fn query(from: &str) -> RouteQuery {
    RouteQuery::new(from, "Zoo").at("2024-05-06T08:00".parse().unwrap())
}

#[test]
fn a_band_is_read_when_it_is_first_needed_and_only_then() {
    let folder = published();
    let router = Router::open(&folder).unwrap();
    let contents = fs::read(folder.path().join(M)).unwrap();
    fs::write(folder.path().join(M), &contents[..100]).unwrap();
    let error = router.route(&query("Harbour")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Snapshot);
    assert!(error.to_string().contains("weekday-0700.parquet: the snapshot is damaged"), "{error}");

    fs::write(folder.path().join(M), contents).unwrap();
    let answer = router.route(&query("Harbour")).unwrap();
    fs::write(folder.path().join(M), "").unwrap();
    assert_eq!(router.route(&query("Harbour")).unwrap(), answer);
}

#[test]
fn a_newer_or_missing_snapshot_is_refused() {
    let folder = published();
    fs::write(folder.path().join("current/manifest.json"), r#"{"format_version": 999}"#).unwrap();
    for (folder, cause) in
        [(folder.path(), "upgrade"), (&folder.path().join("none"), "no snapshot")]
    {
        let error = Router::open(folder).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Snapshot && error.to_string().contains(cause),
            "{error}"
        );
    }
}

#[test]
fn errors_say_whose_fault_they_are() {
    let router = Router::open(published()).unwrap();
    assert_eq!(router.route(&query("Harbor")).unwrap().from_name, "Harbour");
    let mut misspelt = query("Market");
    misspelt.restrictions.avoid_stops.push("Harbor".to_owned());
    let error = router.route(&misspelt).unwrap_err();
    assert_eq!((error.kind(), &*error.candidates()[0].place), (ErrorKind::BadQuery, "Harbour"));
    for algorithm in [Algorithm::Exact, Algorithm::Classic, Algorithm::Fuzzy] {
        let mut hurried = query("Harbour");
        hurried.options.algorithm = algorithm;
        hurried.options.time_limit = Some(Duration::ZERO);
        assert_eq!(router.route(&hurried).unwrap_err().kind(), ErrorKind::TimeLimit);
    }
}

#[test]
fn stops_are_found_by_a_part_of_their_name() {
    let router = Router::open(published()).unwrap();
    let found = |text, limit| -> Vec<_> {
        router.find_stops(text, limit).into_iter().map(|stop| stop.place).collect()
    };
    assert_eq!(found("MAR", 5), ["Marsh", "Market"]);
    assert_eq!(found("mar", 1), ["Marsh"]);
    assert_eq!(found("bour", 5), ["Harbour"]);
    assert!(found(" ", 5).is_empty() && found("xyzzy", 5).is_empty() && found("mar", 0).is_empty());
    assert_eq!(router.find_stops("zoo", 1)[0].lines, ["red", "blue"]);
}
