//! The planner's figures against the truth, with simulated riders on the Cairns network.
//!
//! The figures are those of docs/figures.md; `--nocapture` prints them.

mod timetables;

use std::collections::BTreeMap;

use arrow::datatypes::{TimestampMicrosecondType, TimestampMillisecondType};
use calamine::Data;

use crate::accuracy::simulated_cairns;
use crate::common::results::{parquet, sheet};
use crate::common::server::Server;
use crate::common::{PIPELINE, assert_mentions, data};
use crate::planner::ask;

struct TrueRun {
    date: String,
    line_id: String,
    vehicle_id: String,
    stop_ids: Vec<String>,
    /// In seconds since 1970, on the local clock.
    start: i64,
    peak_load: f64,
}

/// In order of their starts.
fn true_runs(file: impl AsRef<std::path::Path>) -> Vec<TrueRun> {
    let rows = parquet(file);
    let [line, vehicle, stop] =
        ["line_id", "vehicle_id", "stop_id"].map(|name| rows.text(name).unwrap());
    let [run, load] = ["run", "load"].map(|name| rows.longs(name).unwrap());
    let seconds: Vec<i64> = match rows.numbers::<TimestampMillisecondType>("departure_time") {
        Ok(times) => times.values().iter().map(|time| time / 1000).collect(),
        Err(_) => {
            let times = rows.numbers::<TimestampMicrosecondType>("departure_time").unwrap();
            times.values().iter().map(|time| time / 1_000_000).collect()
        }
    };
    let mut runs = BTreeMap::new();
    for (row, date) in rows.dates("service_date").unwrap().into_iter().enumerate() {
        let run = runs.entry((date, run.value(row))).or_insert_with(|| TrueRun {
            date: date.to_string(),
            line_id: line.get(row).to_owned(),
            vehicle_id: vehicle.get(row).to_owned(),
            stop_ids: Vec::new(),
            start: seconds[row],
            peak_load: 0.0,
        });
        run.stop_ids.push(stop.get(row).to_owned());
        run.peak_load = run.peak_load.max(load.value(row) as f64);
    }
    let mut runs = Vec::from_iter(runs.into_values());
    runs.sort_by_key(|run| run.start);
    runs
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn the_fullest_trips_of_cairns_are_found_and_nobody_moves_on_the_same_feed() {
    let agency = simulated_cairns();
    agency.run();
    let answer = ask(&Server::start(&agency, &[]), "overloads");
    let finding = answer["findings"][0].as_str().unwrap();
    assert_mentions(finding, &["line 111's 07:25", "175% of capacity", "8 of 8 weekdays"]);
    agency.ok(&["export", PIPELINE, "--format", "report", "--to", "report.html"]);
    assert_mentions(&agency.read("report.html"), &[finding]);
    agency.ok(&["export", PIPELINE, "--format", "xlsx", "--to", "all.xlsx"]);
    assert!(
        sheet(agency.path("all.xlsx"), "Findings").contains(&vec![Data::String(finding.into())])
    );

    let truth = true_runs(data("cairns-simulated/truth/loads.parquet"));
    let fullest = "SELECT trip_id, peak_load FROM trip_loads WHERE day_type = 'weekday' ORDER BY load_factor DESC LIMIT 20";
    let error = |trip: &String| {
        let (id, peak_load) = trip.split_once(',').unwrap();
        let runs = agency.sql(&format!(
            "SELECT vehicle_id, to_unixtime(start_time) FROM runs WHERE trip_id = '{id}' AND day_type = 'weekday'"
        ));
        let true_peak = |run: &String| {
            let (vehicle, start) = run.split_once(',').unwrap();
            let own = truth.iter().filter(|run| run.vehicle_id == vehicle);
            own.min_by_key(|run| run.start.abs_diff(start.parse().unwrap())).unwrap().peak_load
        };
        let true_mean = runs.iter().map(true_peak).sum::<f64>() / runs.len() as f64;
        (peak_load.parse::<f64>().unwrap() / true_mean - 1.0).abs()
    };
    let errors = Vec::from_iter(agency.sql(fullest).iter().map(error));
    let worst = errors.iter().copied().fold(0.0, f64::max);
    println!(
        "The 20 fullest trips: mean error {:.3}, worst {worst:.3}",
        errors.iter().sum::<f64>() / 20.0
    );
    assert!(errors.len() == 20 && worst <= 0.1);

    let feed = data("gtfs/cairns.zip");
    let findings =
        agency.ok(&["scenario", PIPELINE, "--gtfs", &feed, "--date", "2014-08-13", "--to", "same"]);
    assert_mentions(&findings, &["no trip differs", "on other trips: 0 of", "no way left: 0."]);
}
