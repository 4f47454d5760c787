//! `elbowroom simulate`: the files agree with each other, and with the network.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::common::{Agency, PIPELINE, assert_mentions, data};
use arrow::datatypes::TimestampMillisecondType;
use chrono::NaiveDateTime;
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

const DAY: &str = "2024-03-04";
/// With small buses there are enough of them for each fault to strike some.
const BUSY_DAY: &str = "--riders 3000 --bus-capacity 10 --days 1";

/// A row of an export, by the names of its columns.
type Row = BTreeMap<String, String>;

/// A row of `truth/faults.parquet`.
struct Episode {
    vehicle: String,
    kind: String,
    seconds: std::ops::RangeInclusive<i64>,
}

/// The same day in `sound/`, and with these faults in `faulty/`.
fn with_and_without(faults: &str, flags: &str) -> Agency {
    let agency = Agency::with_city(CITY, "");
    simulate(&agency, "sound", &format!("{BUSY_DAY} {flags}"));
    simulate(&agency, "faulty", &format!("{BUSY_DAY} --faults {faults}"));
    for file in ["truth/legs.parquet", "truth/loads.parquet", "vehicles.csv"] {
        let bytes = |folder: &str| fs::read(agency.path(folder).join(file)).unwrap();
        assert!(bytes("sound") == bytes("faulty"), "{file} has changed");
    }
    agency
}

/// The day's file in a folder such as `sound/taps`.
fn export(agency: &Agency, folder: &str) -> Vec<Row> {
    let open = |ending| fs::File::open(agency.path(&format!("{folder}/{DAY}.{ending}")));
    let file: Box<dyn std::io::Read> = match open("csv") {
        Ok(file) => Box::new(file),
        Err(_) => Box::new(flate2::read::GzDecoder::new(open("csv.gz").unwrap())),
    };
    csv::Reader::from_reader(file).deserialize().map(Result::unwrap).collect()
}

/// Each sound row, with what the faults made of it.
fn pairs(agency: &Agency, input: &str) -> Vec<(Row, Row)> {
    let sound = export(agency, &format!("sound/{input}"));
    let faulty = export(agency, &format!("faulty/{input}"));
    assert_eq!(sound.len(), faulty.len());
    sound.into_iter().zip(faulty).collect()
}

/// Each sound tap, with whether the faulty export lacks it.
fn taps_and_losses(agency: &Agency) -> Vec<(Row, bool)> {
    let kept = BTreeSet::from_iter(export(agency, "faulty/taps"));
    let judged = export(agency, "sound/taps").into_iter().map(|tap| {
        let is_lost = !kept.contains(&tap);
        (tap, is_lost)
    });
    judged.collect()
}

fn episodes(agency: &Agency) -> Vec<Episode> {
    let rows = truth(agency, "faulty/truth/faults.parquet");
    let vehicles = rows.text("vehicle_id").unwrap();
    let kinds = rows.text("kind").unwrap();
    let from = rows.numbers::<TimestampMillisecondType>("from_time").unwrap();
    let to = rows.numbers::<TimestampMillisecondType>("to_time").unwrap();
    let episodes = (0..rows.len()).map(|row| Episode {
        vehicle: vehicles.get(row).to_owned(),
        kind: kinds.get(row).to_owned(),
        seconds: from.value(row) / 1000..=to.value(row) / 1000,
    });
    episodes.collect()
}

fn seconds(row: &Row) -> i64 {
    NaiveDateTime::parse_from_str(&row["time"], "%F %T").unwrap().and_utc().timestamp()
}

fn is_struck(episodes: &[Episode], kind: &str, row: &Row) -> bool {
    let time = seconds(row);
    let mut then = episodes.iter().filter(|episode| episode.seconds.contains(&time));
    then.any(|episode| episode.kind == kind && episode.vehicle == row["vehicle_id"])
}

#[track_caller]
fn assert_share(cases: impl IntoIterator<Item = bool>, expected: std::ops::Range<f64>) {
    let cases = Vec::from_iter(cases);
    let share = cases.iter().filter(|&&case| case).count() as f64 / cases.len() as f64;
    assert!(expected.contains(&share), "{share} of {} is not in {expected:?}", cases.len());
}

