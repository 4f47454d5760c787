//! `forecast`, and the same forecast in `plan` and `evaluate`.

use serde_json::{Value, json};

use crate::common::feed::{SETTINGS, arguments, feed, packed_and_roomy, write_feed};
use crate::common::{Agency, PIPELINE, assert_mentions};

const TAPS: &str = "[taps]\nfiles = 'raw/*.csv'\n";
const HEADER: &str = "time,line_id,vehicle_id,stop_id,alight_stop_id,riders\n";

fn forecast(agency: &Agency, date: &str, filters: &[&str]) -> Value {
    agency.json(&[&["forecast", PIPELINE, "--date", date], filters].concat())
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() / expected - 1.0).abs() < 0.05, "{found}, not {expected}");
}

#[test]
fn a_date_has_a_row_for_each_stop_of_each_trip_in_every_format() {
    let agency = packed_and_roomy("");
    let monday = ["forecast", PIPELINE, "--date", "2024-05-13"];
    let csv = agency.ok(&[&monday[..], &["--format", "csv"]].concat());
    let lines = Vec::from_iter(csv.lines());
    let rows = agency.json(&monday);
    let columns = Vec::from_iter(rows[0].as_object().unwrap().keys().map(String::as_str));
    assert_eq!((lines.len(), lines[0]), (7, columns.join(",").as_str()));
    assert_eq!(
        lines[3],
        "packed,red,2,D,2024-05-13T08:30:00+02:00,0.0,0.0,0.0,1.0,0.0,observed,0.0"
    );
    assert_eq!(rows[3]["departure_time"], "2024-05-13T08:19:00+02:00");
    assert_near(&rows[0]["load"], 90.0);
    assert_near(&rows[3]["load"], 9.0);
    assert_mentions(&agency.ok(&monday), &["Monday 2024-05-13", "2 trips", "08:12"]);

    assert_eq!(
        forecast(&agency, "2024-05-13", &["--trip", "roomy", "--stop", "Stop B"]),
        json!([rows[4]])
    );
    assert_eq!(forecast(&agency, "2024-05-13", &["--line", "red"]), rows);
    assert_mentions(&agency.fails(&[&monday[..], &["--line", "pink"]].concat()), &["pink"]);
    assert_mentions(
        &agency.fails(&["forecast", PIPELINE, "--date", "2025-01-01"]),
        &["2024-12-31"],
    );
}

#[test]
fn plan_has_the_dates_own_load_and_chances() {
    let agency = feed("red/r: A 08:00, B 08:10, D 08:20");
    // Two weeks from Monday 6 May, with more riders on Fridays. Most get on at B.
    let days = (6..=10).chain(13..=17).map(|day| {
        let [first, second] = if day % 7 == 3 { [17, 68] } else { [10, 40] };
        format!(
            "2024-05-{day:02} 08:00,red,1,A,D,{first}\n2024-05-{day:02} 08:10,red,1,B,D,{second}\n"
        )
    });
    agency.write("raw/taps.csv", HEADER.to_owned() + &String::from_iter(days));
    agency.write(PIPELINE, format!("{SETTINGS}{TAPS}")).run();
    for (date, load) in [("2024-05-23", 50.0), ("2024-05-24", 85.0)] {
        let rows = forecast(&agency, date, &[]);
        let answer = agency.json(&arguments(&format!("A D {date}T07:55")));
        let ride = &answer["journeys"][0]["legs"][0];
        assert_near(&rows[1]["load"], load);
        assert_near(&ride["density"], rows[1]["load"].as_f64().unwrap() / 90.0);
        assert_eq!(ride["seat_chance"], rows[0]["seat_chance"]);
        assert_eq!(ride["full_chance"], rows[1]["full_chance"]);
    }
    let friday = arguments("A D 2024-05-24T07:55");
    assert_mentions(&agency.ok(&friday), &["% chance of a seat", "% chance of a full vehicle"]);
    let csv = agency.ok(&[&friday[..], &["--format", "csv"]].concat());
    assert_mentions(&csv, &[",seat_chance,", "0,0,ride,A,D,2024-05-24T08:00:00+02:00,"]);

    let days = &agency.json(&["evaluate", PIPELINE, "--days", "3"])["forecast_days"];
    assert_eq!([&days["days"], &days["departures"]], [3, 6]);
    assert_eq!(days["first_date"], "2024-05-15");
}

#[test]
fn the_vehicles_file_gives_the_seats() {
    let agency = feed("red/r: A 08:00, B 08:10");
    let days = (6..=10).map(|day| format!("2024-05-{day:02} 08:00:05,red,1,A,B,35\n"));
    agency.write("raw/taps.csv", HEADER.to_owned() + &String::from_iter(days));
    agency.write(PIPELINE, format!("{SETTINGS}{TAPS}[vehicles]\nfile = 'vehicles.csv'\n"));
    agency.write("vehicles.csv", "vehicle_id,capacity,seats\n1,100,120\n");
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["vehicles.csv", "row 2", "120 seats"]);
    agency.write("vehicles.csv", "vehicle_id,capacity,seats\n1,100,20\n2,100,\n").run();
    assert!(forecast(&agency, "2024-05-13", &[])[0]["seat_chance"].as_f64().unwrap() < 0.1);
}

#[test]
fn a_break_that_only_the_feeds_show_is_told_from_the_term_that_a_new_feed_brings_back() {
    let agency =
        feed("red/school: A 07:40, B 07:50 | service=work\nred/r: A 08:30, B 08:40 | service=work");
    let settings = format!("{SETTINGS}{TAPS}[profile]\nbands = ['03:00']\n");
    let term = (6..=10).map(|day| {
        format!("2024-05-{day:02} 07:40,red,1,A,B,80\n2024-05-{day:02} 08:30,red,2,A,B,60\n")
    });
    agency
        .write("raw/term.csv", HEADER.to_owned() + &String::from_iter(term))
        .write(PIPELINE, settings)
        .run();
    write_feed(&agency, "gtfs", "red/b: A 08:30, B 08:40 | service=work");
    let in_break = (17..=21).map(|day| format!("2024-06-{day:02} 08:30,red,2,A,B,40\n"));
    agency.write("raw/break.csv", HEADER.to_owned() + &String::from_iter(in_break)).run();
    assert_near(&forecast(&agency, "2024-06-24", &[])[0]["load"], 40.0);
    write_feed(
        &agency,
        "gtfs",
        "red/t1: A 07:40, B 07:50 | service=work\nred/t2: A 08:30, B 08:40 | service=work",
    );
    agency.run();
    let rows = forecast(&agency, "2024-06-24", &["--stop", "A"]);
    assert_near(&rows[0]["load"], 80.0);
    assert_near(&rows[1]["load"], 60.0);
}

#[test]
fn without_loads_there_are_no_chances() {
    let agency = feed("red/r: A 08:00, B 08:10");
    agency.run();
    let row = &forecast(&agency, "2024-05-13", &[])[0];
    assert!(row["seat_chance"].is_null() && row["load_p90"].is_null(), "{row}");
    assert_eq!((&row["source"], &row["load_factor"]), (&json!("assumed"), &json!(0.5)));
    assert_mentions(&agency.warnings(&["evaluate", PIPELINE, "--days", "5"]), &["two whole days"]);
}
