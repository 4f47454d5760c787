//! Answers keep to what can be ridden: the date's service, the feed's transfers, and real speeds.

use crate::common::feed::{arguments, city, city_with, feed, plan, route, route_arguments};
use crate::common::{PIPELINE, assert_mentions};

const TRANSFERS: &str = "gtfs/transfers.txt";

fn transfers(rows: &str) -> String {
    format!(
        "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id\n{rows}"
    )
}

#[test]
fn a_route_uses_only_the_lines_that_run_on_its_date() {
    let agency = city_with(
        "red/slow: A 08:00, B 08:10, D 08:20, H 08:40\nblue/fast: A 08:00, H 08:20 | service=fair",
        "gtfs/calendar_dates.txt",
        "service_id,date,exception_type\nfair,20240508,1\ndaily,20240509,2\n",
    );
    assert_eq!(route(&agency, "A H 2024-05-08T08:00"), ["blue"]);
    assert_eq!(route(&agency, "A H 2024-05-07T08:00"), ["red"]);
    let holiday = agency.ok(&route_arguments("A H 2024-05-09T08:00"));
    assert_mentions(&holiday, &["No route", "no line runs", "2024-05-09"]);
}

#[test]
fn a_forbidden_transfer_binds_routes_too_and_only_the_lines_that_it_names() {
    let trips = "red/r: A 08:00, E 08:10\nblue/b: E 08:20, H 08:30\nU/u: E 08:20, G 08:25, H 08:40";
    let agency = city_with(trips, TRANSFERS, &transfers("E,E,3,,red,blue"));
    assert_eq!(route(&agency, "A H 2024-05-06T08:00"), ["red U"]);
    assert_eq!(route(&agency, "E H 2024-05-06T08:00"), ["blue"]);
    agency.write(TRANSFERS, transfers("E,E,3,,,")).run();
    let none = agency.ok(&route_arguments("A H 2024-05-06T08:00"));
    assert_mentions(&none, &["No route", "the transfers that the feed allows"]);
}

#[test]
fn a_recommended_transfer_takes_its_walk_whatever_time_it_states() {
    let trips =
        "red/r: A 08:00, D 08:10\nblue/tight: E 08:12, H 08:30\nblue/next: E 08:20, H 08:38";
    let agency = city_with(trips, TRANSFERS, &transfers("D,E,0,0,,"));
    assert_eq!(plan(&agency, "A H 2024-05-06T08:00"), ["08:00 r walk next 08:38"]);
    assert_eq!(route(&agency, "A H 2024-05-06T08:00"), ["red walk blue"]);
}

#[test]
fn a_block_is_one_vehicle_only_within_a_service_day() {
    let agency = city(
        "red/late: A 23:50, D 24:20 | service=work block=1\n\
         red/later: D 24:30, G 24:40 | service=work block=1\n\
         blue/early: D 00:25, H 00:35 | block=1",
    );
    assert_eq!(plan(&agency, "A G 2024-05-10T23:45")[0], "23:50 late =later 00:40");
    assert_eq!(plan(&agency, "A H 2024-05-10T23:45")[0], "23:50 late early 00:35");
}

#[test]
fn platforms_connect_however_far_apart_and_a_walk_all_the_way_counts() {
    let agency = feed("red/r: A 08:00, C 08:10\nblue/b: C2 08:40, H 08:50");
    let stops = agency.read("gtfs/stops.txt");
    let far = stops.lines().map(|row| match row.starts_with("C2,") {
        true => "C2,Stop C2,50.009,10.016,0,Central\n".to_owned(),
        false => format!("{row}\n"),
    });
    agency.write("gtfs/stops.txt", String::from_iter(far)).run();
    assert_eq!(route(&agency, "A H 2024-05-06T08:00"), ["red walk blue"]);
    assert_eq!(route(&agency, "C C2 2024-05-06T08:00"), ["walk"]);
    assert_eq!(plan(&agency, "C C2 2024-05-06T08:00"), ["08:00 walk 08:15"]);
    // 500 m is past the walking radius, and no trip calls at either.
    assert_eq!(route(&agency, "E F 2024-05-06T08:00"), ["walk"]);
    assert_eq!(plan(&agency, "E F 2024-05-06T08:00"), ["08:00 walk 08:06"]);
}

#[test]
fn times_that_no_vehicle_could_keep_are_named_and_taken_from_the_distance() {
    let agency =
        feed("U/still: A 08:00, C 08:00, E 08:00, H 08:00\nred/rounded: A 09:00, B 09:00, D 09:04");
    let warnings = agency.warnings(&["run", PIPELINE]);
    assert_mentions(&warnings, &["1 trip at an impossible speed", "line U"]);
    // 3.5 km at a metro's 33 km/h.
    assert_eq!(plan(&agency, "A H 2024-05-06T08:00"), ["08:00 still 08:06"]);
    assert_eq!(plan(&agency, "A D 2024-05-06T09:00")[0], "09:00 rounded 09:04");
}

#[test]
fn a_name_with_one_candidate_is_taken_for_it_and_the_answer_says_so() {
    let agency = city("red/r: C 08:00, H 08:10");
    for asked in [arguments, route_arguments].map(|of| of("Centrl H 2024-05-06T08:00")) {
        assert_mentions(&agency.warnings(&asked), &["\"Centrl\" is taken for Central"]);
        assert_eq!(agency.json(&asked)["from_name"], "Central");
    }
    assert_mentions(&agency.fails(&arguments("Stop H 2024-05-06T08:00")), &["Stop C", "Stop H"]);
}

#[test]
fn a_pipeline_drafted_from_a_feed_alone_weighs_minutes() {
    let agency = feed("red/slow: A 08:00, H 08:40\nblue/fast: A 08:00, C 08:05, E 08:10, H 08:17");
    agency.run();
    let question = "A H 2024-05-06T08:00";
    assert_mentions(&agency.ok(&route_arguments(question)), &["1 stop, 40 min"]);
    agency.ok(&["init", ".", "--network", "gtfs", "--force"]);
    agency.run();
    assert_mentions(&agency.ok(&route_arguments(question)), &["Route 1: 17 min"]);
    assert_eq!(route(&agency, &format!("{question} --length stops")), ["red"]);
}
