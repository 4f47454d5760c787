//! `elbowroom plan` on tiny feeds.

use crate::common::feed::{SETTINGS, arguments, city, city_with, packed_and_roomy, plan};
use crate::common::{Agency, PIPELINE, assert_mentions};
use serde_json::{Value, json};

const MONDAY: &str = "2024-05-06T08:00";

/// Neighbouring letters are then too far apart to walk all the way.
fn with_short_walks(agency: Agency) -> Agency {
    agency.write(PIPELINE, format!("{SETTINGS}[walking]\nmax_metres = 400\n")).run();
    agency
}

#[test]
fn a_later_trip_with_room_is_offered_within_the_wait() {
    let agency = packed_and_roomy("");
    let both = ["08:12 packed 08:30", "08:19 roomy 08:37"];
    assert_eq!(plan(&agency, "A D 2024-05-13T08:00"), both);
    assert_eq!(plan(&agency, "A D 2024-05-13T08:00 --max-wait 7"), both);
    assert_eq!(plan(&agency, "A D 2024-05-13T08:00 --max-wait 6"), both[..1]);
    assert_eq!(plan(&agency, "A D 2024-05-13T08:00 --ignore-crowding"), both[..1]);
    assert_eq!(plan(&agency, "A D 2024-05-13T09:00 --arrive-by"), both[1..]);
    assert_mentions(
        &agency.ok(&arguments("A D 2024-05-13T08:00")),
        &[
            "Stop A to Stop D, leaving from 08:00 on Monday 2024-05-13",
            "Journey 1: 08:12 to 08:30, 18 min, 0 transfers, packed",
            "Journey 2: 08:19 to 08:37, 18 min, 0 transfers, seats free",
            "Arrives 7 min later than journey 1, for more room",
            "08:19  At Stop A (A), take line red toward Uptown",
            "08:37  Get off at Stop D (D)",
        ],
    );
}

#[test]
fn a_comfort_cost_orders_the_shortlist_and_leaves_the_journeys_alone() {
    let agency = packed_and_roomy("");
    let question = "A D 2024-05-13T08:00 --comfort-cost 200";
    let by_time = agency.json(&arguments("A D 2024-05-13T08:00"));
    let by_cost = agency.json(&arguments(question));
    assert_eq!(by_time["shortlist"], json!([0, 1]));
    assert_eq!(by_cost["shortlist"], json!([1, 0]));
    assert_eq!(by_cost["journeys"], by_time["journeys"]);
    assert_mentions(
        &agency.ok(&arguments(question)),
        &["Journey 1: 08:19", "Arrives 7 min later than journey 2", "Journey 2: 08:12"],
    );
    for cost in ["-1", "NaN", "1000001"] {
        agency.exits_with(2, &arguments(&format!("A D {MONDAY} --comfort-cost {cost}")));
    }
}

#[test]
fn the_earliest_arrival_is_given_with_a_warning_even_at_degree_0() {
    let agency = packed_and_roomy("[degrees]\nexponent = 20.0\n");
    let question = "A D 2024-05-13T08:00 --max-wait 0";
    assert_eq!(plan(&agency, question), ["08:12 packed 08:30", "08:19 roomy 08:37"]);
    assert_mentions(&agency.warnings(&arguments(question)), &["line red at 08:12", "full"]);
}

#[test]
fn json_and_geojson_name_the_trips_and_give_local_times() {
    let agency = city("red/r1: A 08:10, B 08:15, D 08:20");
    let answer = agency.json(&arguments("A D2 2024-05-06T08:00"));
    let journey = &answer["journeys"][0];
    assert_eq!(journey["departure"], "2024-05-06T08:10:00+02:00");
    assert_eq!(journey["arrival"], "2024-05-06T08:21:40+02:00");
    assert_eq!((&journey["transfers"], &journey["walk_metres"]), (&0.into(), &120.0.into()));
    let [ride, walk] = &journey["legs"].as_array().unwrap()[..] else { panic!("{journey}") };
    let text =
        |leg: &Value, names: [&str; 4]| names.map(|name| leg[name].as_str().unwrap()).join(" ");
    assert_eq!(text(ride, ["mode", "line_id", "trip_id", "source"]), "ride red r1 assumed");
    assert_eq!(
        text(walk, ["mode", "from_stop_id", "to_stop_id", "departure"]),
        "walk D D2 2024-05-06T08:20:00+02:00"
    );
    let map: Value =
        serde_json::from_str(&agency.ok(&arguments("A D2 2024-05-06T08:00 --format geojson")))
            .unwrap();
    assert_eq!(map["features"][0]["geometry"]["coordinates"].as_array().unwrap().len(), 3);
    assert_eq!(map["features"][0]["properties"]["trip_id"], "r1");
}

