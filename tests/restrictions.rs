//! What riders ask to avoid, in every command that searches.

use crate::common::feed::{arguments, city, feed, packed_and_roomy, plan, route, route_arguments};
use crate::common::server::Server;
use crate::common::{Agency, assert_mentions};

const TRIPS: &str = "U/u: A 08:00, H 08:10\nred/r: A 08:00, E 08:05\nblue/b: E 08:10, H 08:20\n\
                     blue/slow: A 08:01, B 08:10, E 08:20, G 08:30, H 08:40";

fn fastest(agency: &Agency, flags: &str) -> String {
    plan(agency, &format!("A H 2024-05-06T08:00 {flags}")).remove(0)
}

#[test]
fn modes_lines_and_stops_can_be_avoided() {
    let agency = city(TRIPS);
    assert_eq!(fastest(&agency, "--modes metro,bus"), "08:00 u 08:10");
    assert_eq!(fastest(&agency, "--modes bus"), "08:00 r b 08:20");
    assert_eq!(fastest(&agency, "--avoid-lines U,red"), "08:01 slow 08:40");
    // A ride may pass a stop that is avoided.
    assert_eq!(fastest(&agency, "--avoid-lines U --avoid-stops E"), "08:01 slow 08:40");
    assert_eq!(route(&agency, "A H 2024-05-06T08:00 --modes bus --avoid-stops E"), ["blue"]);
}

#[test]
fn a_wheelchair_uses_what_the_feed_does_not_close_to_it() {
    let agency = feed(TRIPS);
    let add_column = |file: &str, name: &str, closed: &str| {
        let rows = agency.read(file);
        let cell = |index, row: &str| match (index, row.starts_with(closed)) {
            (0, _) => name,
            (_, true) => "2",
            (_, false) => "",
        };
        let rows = rows.lines().enumerate().map(|(at, row)| format!("{row},{}\n", cell(at, row)));
        agency.write(file, String::from_iter(rows));
    };
    add_column("gtfs/trips.txt", "wheelchair_accessible", "U,");
    add_column("gtfs/stops.txt", "wheelchair_boarding", "E,");
    agency.run();
    assert_eq!(fastest(&agency, "--wheelchair"), "08:01 slow 08:40");
    let question = "A H 2024-05-06T08:00 --wheelchair";
    assert_eq!(route(&agency, question), ["blue"]);
    assert_mentions(&agency.warnings(&arguments(question)), &["does not say", "3 of its trips"]);
    assert_eq!(agency.sql("SELECT stop_id FROM stops WHERE NOT wheelchair"), ["E"]);
}

#[test]
fn a_limit_on_crowding_waits_for_the_trip_with_room() {
    let agency = packed_and_roomy("");
    assert_eq!(plan(&agency, "A D 2024-05-13T08:00 --max-occupancy 0.5"), ["08:19 roomy 08:37"]);
    let none = agency.ok(&route_arguments("A D 2024-05-13T08:00 --max-occupancy 0.2"));
    assert_mentions(&none, &["No route", "on a fuller vehicle"]);
}

#[test]
fn the_restriction_that_is_in_the_way_or_wrong_is_named() {
    let agency = city(TRIPS);
    let none = agency.ok(&arguments("A H 2024-05-06T08:00 --modes ferry --avoid-stops G"));
    assert_mentions(&none, &["with other modes"]);
    assert_mentions(&agency.fails(&arguments("A H 2024-05-06T08:00 --avoid-lines X9")), &["X9"]);
    for wrong in ["--modes zeppelin", "--max-occupancy 50"] {
        agency.exits_with(2, &arguments(&format!("A H 2024-05-06T08:00 {wrong}")));
    }
}

#[test]
fn the_api_takes_the_same_restrictions() {
    let agency = city(TRIPS);
    let server = Server::start(&agency, &[]);
    let question = "A H 2024-05-06T08:00 --modes bus --avoid-lines red";
    let query = "from=A&to=H&at=2024-05-06T08:00&modes=bus&avoid_lines=red";
    assert_eq!(server.json(&format!("/api/v1/plan?{query}")), agency.json(&arguments(question)));
    let routes = agency.json(&route_arguments(question));
    assert_eq!(server.json(&format!("/api/v1/route?{query}")), routes);
    assert_eq!(server.get(&format!("/api/v1/route?{query}&max_occupancy=2")).status, 400);
}
