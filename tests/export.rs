//! `elbowroom export`, on days small enough to count by hand.

use std::collections::BTreeMap;
use std::fs;

use crate::common::{Agency, PIPELINE, assert_mentions, data};
use serde_json::{Value, json};

const TAPS: &str = "[taps]\nfiles = 'taps/*.csv'\n[vehicles]\ndefault_capacity = 10\n";
const HEADER: &str = "tap_id,card_id,time,line_id,vehicle_id,stop_id,alight_stop_id\n";

type Record = BTreeMap<String, String>;

/// On Monday and Tuesday morning, six riders go from A to C, and three from B to E with a change
/// at D. On Monday evening one goes from A to B. Nobody rides the green line.
fn city(settings: &str) -> Agency {
    let agency =
        Agency::with_city("red: A B C D\nblue: D E\ngreen: X Y", &format!("{TAPS}{settings}"));
    let mut taps = format!("{HEADER}late,late,2024-05-06 20:00:00,red,v1,A,B\n");
    for day in ["2024-05-06", "2024-05-07"] {
        for rider in 0..6 {
            taps += &format!("{day}a{rider},a{rider},{day} 08:00:0{rider},red,v1,A,C\n");
        }
        for rider in 0..3 {
            taps += &format!("{day}b{rider},b{rider},{day} 08:02:0{rider},red,v1,B,D\n");
            taps += &format!("{day}c{rider},b{rider},{day} 08:10:0{rider},blue,v2,D,E\n");
        }
    }
    agency.write("taps/taps.csv", taps);
    agency
}

fn published() -> Agency {
    let agency = city("");
    agency.run();
    agency
}

pub(crate) fn export(flags: &str) -> Vec<&str> {
    ["export", PIPELINE, "--format"].into_iter().chain(flags.split_whitespace()).collect()
}

pub(crate) fn records(agency: &Agency, file: &str) -> Vec<Record> {
    csv::Reader::from_path(agency.path(file)).unwrap().deserialize().map(Result::unwrap).collect()
}

/// Some columns of each row, with spaces between them.
pub(crate) fn columns(agency: &Agency, file: &str, names: &str) -> Vec<String> {
    let cells =
        |row: &Record| names.split(' ').map(|name| &*row[name]).collect::<Vec<_>>().join(" ");
    records(agency, file).iter().map(cells).collect()
}