#[test]
fn mixed_faults_change_just_the_taps_that_the_truth_says() {
    let agency = with_and_without("mixed", "");
    let episodes = episodes(&agency);
    let taps = pairs(&agency, "taps");
    let mut clock_errors = BTreeMap::new();
    for (sound, faulty) in &taps {
        let has = |kind| is_struck(&episodes, kind, sound);
        assert_eq!(faulty["line_id"] != sound["line_id"], has("wrong-line"));
        assert_eq!(faulty["stop_id"].is_empty(), has("lost-stop"));
        if has("stuck-stop") {
            assert!(["A", "M", "T"].contains(&&*faulty["stop_id"]));
        } else if !has("lost-stop") {
            assert_eq!(faulty["stop_id"], sound["stop_id"]);
        }
        let error = seconds(faulty) - seconds(sound);
        assert_eq!(error != 0, has("clocks"));
        assert!(matches!(error.abs(), 0 | 180..=1200 | 3600));
        assert_eq!(*clock_errors.entry(&sound["vehicle_id"]).or_insert(error), error);
    }
    for kind in ["wrong-line", "stuck-stop", "lost-stop", "clocks"] {
        assert_share(taps.iter().map(|(sound, _)| is_struck(&episodes, kind, sound)), 0.04..0.35);
    }
}

#[test]
fn a_fare_stage_is_four_stops_long() {
    let agency = with_and_without("fare-stages", "");
    for (sound, faulty) in pairs(&agency, "taps") {
        let [stop, named] = [&sound, &faulty].map(|tap| tap["stop_id"].as_bytes()[0]);
        assert!(b"AEIMQTP".contains(&named) && stop.abs_diff(named) < 4, "{sound:?} {faulty:?}");
    }
    let [episode] = &episodes(&agency)[..] else { panic!("one row for the day") };
    assert_eq!([&episode.kind, &episode.vehicle], ["fare-stages", ""]);
}

#[test]
fn a_dead_validator_loses_half_of_its_runs_taps() {
    let agency = with_and_without("dead-validator", "");
    let episodes = episodes(&agency);
    let (struck, spared): (Vec<_>, Vec<_>) = taps_and_losses(&agency)
        .into_iter()
        .partition(|(tap, _)| is_struck(&episodes, "dead-validator", tap));
    assert_share(struck.iter().map(|&(_, is_lost)| is_lost), 0.4..0.6);
    assert!(spared.iter().all(|(_, is_lost)| !is_lost));
}

#[test]
fn counters_see_the_riders_who_never_tap() {
    let agency = with_and_without("evasion", "");
    let taps = taps_and_losses(&agency);
    assert_share(taps.iter().map(|&(_, is_lost)| is_lost), 0.05..0.4);
    let evasion = |at_night: bool| {
        let taps = taps.iter().filter(|(tap, _)| (&tap["time"][11..] >= "19") == at_night);
        taps.clone().filter(|(_, is_lost)| *is_lost).count() as f64 / taps.count() as f64
    };
    assert!(evasion(true) > evasion(false) + 0.04);

    let counts = export(&agency, "faulty/counts");
    let counted: BTreeSet<_> = counts.iter().map(|count| &count["vehicle_id"]).collect();
    let is_counted = || taps.iter().map(|(tap, _)| counted.contains(&tap["vehicle_id"]));
    assert_share(is_counted(), 0.05..0.3);
    let riders = is_counted().filter(|&is_counted| is_counted).count() as f64;
    let totals = ["boardings", "alightings"].map(|column| {
        counts.iter().map(|count| count[column].parse::<f64>().unwrap()).sum::<f64>()
    });
    assert!(totals.iter().all(|total| (total / riders - 1.0).abs() < 0.05), "{totals:?} {riders}");
    assert_ne!(totals[0], totals[1], "noise");
    agency.ok(&["run", "faulty/pipeline.toml"]);
    let loads = truth(&agency, &format!("faulty/derived/current/loads/{DAY}.parquet"));
    let source = loads.text("source").unwrap();
    assert!((0..loads.len()).any(|row| source.get(row) == "taps+counts"));
}

#[test]
fn counters_overflow_and_die() {
    let agency = with_and_without("counter-overflow,dead-counter", "--faults evasion");
    let episodes = episodes(&agency);
    for (sound, faulty) in pairs(&agency, "counts") {
        let cells =
            ["boardings", "alightings"].map(|column| faulty[column].parse::<u32>().unwrap());
        if is_struck(&episodes, "dead-counter", &sound) {
            assert_eq!(cells, [0, 0]);
        } else if is_struck(&episodes, "counter-overflow", &sound) {
            assert!(cells.iter().any(|cell| (65_533..65_536).contains(cell)));
        } else {
            assert_eq!(faulty, sound);
        }
    }
    assert_eq!(BTreeSet::from_iter(episodes.iter().map(|episode| &episode.kind)).len(), 2);
}

