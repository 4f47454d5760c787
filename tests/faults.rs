//! Devices that lie, in a simulated city: what `run` finds, says and makes of them.

use std::fs;

use crate::common::taps::{HEADER, city, file, random_day};
use crate::common::{Agency, PIPELINE, assert_mentions};

/// Two simulated days of the demo's network, as the agency's own pipeline.
fn simulated(flags: &str) -> Agency {
    let agency = Agency::new();
    let [first, last] = ["2024-05-06", "2029-05-06"].map(|date| date.parse().unwrap());
    elbowroom_sim::write_city(&agency.path("demo/gtfs"), first, last).unwrap();
    agency.write("demo/pipeline.toml", "output = 'out'\n[network]\ngtfs = 'gtfs'\n");
    let start = ["simulate", "demo/pipeline.toml", "--to", "sim", "--taps", "20000", "--days", "2"];
    agency.ok(&start.into_iter().chain(flags.split_whitespace()).collect::<Vec<_>>());
    for entry in fs::read_dir(agency.path("sim")).unwrap().map(Result::unwrap) {
        fs::rename(entry.path(), agency.path("").join(entry.file_name())).unwrap();
    }
    agency
}

fn figure(agency: &Agency, name: &str) -> f64 {
    agency.json(&["evaluate", PIPELINE, "--truth", "truth"])[name].as_f64().unwrap()
}

fn results(agency: &Agency) -> Vec<String> {
    let legs = "SELECT * EXCLUDE (card) FROM legs ORDER BY service_date, tap_id";
    let loads = "SELECT * FROM loads ORDER BY run_id, position";
    [legs, loads, "SELECT * FROM faults ORDER BY 1, 2, 3, 4"]
        .map(|query| agency.sql(query))
        .concat()
}

#[test]
fn sound_devices_get_next_to_no_fault() {
    let agency = simulated("--positions");
    agency.run();
    let vehicle_days = |table| {
        agency.number(&format!(
            "SELECT count(*) FROM (SELECT DISTINCT service_date, vehicle_id FROM {table})"
        ))
    };
    assert!(vehicle_days("faults") < 0.01 * vehicle_days("legs"));
}

#[test]
fn an_ordinary_agencys_faults_are_repaired_and_named() {
    let agency = simulated("--faults mixed");
    let warnings = agency.warnings(&["run", PIPELINE]);
    assert!(figure(&agency, "boarding") > 0.9);
    agency.ok(&["export", PIPELINE, "--format", "report", "--to", "report.html"]);
    for kind in ["wrong_line", "stuck_stop", "lost_stop", "wrong_clock"] {
        let worst = format!(
            "SELECT vehicle_id FROM faults WHERE kind = '{kind}' GROUP BY 1 \
             ORDER BY count(DISTINCT service_date) DESC, sum(rows) DESC LIMIT 1"
        );
        let vehicle = &agency.sql(&worst)[0];
        for text in [&warnings, &agency.ok(&["status", PIPELINE]), &agency.read("report.html")] {
            assert!(
                text.lines().any(|line| line.contains(kind) && line.contains(vehicle)),
                "{kind}: {text}"
            );
        }
    }
}

#[test]
fn stages_and_missing_stops_are_the_exports_faults() {
    for (faults, kind) in [("fare-stages", "fare_stages"), ("no-stop", "no_place")] {
        let agency = simulated(&format!("--faults {faults}"));
        agency.run();
        let found = format!(
            "SELECT count(DISTINCT service_date) FROM faults WHERE kind = '{kind}' AND vehicle_id IS NULL"
        );
        assert_eq!(agency.number(&found), 2.0);
        let boarding = figure(&agency, "boarding");
        assert!(boarding > 0.7, "{faults}: {boarding}");
    }
}

#[test]
fn repairs_depend_on_the_rows_alone() {
    let agency = simulated("--faults mixed,evasion,wild-positions,shared-number");
    agency.ok(&["run", PIPELINE, "--threads", "1"]);
    let once = results(&agency);
    fs::remove_dir_all(agency.path("derived")).unwrap();
    fs::remove_file(agency.path("derived.key")).unwrap();
    // The first day now comes late, and twice.
    let first = fs::read_dir(agency.path("taps"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .min()
        .unwrap();
    fs::rename(&first, agency.path("late.csv")).unwrap();
    agency.run();
    for name in [first, agency.path("taps/again.csv")] {
        fs::copy(agency.path("late.csv"), name).unwrap();
    }
    assert_mentions(
        &agency.ok(&["run", PIPELINE, "--threads", "5", "--memory-limit", "1MB"]),
        &["Spilled"],
    );
    let again = results(&agency);
    assert!(once == again, "{:?}", once.iter().zip(&again).find(|rows| rows.0 != rows.1));
}

#[test]
fn a_night_with_no_cards_is_said_to_be_so() {
    let agency = city("");
    agency.write("raw/04.csv", file(&random_day(4, 50)).replacen("card_id", "other", 1));
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["2024-03-04: no_cards"]);
}

#[test]
fn a_sample_of_cards_is_said_to_be_so() {
    let taps = (0..40)
        .map(|bus| format!("{bus},card{bus},2024-03-04 {:02}:10:07,red,bus{bus},A\n", 6 + bus / 3));
    let agency = city("");
    agency.write("raw/04.csv", HEADER.to_owned() + &String::from_iter(taps));
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["card_sample"]);
}

#[test]
fn counts_teach_the_next_days_but_a_bad_one_teaches_none() {
    let agency = city("[counts]\nfiles = 'counts.csv'\n");
    for day in [4, 5] {
        let taps = (0..10).map(|card| {
            format!("{day}{card},card{card},2024-03-0{day} 08:00:1{card},red,bus1,A\n")
        });
        agency.write(&format!("raw/{day}.csv"), HEADER.to_owned() + &String::from_iter(taps));
    }
    let second_day = "SELECT max(load) FROM loads WHERE service_date = '2024-03-05'";
    for (riders, load) in [(15, 15.0), (20, 20.0), (65_535, 10.0), (0, 10.0)] {
        let rows =
            [format!("08:00:20,red,bus1,A,{riders},0"), format!("08:05:00,red,bus1,D,0,{riders}")];
        let rows = rows.map(|row| format!("2024-03-04 {row}\n")).concat();
        agency
            .write(
                "counts.csv",
                format!("time,line_id,vehicle_id,stop_id,boardings,alightings\n{rows}"),
            )
            .run();
        assert_eq!(agency.number(second_day), load, "{riders} counted");
    }
}
