//! `elbowroom simulate`: the files agree with each other, and with the network.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::common::{Agency, PIPELINE, assert_mentions, data};
use elbowroom_store::tables::{RowGroups, Rows};

/// Two lines that share the stop M, each in both directions.
const CITY: &str = "red: A B C D E F G H I J K L M\nred: M L K J I H G F E D C B A\n\
                    blue: M N O P Q R S T\nblue: T S R Q P O N M";

fn simulate(agency: &Agency, folder: &str, flags: &str) -> String {
    let flags = flags.split_whitespace();
    agency.ok(&["simulate", PIPELINE, "--to", folder].into_iter().chain(flags).collect::<Vec<_>>())
}

/// The rows of a day's taps, as `tap_id, card_id, time, line_id, vehicle_id, stop_id`.
fn taps(agency: &Agency, file: &str) -> Vec<Vec<String>> {
    let text = agency.read(file);
    text.lines().skip(1).map(|row| row.split(',').map(str::to_owned).collect()).collect()
}

fn truth(agency: &Agency, file: &str) -> Rows {
    let groups = RowGroups::new(fs::read(agency.path(file)).unwrap().into(), file.into()).unwrap();
    groups.rows(groups.all(), &[]).unwrap()
}

#[test]
fn the_true_loads_are_the_true_rides() {
    let agency = Agency::with_city(CITY, "");
    simulate(&agency, "sim", "--taps 5000 --days 1 --start 2024-05-06");
    let legs = truth(&agency, "sim/truth/legs.parquet");
    let loads = truth(&agency, "sim/truth/loads.parquet");
    assert!((5000..5030).contains(&legs.len()), "{}", legs.len());
    let rows = taps(&agency, "sim/taps/2024-05-06.csv");
    let vehicle_of: BTreeMap<_, _> = rows.iter().map(|tap| (&*tap[0], &*tap[4])).collect();
    assert_eq!(vehicle_of.len(), legs.len());
    // Stops are letters in a row, so a ride has as many hops as its letters are apart.
    let [id, board, alight] =
        ["tap_id", "board_stop_id", "alight_stop_id"].map(|name| legs.text(name).unwrap());
    let mut hops: BTreeMap<&str, i64> = BTreeMap::new();
    for row in 0..legs.len() {
        let ridden = board.get(row).as_bytes()[0].abs_diff(alight.get(row).as_bytes()[0]);
        assert!(ridden > 0);
        *hops.entry(vehicle_of[id.get(row)]).or_default() += i64::from(ridden);
    }
    let vehicle = loads.text("vehicle_id").unwrap();
    let load = loads.longs("load").unwrap();
    for row in 0..loads.len() {
        *hops.entry(vehicle.get(row)).or_default() -= load.value(row);
    }
    assert!(hops.values().all(|&unexplained| unexplained == 0), "{hops:?}");
    let listed = agency.read("sim/vehicles.csv");
    assert!(hops.keys().all(|vehicle| listed.contains(&format!("\n{vehicle},"))));
}

#[test]
fn a_day_has_peaks_transfers_and_the_faults_of_a_real_export() {
    let agency = Agency::with_city(CITY, "");
    simulate(&agency, "sim", "--riders 4000 --days 3 --start 2024-05-03");
    let [friday, sunday] =
        ["03", "05"].map(|day| taps(&agency, &format!("sim/taps/2024-05-{day}.csv")));
    assert!(3 * sunday.len() < 2 * friday.len());
    let in_hour = |hour: &str| friday.iter().filter(|tap| &tap[2][11..13] == hour).count();
    assert!(in_hour("07") > 2 * in_hour("11") && in_hour("17") > 2 * in_hour("11"));
    let distinct: BTreeSet<_> = friday.iter().collect();
    assert!(distinct.len() < friday.len(), "double uploads");
    let mut by_card: BTreeMap<&str, Vec<&Vec<String>>> = BTreeMap::new();
    distinct.iter().for_each(|tap| by_card.entry(&tap[1]).or_default().push(tap));
    assert!(by_card.remove("").unwrap().len() > 100, "cash");
    let pairs = || by_card.values().flat_map(|taps| taps.windows(2));
    let soon = |pair: &[&Vec<String>], digits| pair[0][2][..digits] == pair[1][2][..digits];
    assert!(pairs().any(|pair| soon(pair, 16) && pair[0][4] == pair[1][4]), "companions");
    assert!(pairs().any(|pair| soon(pair, 13) && pair[0][3] != pair[1][3]), "transfers");
    assert!(by_card.values().any(|taps| taps.len() == 1), "broken chains");
    let legs = truth(&agency, "sim/truth/legs.parquet");
    let board = legs.text("board_stop_id").unwrap();
    assert!(distinct.iter().enumerate().any(|(row, tap)| tap[5] != board.get(row)), "late taps");
}