#[test]
fn a_change_takes_time_but_the_first_boarding_does_not() {
    let agency = city(
        "red/r1: A 08:00, B 08:10\nblue/b1: B 08:10, E 08:20\nblue/b2: B 08:12, E 08:22\nblue/b3: B 08:30, E 08:40",
    );
    let with = |flags| plan(&agency, &format!("A E {MONDAY}{flags}"));
    assert_eq!(with(" --change-seconds 0"), ["08:00 r1 b1 08:20"]);
    assert_eq!(with(""), ["08:00 r1 b2 08:22"]);
    assert_eq!(with(" --change-seconds 120"), ["08:00 r1 b2 08:22"]);
    assert_eq!(with(" --change-seconds 121"), ["08:00 r1 b3 08:40"]);
    let none = agency.json(&arguments("A E 2024-05-06T08:00 --max-transfers 0"));
    assert_mentions(none["reason"].as_str().unwrap(), &["24 hours", "at most 0 transfers"]);
}

#[test]
fn among_equal_journeys_the_latest_departure_wins_and_a_window_lists_them_all() {
    let agency = city(
        "red/r1: A 08:00, B 08:05\nred/r2: A 08:10, B 08:15\nred/r3: A 08:30, B 08:35\nred/r4: A 08:50, B 08:55
         blue/b1: B 08:20, E 08:30\nblue/b2: B 08:40, E 08:50\nblue/b3: B 09:00, E 09:10",
    );
    let journeys = ["08:10 r2 b1 08:30", "08:30 r3 b2 08:50", "08:50 r4 b3 09:10"];
    assert_eq!(plan(&agency, "A E 2024-05-06T08:00"), journeys[..1]);
    assert_eq!(plan(&agency, "A E 2024-05-06T08:00 --window 30"), journeys[..2]);
    let too_early = agency.ok(&arguments("A E 2024-05-06T07:00 --window 30"));
    assert_mentions(&too_early, &["no useful departures in the 30 min after", "08:10 to 08:30"]);
    assert_eq!(plan(&agency, "A E 2024-05-06T09:09 --arrive-by"), journeys[1..2]);
    assert_eq!(plan(&agency, "A E 2024-05-06T09:10 --arrive-by --window 20"), journeys[1..]);
}

#[test]
fn walks_join_positions_and_stops_unless_the_radius_is_0() {
    let trips = "red/r1: A 08:10, B 08:15\nblue/b1: B2 08:20, E 08:30";
    let agency = city(trips);
    assert_eq!(
        plan(&agency, "49.9964,10 E2 2024-05-06T08:00"),
        ["08:04 walk r1 walk b1 walk 08:31"]
    );
    assert_eq!(plan(&agency, "A A2 2024-05-06T08:00"), ["08:00 walk 08:01"]);
    assert_mentions(&agency.ok(&arguments("A A 2024-05-06T08:00")), &["already there"]);
    assert_mentions(
        &agency.ok(&arguments("-33.9,18.4 E 2024-05-06T08:00")),
        &["No journey: no stop is within"],
    );
    let agency = city_with(trips, PIPELINE, &format!("{SETTINGS}[walking]\nradius_metres = 0\n"));
    assert!(plan(&agency, "A E 2024-05-06T08:00").is_empty());
    assert_eq!(plan(&agency, "49.9964,10 B 2024-05-06T08:00")[1], "08:04 walk r1 08:15");
}

#[test]
fn overtaking_pickup_and_drop_off_are_respected() {
    let agency = with_short_walks(city(
        "red/slow: A 08:00, B 08:20, D 08:40\nred/fast: A 08:05, B 08:10, D 08:15
         blue/express: A 08:01, B 08:03 -on -off, D 08:06",
    ));
    assert_eq!(plan(&agency, "A B 2024-05-06T08:00"), ["08:05 fast 08:10"]);
    assert_eq!(plan(&agency, "B D 2024-05-06T08:00"), ["08:10 fast 08:15"]);
    assert_eq!(plan(&agency, "A D 2024-05-06T08:00"), ["08:01 express 08:06"]);
}