#[test]
fn tides_has_the_departing_load_at_each_stop() {
    let agency = published();
    agency.ok(&export("tides --to tides --since 2024-05-07"));
    let names = "vehicle_id trip_stop_sequence stop_id boarding_1 alighting_1 departure_load";
    let mut visits = columns(&agency, "tides/stop_visits.csv", names);
    visits.sort();
    assert_eq!(
        visits,
        [
            "v1 1 A 6 0 6",
            "v1 2 B 3 0 9",
            "v1 3 C 0 6 3",
            "v1 4 D 0 3 0",
            "v2 1 D 3 0 3",
            "v2 2 E 0 3 0"
        ]
    );
    let starts = columns(&agency, "tides/trips_performed.csv", "actual_trip_start");
    assert!(
        starts.iter().all(|time| time.starts_with("2024-05-07T08:") && time.ends_with("+02:00"))
    );
    let times = columns(&agency, "tides/stop_visits.csv", "boarding_1 actual_departure_time");
    for (boardings, time) in times.iter().map(|row| row.split_once(' ').unwrap()) {
        assert_eq!(time.is_empty(), boardings == "0", "only a tap shows a time: {times:?}");
    }
    assert_eq!(columns(&agency, "tides/vehicles.csv", "vehicle_id"), ["v1", "v2"]);
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn tides_has_the_columns_and_values_of_its_schemas() {
    let agency = published();
    agency.ok(&export("tides --to tides"));
    for table in ["stop_visits", "trips_performed", "vehicles"] {
        let schema = fs::read(data(&format!("specs/tides-{table}.schema.json"))).unwrap();
        let schema = serde_json::from_slice::<Value>(&schema).unwrap();
        let file = format!("tides/{table}.csv");
        let fields = schema["fields"].as_array().unwrap();
        let names: Vec<_> = fields.iter().map(|field| field["name"].as_str().unwrap()).collect();
        assert_eq!(agency.read(&file).lines().next().unwrap(), names.join(","));
        for (field, name) in fields.iter().zip(names) {
            for cell in columns(&agency, &file, name) {
                let allowed = field["constraints"]["enum"].as_array();
                match cell.as_str() {
                    "" => assert_ne!(field["constraints"]["required"], true, "{name}"),
                    _ => assert!(
                        allowed.is_none_or(|values| values.contains(&json!(cell))),
                        "{name}"
                    ),
                }
            }
        }
    }
}

#[test]
fn scaled_riders_are_rounded_so_that_each_run_balances() {
    let agency = city("[loads]\nscale = 1.17\n");
    agency.run();
    agency.ok(&export("tides --to tides"));
    let mut on_board = 0;
    let exact = agency.sql("SELECT load FROM loads ORDER BY service_date, run_id, position");
    for (visit, exact) in records(&agency, "tides/stop_visits.csv").iter().zip(&exact) {
        let [on, off, load] = ["boarding_1", "alighting_1", "departure_load"]
            .map(|name| visit[name].parse::<u32>().unwrap());
        on_board = on_board - off + on;
        assert_eq!((on_board, f64::from(load)), (load, exact.parse::<f64>().unwrap().round()));
    }
    assert!(exact.iter().any(|load| load.starts_with("10.5")));
}

#[test]
fn gtfs_ride_names_the_feeds_trips_and_labels_the_load() {
    let agency = Agency::new();
    let days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday";
    agency
        .write(PIPELINE, format!("output = 'out'\n[network]\ngtfs = 'gtfs'\n{TAPS}"))
        .write("gtfs/agency.txt", "agency_name,agency_url,agency_timezone\nA,https://example.org,Europe/Berlin\n")
        .write("gtfs/stops.txt", "stop_id,stop_name,stop_lat,stop_lon\nA,A,50,10\nB,B,50.01,10\n")
        .write("gtfs/routes.txt", "route_id,route_short_name,route_type\nred,red,3\n")
        .write("gtfs/trips.txt", "route_id,service_id,trip_id\nred,all,owl\n")
        .write("gtfs/calendar.txt", format!("service_id,{days},start_date,end_date\nall,1,1,1,1,1,1,1,20240101,20241231\n"))
        .write("gtfs/stop_times.txt", "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nowl,24:30:00,24:30:00,A,10\nowl,24:35:00,24:35:00,B,20\n")
        .write("taps/taps.csv", format!("{HEADER}1,a,2024-05-07 00:30:00,red,v1,A,B\n2,b,2024-05-06 12:00:00,red,v2,A,B\n"))
        .run();
    agency.ok(&export("gtfs-ride --to ride"));
    let names = "schedule_relationship stop_sequence boardings alightings load_count current_load load_type service_date";
    let mut rows = columns(&agency, "ride/board_alight.txt", names);
    rows.sort();
    assert_eq!(
        rows,
        [
            "0 10 1 0 1 10 1 20240506",
            "0 20 0 1 0 0 1 20240506",
            "5 1 1 0 1 10 1 20240506",
            "5 2 0 1 0 0 1 20240506"
        ]
    );
    let times = columns(&agency, "ride/board_alight.txt", "trip_id service_departure_time");
    assert!(times.iter().any(|row| row.starts_with("owl 24:30")), "{times:?}");
    assert_eq!(columns(&agency, "ride/ridership.txt", "route_id total_boardings"), ["red 2"]);
    assert_eq!(
        columns(&agency, "ride/ride_feed_info.txt", "ride_files ride_start_date"),
        ["4 20240506"]
    );
    assert_eq!(agency.read("ride/stop_times.txt"), agency.read("gtfs/stop_times.txt"));
}

#[test]
fn gtfs_ride_brings_its_own_feed_where_the_network_has_none() {
    let agency = published();
    agency.ok(&export("gtfs-ride --to ride"));
    let calls = |file| columns(&agency, file, "trip_id stop_id stop_sequence");
    assert_eq!(calls("ride/board_alight.txt"), calls("ride/stop_times.txt"));
    assert_eq!(records(&agency, "ride/trips.txt").len(), 5);
    assert_eq!(columns(&agency, "ride/calendar_dates.txt", "date"), ["20240506", "20240507"]);
    for _again in 0..2 {
        agency.ok(&export("gtfs-ride --to ride.zip"));
        assert!(fs::read(agency.path("ride.zip")).unwrap().starts_with(b"PK"));
    }
}

#[test]
fn od_joins_legs_into_journeys_and_hides_pairs_of_few_riders() {
    let agency = published();
    let pairs = |flags: &str| {
        agency.ok(&export(&format!("od --to od.csv {flags}")));
        columns(&agency, "od.csv", "origin_id destination_id journeys journeys_per_day")
    };
    assert_eq!(pairs("--min-count 1"), ["A B 1 0.5", "A C 12 6", "B E 6 3"]);
    assert_eq!(pairs(""), ["A C 12 6"], "six journeys by three riders stay hidden");
    assert_eq!(pairs("--min-count 3 --until 2024-05-06"), ["A C 6 6", "B E 3 3"]);
    assert_eq!(pairs("--min-count 1 --band 01:00"), ["A B 1 0.5"]);
    assert_mentions(&agency.warnings(&export("od --to od.csv")), &["left out 7 journeys"]);
    assert_mentions(
        &agency.fails(&export("od --to od.csv --day-type sunday")),
        &["2024-05-06 to 2024-05-07"],
    );
}

/// A ring around the stops between two latitudes.
fn ring(south: f64, north: f64, half_width: f64) -> Value {
    let (west, east) = (10.0 - half_width, 10.0 + half_width);
    json!([[west, south], [east, south], [east, north], [west, north], [west, south]])
}

fn write_zones(agency: &Agency, zones: &[(Value, Value)]) {
    let features = zones.iter().map(|(properties, polygons)| {
        json!({"type": "Feature", "properties": properties, "geometry": {"type": "MultiPolygon", "coordinates": polygons}})
    });
    let features: Vec<_> = features.collect();
    agency.write(
        "zones.geojson",
        format!("\u{feff}{}", json!({"type": "FeatureCollection", "features": features})),
    );
}

#[test]
fn od_between_zones_respects_holes_and_writes_no_formula() {
    let agency = published();
    let hole_at_c = ring(50.008, 50.010, 0.1);
    write_zones(
        &agency,
        &[
            (json!({"ID": 7, "name": "=1+1"}), json!([[ring(49.9, 50.015, 1.0), hole_at_c]])),
            (json!({"ID": "@c", "name": "a; -2+3"}), json!([[hole_at_c]])),
        ],
    );
    let warnings = agency.warnings(&export("od --to od.csv --zones zones.geojson --min-count 1"));
    assert_mentions(&warnings, &["6 journeys with an end outside"]);
    let rows = columns(
        &agency,
        "od.csv",
        "origin_id origin_name destination_id destination_name journeys",
    );
    assert_eq!(rows, ["7 '=1+1 7 '=1+1 1", "7 '=1+1 '@c a;' -2+3 12"]);
}

#[test]
fn zones_that_are_not_clean_utf8_keep_their_names_with_a_warning() {
    let agency = published();
    write_zones(&agency, &[(json!({"id": "#"}), json!([[ring(49.0, 51.0, 1.0)]]))]);
    let plain = agency.read("zones.geojson").replace('\u{feff}', "");
    let with_legacy_e = |text: String| -> Vec<u8> {
        text.bytes().map(|byte| if byte == b'~' { 0xe9 } else { byte }).collect()
    };
    agency.write("zones.geojson", with_legacy_e(plain.replace('#', "Op~ra")));
    let warnings = agency.warnings(&export("od --to od.csv --zones zones.geojson"));
    assert_mentions(&warnings, &["not UTF-8", "windows-1252"]);
    assert_eq!(columns(&agency, "od.csv", "origin_name"), ["Opéra"]);
}

#[test]
fn bad_zones_are_explained_and_leave_the_last_export() {
    let agency = published();
    agency.write("od.csv", "yesterday");
    for (properties, outline, cause) in [
        (
            json!({"TAZ": 1}),
            ring(49.0, 51.0, 1.0),
            "--zone-id, or `id` in [districts] (it has: TAZ)",
        ),
        (json!({"id": 1}), ring(5e6, 6e6, 1.0), "EPSG:4326"),
        (json!({"id": 1}), ring(9.0, 11.0, 1.0), "no stop lies in any zone"),
        (json!({"id": 1}), json!([["a", "b"]]), "feature 1: its coordinates"),
    ] {
        write_zones(&agency, &[(properties, json!([[outline]]))]);
        assert_mentions(&agency.fails(&export("od --to od.csv --zones zones.geojson")), &[cause]);
    }
    assert_eq!(agency.read("od.csv"), "yesterday");
    agency.exits_with(2, &export("tides --to tides --zones zones.geojson"));
}

#[test]
fn geojson_tells_what_was_seen_from_what_is_unknown() {
    let agency = published();
    agency.ok(&export("geojson --to map.geojson"));
    let map: Value = serde_json::from_str(&agency.read("map.geojson")).unwrap();
    let find = |key, id| {
        map["features"].as_array().unwrap().iter().find(|f| f["properties"][key] == id).unwrap()
    };
    let [seen, unknown] = ["B", "X"].map(|stop| &find("from_stop_id", stop)["properties"]);
    let stored = agency.number("SELECT round(occupancy, 3) FROM profiles WHERE stop_id = 'B' AND day_type = 'weekday' AND band = '07:00'");
    assert_eq!([&seen["occupancy"], &seen["weekday_0700"]], [stored; 2]);
    assert_eq!(
        [&seen["source"], &seen["band"], &unknown["source"]],
        ["observed", "07:00", "assumed"]
    );
    assert!(unknown["occupancy"].is_null());
    let stop = find("stop_id", "A");
    assert_eq!(stop["geometry"]["coordinates"], json!([10.0, 50.0]));
    assert_eq!(stop["properties"]["boardings_per_day"], 6.5);
}

#[test]
fn the_report_has_the_days_figures_and_shows_names_as_typed() {
    let agency = city("");
    agency.write("network/stops.csv", agency.read("network/stops.csv").replace("Stop B", "<b>&'"));
    let scrap_of_friday = "early,early,2024-05-04 01:00:00,red,v1,A,B\n";
    agency.write("taps/early.csv", format!("{HEADER}{scrap_of_friday}")).run();
    agency.ok(&export("report --to report.html --title <script>"));
    let page = agency.read("report.html");
    assert_mentions(
        &page,
        &[
            "Tuesday 7 May 2024",
            "<dt>Boardings</dt><dd>12<small>7.7% below the usual weekday",
            "<dt>Crowded runs</dt><dd>1<",
            "9 of 10",
            "9 from &lt;b&gt;&amp;'",
        ],
    );
    assert_eq!(page.matches(" May</text>").count(), 5, "a label for each day");
    assert!(["<b>&", "<script", "NaN", "://", "Simulated"].iter().all(|text| !page.contains(text)));
}

#[test]
fn with_no_days_only_the_network_can_be_exported() {
    let agency = Agency::with_city("red: A B", "");
    agency.run();
    agency.ok(&export("geojson --to map.geojson"));
    agency.ok(&export("report --to report.html"));
    assert_mentions(&agency.read("report.html"), &["No taps or counts yet"]);
    for format in ["tides", "gtfs-ride", "od"] {
        assert_mentions(&agency.fails(&export(&format!("{format} --to it"))), &["no day"]);
    }
}

#[test]
fn an_export_appears_whole_and_destroys_nothing_else() {
    let agency = published();
    assert_mentions(&agency.fails(&export("tides --to network")), &["did not write"]);
    assert_mentions(&agency.fails(&export("od --to network")), &["not a plain file"]);
    assert_mentions(&agency.fails(&export("od --to out/current/od.csv")), &["never changes"]);
    agency.ok(&export("tides --to new/tides"));
    agency.ok(&export("tides --to new/tides"));
    let before = agency.read("new/tides/stop_visits.csv");
    let parts = fs::read_dir(agency.path("out/current/loads")).unwrap();
    let tuesday = parts
        .map(|part| part.unwrap().path())
        .find(|part| part.to_string_lossy().contains("05-07"));
    fs::write(tuesday.unwrap(), "damaged").unwrap();
    assert_mentions(&agency.fails(&export("tides --to new/tides")), &["damaged"]);
    assert_eq!(agency.read("new/tides/stop_visits.csv"), before);
    assert_eq!(fs::read_dir(agency.path("new")).unwrap().count(), 1);
    agency.write("new/tides/notes.txt", "mine");
    assert_mentions(&agency.fails(&export("tides --to new/tides")), &["did not write"]);
}

#[test]
fn what_a_killed_export_left_is_cleared_but_not_what_another_is_writing() {
    let agency = published();
    agency
        .write("new/.elbowroom-killed/new/stop_visits.csv", "half")
        .write("new/.elbowroom-living", "half");
    let living = fs::File::open(agency.path("new/.elbowroom-living")).unwrap();
    living.lock().unwrap();
    agency.ok(&export("tides --to new/tides"));
    assert!(
        !agency.path("new/.elbowroom-killed").exists()
            && agency.path("new/.elbowroom-living").exists()
    );
}

#[test]
fn a_name_of_another_kind_of_file_is_warned_of() {
    let agency = published();
    let warnings = |to| agency.warnings(&["export", PIPELINE, "--format", "xlsx", "--to", to]);
    assert_mentions(&warnings("book.csv"), &["end in .xlsx"]);
    assert!(!warnings("book.XLSX").contains("end in"));
}
