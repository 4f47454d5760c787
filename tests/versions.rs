//! Versions of a feed: each day takes the one that serves it.

use std::fs;

use elbowroom_store::{Manifest, Snapshot, tables};

use crate::common::feed::write_feed;
use crate::common::{Agency, PIPELINE, assert_mentions, files_under};

const RUN: [&str; 2] = ["run", PIPELINE];
const TRIPS: &str = "SELECT trip_id FROM runs ORDER BY service_date";

fn agency(gtfs: &str) -> Agency {
    let agency = Agency::new();
    let settings = "[taps]\nfiles = 'raw/*.csv'\n[profile]\nbands = ['03:00']\n";
    agency.write(PIPELINE, format!("output = 'out'\n[network]\ngtfs = {gtfs}\n{settings}"));
    agency
}

/// A feed with one daily trip at 08:00, from one `MMDD` of 2024 to another.
fn write_version(agency: &Agency, folder: &str, trip: &str, [first, last]: [&str; 2]) {
    write_feed(agency, folder, &format!("red/{trip}: A 08:00, B 08:10, D 08:20"));
    let name = format!("{folder}/calendar.txt");
    let dates = format!("2024{first},2024{last}");
    agency.write(&name, agency.read(&name).replace("20240101,20241231", &dates));
}

fn write_day(agency: &Agency, day: u32) -> &Agency {
    let rows = format!(
        "time,line_id,vehicle_id,stop_id,riders\n2024-06-{day:02} 08:00:05,red,bus,A,{day}\n"
    );
    agency.write(&format!("raw/{day}.csv"), rows)
}

fn manifest(agency: &Agency) -> Manifest {
    Snapshot::open(&agency.path("out")).unwrap().manifest().clone()
}

#[test]
fn versions_loaded_at_once_give_what_they_give_night_by_night() {
    // The third is a corrected issue of the second, and comes after a day has run on that.
    let versions = [
        ("feeds/spring", "s", ["0501", "1231"]),
        ("feeds/summer-1", "wrong", ["0604", "0831"]),
        ("feeds/summer-2", "mended", ["0604", "0831"]),
    ];
    let (at_once, nightly) = (agency("'feeds'"), agency("['feeds/*']"));
    fs::create_dir_all(nightly.path("feeds/notes")).unwrap();
    for ((folder, trip, dates), day) in versions.into_iter().zip(3..) {
        for agency in [&at_once, &nightly] {
            write_version(write_day(agency, day), folder, trip, dates);
        }
        nightly.run();
    }
    assert_mentions(&at_once.warnings(&RUN), &["summer-1: it serves no date"]);
    assert_eq!(at_once.sql(TRIPS), ["s", "mended", "mended"]);
    let tables = |agency: &Agency| {
        let Manifest { mut files, rules, networks, .. } = manifest(agency);
        files.retain(|name, _| !name.starts_with("state/") || name.starts_with("state/networks/"));
        (files, rules, networks)
    };
    assert_eq!(tables(&at_once), tables(&nightly));
    let served = nightly.sql(
        "SELECT feed_version, first_date, last_date FROM feed_versions ORDER BY 2 NULLS FIRST",
    );
    assert_eq!(
        served,
        ["spring,,2024-06-03", "summer-2,2024-06-04,2024-08-31", "spring,2024-09-01,"]
    );
}

#[test]
fn a_version_is_read_once_and_serves_on_after_it_is_archived() {
    let agency = agency("'feeds/*'");
    write_version(&agency, "feeds/2024-05-01", "old", ["0101", "1231"]);
    write_version(&agency, "feeds/2024-06-05", "new", ["0101", "1231"]);
    assert_mentions(&write_day(&agency, 3).warnings(&RUN), &["Reading 2024-06-05"]);
    fs::remove_dir_all(agency.path("feeds/2024-05-01")).unwrap();
    let said = write_day(write_day(&agency, 4), 5).warnings(&RUN);
    assert!(!said.contains("Reading 2024") && !said.contains("2024-06-03"), "{said}");
    assert_eq!(agency.sql(TRIPS), ["old", "old", "new"]);
    assert_mentions(&agency.run(), &["nothing new"]);
}

#[test]
fn a_feed_that_comes_early_is_kept_for_its_dates_while_the_replaced_one_is_published() {
    let agency = agency("'gtfs'");
    write_version(&agency, "gtfs", "old", ["0501", "0616"]);
    write_day(&agency, 10).run();
    write_version(&agency, "gtfs", "new", ["0617", "0831"]);
    agency
        .write("gtfs/calendar_dates.txt", "service_id,date,exception_type\ndaily,20240101,1\n")
        .write("gtfs/feed_info.txt", "feed_version,feed_end_date\nsummer,20240731\n");
    let said = write_day(&agency, 11).warnings(&RUN);
    assert_mentions(
        &said,
        &["starts on 2024-06-17", "trips from 2024-01-01", "ended on 2024-07-31"],
    );
    assert_eq!(agency.sql(TRIPS), ["old", "old"]);

    let snapshot = Snapshot::open(&agency.path("out")).unwrap();
    let on = |date: &str| snapshot.manifest().network_on(date.parse().unwrap()).unwrap();
    let trip = |root: &str| {
        let network = tables::read_network(&snapshot, root).unwrap();
        tables::read_timetable(&snapshot, root, &network).unwrap().unwrap().trips[0].id.clone()
    };
    let (before, after) = (on("2024-06-16"), on("2024-06-17"));
    assert_eq!(["", &before.root, &after.root].map(trip), ["old", "old", "new"]);
    assert!(before.is_published && !after.is_published);
    let summer = &after.feeds[0];
    assert_eq!((summer.label.as_str(), summer.info.end), ("summer", "2024-07-31".parse().ok()));

    write_day(&agency, 16).run();
    assert_eq!(agency.sql("SELECT trip_id FROM trips"), ["new"]);
}

#[test]
fn each_named_feed_has_its_own_versions_which_are_made_again_after_damage() {
    let agency = agency("{ bus = ['bus/a', 'bus/b'], rail = 'rail' }");
    write_version(&agency, "bus/a", "a", ["0501", "0603"]);
    write_version(&agency, "bus/b", "b", ["0604", "0831"]);
    write_feed(&agency, "rail", "U/u: G 08:00, H 08:10");
    agency.write(PIPELINE, agency.read(PIPELINE).replace("[taps]", "[taps]\nfeed = 'bus'"));
    write_day(write_day(&agency, 3), 4).run();
    assert_eq!(agency.sql(TRIPS), ["bus:a", "bus:b"]);
    let before = manifest(&agency).files;
    let stored = files_under(&agency.path("out/current/state/networks"));
    for file in stored.iter().filter(|file| file.ends_with("stops.parquet")) {
        agency.flip_bit(file.to_str().unwrap());
    }
    assert_mentions(&agency.run(), &["inferred: no day"]);
    assert!(manifest(&agency).files.keys().eq(before.keys()));
}

#[test]
fn a_full_run_does_not_silently_give_up_an_archived_version() {
    let agency = agency("['feeds/*']");
    write_version(&agency, "feeds/a", "a", ["0501", "0603"]);
    write_version(&agency, "feeds/b", "b", ["0604", "0831"]);
    write_day(&agency, 3).run();
    fs::remove_dir_all(agency.path("feeds/a")).unwrap();
    assert_mentions(&agency.fails(&["run", PIPELINE, "--full"]), &["2024-06-03", "--drop-missing"]);
    fs::remove_dir_all(agency.path("feeds/b")).unwrap();
    assert_mentions(&agency.fails(&RUN), &["feeds/*", "no GTFS zip or folder matches"]);
}