#[test]
fn trips_run_on_their_dates_also_past_midnight() {
    let agency = with_short_walks(city_with(
        "red/night: A 25:10, B 25:20 | service=work\nblue/extra: D 09:00, E 09:10 | service=fair",
        "gtfs/calendar_dates.txt",
        "service_id,date,exception_type\nwork,20240507,2\nfair,20240511,1\n",
    ));
    let night = agency.json(&arguments("A B 2024-05-11T01:00"));
    assert_eq!(night["journeys"][0]["departure"], "2024-05-11T01:10:00+02:00");
    assert_eq!(night["journeys"][0]["legs"][0]["service_date"], "2024-05-10");
    assert_mentions(&agency.ok(&arguments("A B 2024-05-06T23:00")), &["Tue 01:10 to Tue 01:20"]);
    assert_eq!(plan(&agency, "A B 2025-01-01T01:00"), ["01:10 night 01:20"]);
    for no_night_bus in ["A B 2024-05-08T01:00", "A B 2024-05-12T01:00", "D E 2024-05-09T08:00"] {
        assert!(plan(&agency, no_night_bus).is_empty(), "{no_night_bus}");
    }
    assert_eq!(plan(&agency, "D E 2024-05-11T08:00"), ["09:00 extra 09:10"]);
}

#[test]
fn times_count_from_noon_minus_twelve_hours_when_the_clocks_change() {
    let agency = with_short_walks(city("red/early: A 01:30, B 03:30\nblue/day: D 08:00, E 08:10"));
    let times = |question| {
        let journey = &agency.json(&arguments(question))["journeys"][0];
        format!(
            "{} {}",
            journey["departure"].as_str().unwrap(),
            journey["arrival"].as_str().unwrap()
        )
    };
    assert_eq!(
        times("A B 2024-03-31T00:00"),
        "2024-03-31T00:30:00+01:00 2024-03-31T03:30:00+02:00"
    );
    assert_eq!(
        times("A B 2024-10-27T02:00"),
        "2024-10-27T02:30:00+02:00 2024-10-27T03:30:00+01:00"
    );
    assert_eq!(
        times("D E 2024-03-31T07:00"),
        "2024-03-31T08:00:00+02:00 2024-03-31T08:10:00+02:00"
    );
}

#[test]
fn a_frequency_runs_at_each_headway() {
    let agency = with_short_walks(city_with(
        "red/every: A 00:00, B 00:07",
        "gtfs/frequencies.txt",
        "trip_id,start_time,end_time,headway_secs\nevery,08:00:00,09:00:00,600\n",
    ));
    assert_eq!(plan(&agency, "A B 2024-05-06T08:41"), ["08:50 every 08:57"]);
    assert_eq!(plan(&agency, "A B 2024-05-06T08:51"), ["08:00 every 08:07"]);
}

const TRANSFERS: &str = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,\
                         from_route_id,to_route_id,from_trip_id,to_trip_id\n";

#[test]
fn the_most_specific_transfer_rule_applies() {
    let with = |rules: &str| {
        let agency = city_with(
            "red/r1: A 08:00, C 08:10\nblue/b0: C2 08:10, F 08:20\nblue/b1: C2 08:12, F 08:22
             blue/b2: C2 08:20, F 08:30\nblue/far: H 08:15, F 08:18",
            "gtfs/transfers.txt",
            &format!("{TRANSFERS}{rules}\n"),
        );
        plan(&agency, "A F 2024-05-06T08:00").first().cloned().unwrap_or_default()
    };
    assert_eq!(with(""), "08:00 r1 walk b1 08:22");
    assert_eq!(with("Central,Central,2,300,,,,"), "08:00 r1 walk b2 08:30");
    assert_eq!(with("Central,Central,3,,,,,"), "");
    assert_eq!(with("C,C2,3,,,,,\nC,C2,2,300,red,blue,,"), "08:00 r1 walk b2 08:30");
    assert_eq!(with("C,C2,2,60,red,blue,,\nC,C2,3,,,,r1,b1"), "08:00 r1 walk b2 08:30");
    assert_eq!(with("C,C2,1,,,,r1,b0"), "08:00 r1 walk b0 08:20");
    assert_eq!(with("C,H,2,240,,,,"), "08:00 r1 walk far 08:18");
}

