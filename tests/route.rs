//! `elbowroom route`: answers, places, files of pairs, and what it says when it has no answer.

use crate::common::{Agency, PIPELINE, assert_mentions};
use serde_json::{Value, json};

const MONDAY: &str = "2024-05-06T08:00";

/// From A to Z, red is short and packed, blue is long and quiet, and green with grey lies between.
const CITY: &str = "
    red: A M Z @ 0.9
    pink: A M Z @ 1.0
    blue: A B C D E F G H I J K L Z @ 0.0
    green: A N @ 0.25
    grey: N O Z @ 0.25";

fn city() -> Agency {
    let agency = Agency::with_city(CITY, "");
    agency.run();
    agency
}

/// A network of these stops, with one line through them all in order.
fn street(stops: &str) -> Agency {
    let agency = Agency::with_city("red: A B", "");
    let calls = stops.trim().lines().enumerate().map(|(position, stop)| {
        format!("red,red-0,{position},{}\n", stop.trim().split(',').next().unwrap())
    });
    let lines = format!("line_id,pattern_id,position,stop_id\n{}", calls.collect::<String>());
    let stops = format!("stop_id,stop_name,lat,lon\n{}\n", stops.trim());
    agency.write("network/stops.csv", stops).write("network/lines.csv", lines).run();
    agency
}

fn asking<'a>(from: &'a str, to: &'a str, flags: &[&'a str]) -> Vec<&'a str> {
    [&["route", PIPELINE, "--from", from, "--to", to, "--at", MONDAY], flags].concat()
}

/// Each route as its lines and walks, such as `walk red`.
fn ways(answer: &Value) -> Vec<String> {
    let way = |route: &Value| {
        let legs = route["legs"].as_array().unwrap().iter();
        legs.map(|leg| leg["line_id"].as_str().unwrap_or("walk")).collect::<Vec<_>>().join(" ")
    };
    answer["routes"].as_array().unwrap().iter().map(way).collect()
}

#[test]
fn the_answer_has_the_promised_fields() {
    let answer = city().json(&asking("A", "Z", &[]));
    let route = &answer["routes"][0];
    let ride = &answer["routes"][0]["legs"][0];
    let has = |object: &Value, fields: Value| {
        fields
            .as_object()
            .unwrap()
            .iter()
            .for_each(|(name, value)| assert_eq!(&object[name], value));
    };
    has(&answer, json!({"from": "A", "to": "Z", "day_type": "weekday", "band": "07:00"}));
    assert!(answer["snapshot"].is_string() && answer.get("reason").is_none());
    // 2 + 20 * (1 - 1 / 1.9), with the degree in thousandths.
    has(
        route,
        json!({"cost": 11.48, "length": 2, "transfers": 0, "degree": 0.526, "walk_metres": 0.0}),
    );
    has(ride, json!({"mode": "ride", "line_id": "red", "pattern_id": "red-0", "stops": 2}));
    has(ride, json!({"from_stop_id": "A", "to_stop_id": "Z", "density": 0.9, "source": "assumed"}));
    has(&ride["alternatives"][0], json!({"line_id": "blue", "stops": 12, "degree": 1.0}));
    has(&ride["alternatives"][1], json!({"line_id": "pink", "stops": 2, "degree": 0.5}));
    assert_eq!(ride["alternatives"].as_array().unwrap().len(), 2);
}

#[test]
fn costs_and_limits_choose_the_route() {
    let agency = city();
    let best = |flags: &[&str]| ways(&agency.json(&asking("A", "Z", flags)));
    assert_eq!(best(&["--comfort-cost", "40"]), ["blue"]);
    assert_eq!(best(&["--transfer-cost", "0"]), ["green grey"]);
    assert_eq!(best(&["--transfer-cost", "0", "--max-transfers", "0"]), ["red"]);
    assert_eq!(best(&["--min-degree", "0.6"]), ["blue"]);
    assert_eq!(best(&["--all"]), ["red", "blue", "green grey"]);
    assert_eq!(best(&["--algorithm", "classic", "--min-degree", "0.8"]), ["green grey"]);
}

#[test]
fn alternatives_differ_and_are_labelled() {
    let answer = city().json(&asking("A", "Z", &["--alternatives", "2"]));
    assert_eq!(ways(&answer), ["red", "blue"]);
    assert_eq!(answer["routes"][0]["labels"], json!(["best", "fewest transfers", "shortest"]));
    assert_eq!(answer["routes"][1]["labels"], json!(["roomiest"]));
}