#[test]
fn the_seed_alone_decides_the_files() {
    let agency = Agency::with_city(CITY, "");
    let day = |threads: &str, seed: &str, days: &str| {
        let flags = ["--to", "sim", "--riders", "500", "--seed", seed, "--days", days];
        let mut command = agency.command(&["simulate", PIPELINE]);
        assert!(
            command
                .args(flags)
                .env("RAYON_NUM_THREADS", threads)
                .output()
                .unwrap()
                .status
                .success()
        );
        agency.read("sim/taps/2024-03-04.csv")
    };
    assert_eq!(day("1", "7", "1"), day("3", "7", "4"));
    assert_ne!(day("1", "7", "1"), day("1", "8", "1"));
}

#[test]
fn the_folder_is_ready_to_run_and_keeps_the_citys_settings() {
    let agency = Agency::with_city(CITY, "[profile]\nbands = ['03:00', '12:00']\n");
    assert_mentions(
        &simulate(&agency, "my sim", "--riders 300 --days 2 --positions"),
        &["run 'my sim/"],
    );
    assert_mentions(&agency.read("my sim/SIMULATED.txt"), &["Simulated"]);
    agency.ok(&["run", "my sim/pipeline.toml"]);
    let ask = |query| agency.json(&["sql", "my sim/pipeline.toml", query])[0]["n"].clone();
    assert_eq!(
        ask("SELECT count(*) AS n FROM legs"),
        truth(&agency, "my sim/truth/legs.parquet").len()
    );
    assert_eq!(ask("SELECT count(DISTINCT band) AS n FROM profiles"), 2);
}

#[test]
fn it_replaces_its_own_files_and_no_others() {
    let agency = Agency::with_city(CITY, "");
    assert_mentions(&agency.fails(&["simulate", PIPELINE, "--to", "network"]), &["new or empty"]);
    assert_eq!(fs::read_dir(agency.path("network")).unwrap().count(), 2);
    simulate(&agency, "sim", "--riders 50 --days 2 --positions");
    agency.write("sim/taps/notes.txt", "mine");
    simulate(&agency, "sim", "--riders 50 --days 1");
    assert!(!agency.path("sim/taps/2024-03-05.csv").exists());
    assert!(!agency.path("sim/positions/2024-03-04.csv.gz").exists());
    assert_eq!(agency.read("sim/taps/notes.txt"), "mine");
}

#[test]
fn impossible_requests_are_refused() {
    let agency = Agency::with_city(CITY, "");
    for flags in
        [["--riders", "0"], ["--taps", "999999999"], ["--days", "0"], ["--start", "24-5-6"]]
    {
        agency.exits_with(2, &[["simulate", PIPELINE, "--to", "sim"].as_slice(), &flags].concat());
    }
    assert!(!agency.path("sim").exists());
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn vehicles_of_a_real_timetable_are_in_one_place_at_a_time() {
    let agency = Agency::new();
    agency.write(
        PIPELINE,
        format!("output = 'out'\n[network]\ngtfs = '{}'\n", data("gtfs/cairns.zip")),
    );
    let error = agency.fails(&["simulate", PIPELINE, "--to", "sim", "--start", "2030-01-01"]);
    assert_mentions(&error, &["covers 2014-05-26 to 2014-12-28"]);
    simulate(&agency, "sim", "--days 1");
    let loads = truth(&agency, "sim/truth/loads.parquet");
    let times =
        loads.numbers::<arrow::datatypes::TimestampMillisecondType>("departure_time").unwrap();
    let vehicle = loads.text("vehicle_id").unwrap();
    let mut latest = BTreeMap::new();
    for row in 0..loads.len() {
        assert!(latest.insert(vehicle.get(row), times.value(row)) < Some(times.value(row)));
    }
    let runs = loads.longs("run").unwrap().value(loads.len() - 1) as usize;
    assert!(runs > 5 * latest.len(), "{runs} runs by {} vehicles", latest.len());
}