#[test]
fn thousands_of_trips_at_one_stop_may_each_have_a_rule() {
    let mut trips = String::new();
    let mut rules = TRANSFERS.to_owned();
    for index in 0..4000 {
        let [a, b, e] = [0, 5, 9]
            .map(|after| index % 1000 + after)
            .map(|at| format!("{:02}:{:02}", at / 60, at % 60));
        trips += &format!("red/r{index}: A {a}, B {b}\nblue/b{index}: B {b}, E {e}\n");
        rules += &format!("B,B,{},,,,r{index},b{index}\n", if index < 1000 { 1 } else { 3 });
    }
    let agency = city_with(&trips, "gtfs/transfers.txt", &rules);
    assert_eq!(plan(&agency, "A E 2024-05-06T08:00"), ["08:00 r480 b480 08:09"]);
}

#[test]
fn a_station_means_its_platforms() {
    let agency = city("red/r1: C 08:20, F 08:30\nblue/b1: C2 08:00, F 08:10");
    assert_eq!(plan(&agency, "central F 2024-05-06T08:00"), ["08:00 b1 08:10"]);
}

#[test]
fn staying_on_one_vehicle_is_no_transfer() {
    let trips = "red/r1: A 08:00, B 08:10 | block=7\nblue/b1: B 08:10, E 08:20 | block=7\nblue/b2: B 08:15, G 08:30";
    let agency = city(trips);
    assert_eq!(plan(&agency, "A E 2024-05-06T08:00 --max-transfers 0"), ["08:00 r1 =b1 08:20"]);
    assert_mentions(
        &agency.ok(&arguments("A E 2024-05-06T08:00")),
        &["0 transfers", "stay on board: it continues as line blue"],
    );
    let ruled = |rule| city_with(trips, "gtfs/transfers.txt", &format!("{TRANSFERS}{rule}\n"));
    assert!(plan(&ruled(",,5,,,,r1,b1"), "A E 2024-05-06T08:00 --max-transfers 0").is_empty());
    assert_eq!(plan(&ruled(",,4,,,,r1,b2"), "A G 2024-05-06T08:00"), ["08:00 r1 =b2 08:30"]);
}

#[test]
fn pairs_are_answered_in_order() {
    let agency = with_short_walks(city("red/r1: A 08:10, B 08:20\nred/r2: A 09:10, B 09:20"));
    agency.write("pairs.csv", "from,to,at\nA,B,2024-05-06T09:00\nA,B,2030-01-01T08:00\nA,B,\n");
    let lines = agency.ok(&["plan", PIPELINE, "--pairs", "pairs.csv", "--at", MONDAY]);
    let answers: Vec<Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(answers[0]["journeys"][0]["legs"][0]["trip_id"], "r2");
    assert_mentions(answers[1]["error"].as_str().unwrap(), &["2024-01-01 to 2024-12-31"]);
    assert_eq!(answers[2]["journeys"][0]["legs"][0]["trip_id"], "r1");
}

#[test]
fn what_cannot_be_planned_is_explained() {
    let agency = with_short_walks(city("red/r1: A 08:10, B 08:20"));
    for outside in ["A B 2023-12-31T08:00", "A B 2025-01-01T08:00", "A B 9999-12-31T23:59"] {
        assert_mentions(
            &agency.fails(&arguments(outside)),
            &["2024-01-01 to 2024-12-31", "`route`"],
        );
    }
    assert_mentions(
        &agency.ok(&arguments("A H 2024-05-06T08:00")),
        &["no timed trip calls at Stop H"],
    );
    for flags in ["--window 1441", "--max-wait -1", "--change-seconds 4294967295"] {
        agency.exits_with(2, &arguments(&format!("A B {MONDAY} {flags}")));
    }
    assert_eq!(plan(&agency, "A B 2024-05-06T08:00 --max-transfers 4294967295").len(), 1);
    let untimed = Agency::with_city("red: A B", "");
    untimed.run();
    assert_mentions(&untimed.fails(&arguments("A B 08:00")), &["no timetable", "`route`"]);
}