#[test]
fn text_reads_like_directions() {
    let text = city().ok(&asking("49.999,10", "Stop Z", &[]));
    let expected = "\
49.999,10 to Stop Z, weekday, in the band from 07:00; times leave out waiting

Route 1: 3 stops, 43 min, 0 transfers, degree 0.526, cost 12.48
  Walk 111 m to Stop A (A), 2 min
  At Stop A (A), take line red toward Stop Z
      2 stops, 42 min: packed, 90% full (assumed)
      or line blue (12 stops, 0% full), pink (2 stops, 100% full)
  Get off at Stop Z (Z)
";
    assert_eq!(text, expected);
}

#[test]
fn geojson_has_a_line_for_each_leg_with_longitude_first() {
    let text = city().ok(&asking("49.999,10", "Z", &["--format", "geojson"]));
    let map: Value = serde_json::from_str(&text).unwrap();
    assert_eq!(map["type"], "FeatureCollection");
    let [walk, ride] = &map["features"].as_array().unwrap()[..] else { panic!("{map}") };
    let line = json!({"type": "LineString", "coordinates": [[10.0, 49.999], [10.0, 50.0]]});
    assert_eq!(walk["geometry"], line);
    assert_eq!(ride["geometry"]["coordinates"].as_array().unwrap().len(), 3);
    assert_eq!(ride["properties"]["line_id"], "red");
    assert_eq!(ride["properties"]["route_cost"], 12.48);
}

#[test]
fn places_are_ids_names_or_positions() {
    let agency = street(
        "007,Şehit Fethi Bey,-34.600,-58.4
         7,İskele,-34.610,-58.4
         8,İskele,-34.611,-58.4
         9,Okul,-34.620,-58.4
         10,Okul,-34.640,-58.4
         11,Alsancak Gar,-34.650,-58.4",
    );
    let first_stop = |from| {
        let answer = agency.json(&asking(from, "11", &[]));
        answer["routes"][0]["legs"][0]["from_stop_id"].clone()
    };
    for text in ["007", "sehit fethi bey", "ŞEHİT FETHİ BEY", " Sehit  Fethi-Bey "] {
        assert_eq!(first_stop(text), "007", "{text}");
    }
    assert_eq!(first_stop("7"), "7");
    assert_eq!(first_stop("iskele"), "8", "the two are one place, and 8 is nearer");
    assert_eq!(first_stop("Okul (10)"), "10");
    assert_eq!(
        ways(&agency.json(&asking("-34.599,-58.4", "-34.651, -58.4", &[]))),
        ["walk red walk"]
    );
    assert_eq!(ways(&agency.json(&asking("-34.599,-58.4", "-34.598,-58.4", &[]))), ["walk"]);
    assert_eq!(ways(&agency.json(&asking("7", "İskele", &[]))), [""]);

    let refusal = |from| agency.fails(&asking(from, "11", &[]));
    assert_mentions(&refusal("okul"), &["ambiguous", "Okul (9)", "Okul (10)", "line red"]);
    let guess = |from| agency.warnings(&asking(from, "11", &[]));
    assert_mentions(&guess("Alsancka Gar"), &["is taken for Alsancak Gar"]);
    assert_mentions(&guess("fethi"), &["is taken for Şehit Fethi Bey"]);
    assert_mentions(&refusal("95,10"), &["not a position"]);
    assert_mentions(&refusal("NaN,10"), &["not a position"]);
    assert_mentions(&refusal(""), &["a place is a stop id"]);
}

#[test]
fn no_route_is_an_answer_with_its_reason() {
    let agency = Agency::with_city("red: A B @ 0.5 \n blue: B C @ 0.0", "");
    agency.run();
    let reason = |from, to, flags: &[&str], part| {
        let answer = agency.json(&asking(from, to, flags));
        assert_eq!(answer["routes"], json!([]));
        assert_mentions(answer["reason"].as_str().unwrap(), &[part]);
    };
    reason("C", "A", &[], "from Stop C to Stop A");
    reason("A", "X", &[], "no line calls at Stop X");
    reason("A", "C", &["--max-transfers", "0"], "needs at least 1");
    reason("A", "C", &["--min-degree", "0.9"], "no route's is above 0.667");
    reason("10,50", "C", &[], "look swapped");
    assert_mentions(&agency.ok(&asking("C", "A", &[])), &["No route: "]);
}

#[test]
fn impossible_options_are_wrong_usage() {
    let agency = Agency::new();
    for flags in [
        &["--transfer-cost", "-1"][..],
        &["--comfort-cost", "NaN"],
        &["--walk-stops", "inf"],
        &["--min-degree", "1.5"],
        &["--alternatives", "0"],
        &["--all", "--algorithm", "fuzzy"],
        &["--length", "miles"],
        &["--pairs", "pairs.csv"],
    ] {
        agency.exits_with(2, &asking("A", "Z", flags));
    }
    agency.exits_with(2, &["route", PIPELINE, "--from", "A", "--to", "Z", "--at", "25:00"]);
    agency.exits_with(2, &["route", PIPELINE, "--from", "A"]);
}