#[test]
fn positions_jump_and_freeze_under_a_number_that_may_be_shared() {
    let agency = with_and_without("wild-positions,stale-positions,shared-number", "--positions");
    let episodes = episodes(&agency);
    let place = |row: &Row| elbowroom_model::LatLon {
        lat: row["lat"].parse().unwrap(),
        lon: row["lon"].parse().unwrap(),
    };
    let shared = episodes.iter().filter(|episode| episode.kind == "shared-number");
    let shared: BTreeSet<_> = shared.map(|episode| &episode.vehicle).collect();
    let positions = pairs(&agency, "positions");
    let mut last_fix = None;
    for (sound, faulty) in &positions {
        let has = |kind| is_struck(&episodes, kind, faulty);
        if shared.contains(&faulty["vehicle_id"]) {
            assert!(faulty["vehicle_id"] == sound["vehicle_id"] || has("shared-number"));
        } else if has("wild-positions") {
            assert!(has("stale-positions") || place(sound).metres_to(place(faulty)) > 1900.0);
        } else if has("stale-positions") {
            assert!(last_fix.is_none_or(|last| last == place(faulty)));
        } else {
            assert_eq!(faulty, sound);
        }
        last_fix = (!has("wild-positions")).then(|| place(faulty));
    }
    assert_eq!(BTreeSet::from_iter(episodes.iter().map(|episode| &episode.kind)).len(), 3);
    let mut users_of: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (sound, faulty) in pairs(&agency, "taps") {
        users_of
            .entry(faulty["vehicle_id"].clone())
            .or_default()
            .insert(sound["vehicle_id"].clone());
    }
    users_of.retain(|_, users| users.len() > 1);
    assert_eq!(BTreeSet::from_iter(users_of.keys()), shared);
}

#[test]
fn an_export_may_lack_columns() {
    let agency = Agency::with_city(CITY, "");
    for (faults, header) in [
        ("no-line,no-stop", "tap_id,card_id,time,vehicle_id\n"),
        ("no-card,no-vehicle", "tap_id,time,line_id,stop_id\n"),
    ] {
        simulate(&agency, "sim", &format!("--riders 50 --days 1 --faults {faults}"));
        assert!(agency.read(&format!("sim/taps/{DAY}.csv")).starts_with(header));
    }
}

#[test]
fn a_fault_strikes_the_same_runs_whatever_else_is_simulated() {
    let agency = Agency::with_city(CITY, "");
    let wrong_lines = |flags: &str| {
        simulate(&agency, "faulty", flags);
        let mut episodes = episodes(&agency);
        let first_day = episodes[0].seconds.start() + 22 * 3600;
        episodes
            .retain(|episode| episode.kind == "wrong-line" && *episode.seconds.start() < first_day);
        Vec::from_iter(episodes.into_iter().map(|episode| (episode.vehicle, episode.seconds)))
    };
    let among_others = wrong_lines("--riders 300 --days 2 --faults evasion,mixed");
    assert_eq!(wrong_lines("--riders 300 --days 1 --faults wrong-line"), among_others);
    assert_ne!(wrong_lines("--riders 300 --days 1 --faults wrong-line --seed 2"), among_others);
}

#[test]
fn no_fault_outlives_its_simulation() {
    let agency = Agency::with_city(CITY, "");
    simulate(&agency, "sim", "--riders 50 --days 1 --faults evasion");
    assert_mentions(&agency.read("sim/pipeline.toml"), &["[counts]"]);
    simulate(&agency, "sim", "--riders 50 --days 1");
    assert!(!agency.path("sim/truth/faults.parquet").exists());
    assert!(!agency.path(&format!("sim/counts/{DAY}.csv")).exists());
}

#[test]
fn unknown_and_hopeless_faults_are_refused() {
    let agency = Agency::with_city(CITY, "");
    for (faults, hint) in [("clocks,rain", "dead-counter"), ("no-stop,no-vehicle", "leave one out")]
    {
        let output =
            agency.exits_with(2, &["simulate", PIPELINE, "--to", "sim", "--faults", faults]);
        assert_mentions(&String::from_utf8_lossy(&output.stderr), &[hint]);
    }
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
    let times = loads.numbers::<TimestampMillisecondType>("departure_time").unwrap();
    let vehicle = loads.text("vehicle_id").unwrap();
    let mut latest = BTreeMap::new();
    for row in 0..loads.len() {
        assert!(latest.insert(vehicle.get(row), times.value(row)) < Some(times.value(row)));
    }
    let runs = loads.longs("run").unwrap().value(loads.len() - 1) as usize;
    assert!(runs > 5 * latest.len(), "{runs} runs by {} vehicles", latest.len());
}