#[test]
fn a_bad_row_of_pairs_does_not_stop_the_others() {
    let agency = city();
    let rows =
        "\u{feff}to;from;at\r\nZ;A;\r\nZ;Stop;\r\nN;A;2024-05-05T20:00\r\nZ;A;noon\r\nA;Z;\r\n";
    agency.write("pairs.csv", rows);
    let output = agency.exits_with(0, &["route", PIPELINE, "--pairs", "pairs.csv", "--at", MONDAY]);
    let lines = String::from_utf8(output.stdout).unwrap();
    let answers: Vec<Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(answers.len(), 5);
    assert_eq!(answers[0], agency.json(&asking("A", "Z", &[])));
    assert_eq!(
        (&answers[1]["row"], &answers[1]["candidates"][0]["stop_id"]),
        (&json!(3), &json!("A"))
    );
    assert_eq!((&answers[2]["day_type"], &answers[2]["band"]), (&json!("sunday"), &json!("19:00")));
    assert_mentions(answers[3]["error"].as_str().unwrap(), &["\"noon\" is not a time"]);
    assert!(answers[4]["reason"].is_string());
    assert_mentions(
        &String::from_utf8(output.stderr).unwrap(),
        &["pairs.csv, row 3", "2 of 5 rows"],
    );

    agency.write("pairs.csv", "from,destination\nA,Z\n");
    assert_mentions(
        &agency.fails(&["route", PIPELINE, "--pairs", "pairs.csv"]),
        &["pairs.csv", "to"],
    );
}

#[test]
fn a_feed_gives_stations_codes_hours_and_dates() {
    let agency = Agency::new();
    for (table, rows) in [
        ("agency", "agency_name,agency_url,agency_timezone\nBus,https://example.org,Europe/Berlin"),
        ("routes", "route_id,route_short_name,route_type\nday,1,3\nnight,N1,3"),
        ("trips", "route_id,service_id,trip_id\nday,all,t1\nnight,all,t2"),
        ("calendar_dates", "service_id,date,exception_type\nall,20240506,1\nall,20240510,1"),
        (
            "stops",
            "stop_id,stop_code,stop_name,stop_lat,stop_lon,location_type,parent_station\n\
             S,,Central,50,10,1,\nS1,,Bay 1,50,10,0,S\nS2,,Bay 2,50.0001,10,0,S\nP,4711,Park,50.1,10,0,",
        ),
        (
            "stop_times",
            "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n\
             t1,08:00:00,08:00:00,S1,1\nt1,08:20:00,08:20:00,P,2\n\
             t2,25:00:00,25:00:00,S2,1\nt2,25:20:00,25:20:00,P,2",
        ),
    ] {
        agency.write(&format!("feed/{table}.txt"), format!("{rows}\n"));
    }
    agency.write(PIPELINE, "output = 'out'\n[network]\ngtfs = 'feed'\n").run();
    let query = |at| ["route", PIPELINE, "--from", "central", "--to", "4711", "--at", at];
    assert_eq!(ways(&agency.json(&query(MONDAY))), ["day"]);
    assert_eq!(ways(&agency.json(&query("2024-05-07T01:00"))), ["night"]);
    assert_mentions(&agency.ok(&query("2024-05-06T14:00")), &["no line runs in this band"]);
    assert_eq!(agency.warnings(&query(MONDAY)), "");
    assert_eq!(ways(&agency.json(&query("2025-05-06T08:00"))), ["day"]);
    assert_mentions(&agency.warnings(&query("2025-05-06T08:00")), &["2024-05-06 to 2024-05-10"]);
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn every_public_feed_gives_routes() {
    for feed in std::fs::read_dir(crate::common::data("gtfs")).unwrap() {
        let agency = Agency::new();
        let feed = feed.unwrap().path();
        let network = format!("[network]\ngtfs = '{}'\n", feed.display());
        // Few bands keep the test quick.
        let bands = "[profile]\nbands = ['03:00', '10:00']\n";
        agency.write(PIPELINE, format!("output = 'out'\n{network}{bands}")).run();
        let table =
            &agency.json(&["compare", PIPELINE, "--m", "pipeline", "--pairs", "3"])["tables"][0];
        assert_eq!(table["pairs"], 3, "{feed:?}");
    }
}
