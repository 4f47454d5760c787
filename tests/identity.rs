//! Lines, stops and trips whose ids change.

use serde_json::{Value, json};

use crate::common::feed::{SETTINGS, feed, write_feed};
use crate::common::server::Server;
use crate::common::{Agency, PIPELINE};
use crate::planner::ask;

/// Six riders on each of some trips, which are `TIME LINE FROM TO`.
fn add_day<'a>(agency: &'a Agency, day: u32, trips: &[&str]) -> &'a Agency {
    let mut taps = "card_id,time,line_id,vehicle_id,stop_id,alight_stop_id\n".to_owned();
    for trip in trips {
        let [time, line, from, to] = Vec::from_iter(trip.split(' '))[..] else { panic!("{trip}") };
        for rider in 0..6 {
            taps += &format!(
                "{line}{rider},2024-05-{day:02} {time}:0{rider},{line},{line}1,{from},{to}\n"
            );
        }
    }
    agency.write(&format!("raw/{day}.csv"), taps)
}

#[test]
fn history_follows_a_feed_that_swaps_its_ids_adds_a_stop_and_moves_a_trip() {
    let agency = feed("red/one: A 08:00, C 08:10, D 08:15, E 08:20\nblue/two: F 09:00, H 09:10");
    agency.write(PIPELINE, format!("{SETTINGS}[taps]\nfiles = 'raw/*.csv'"));
    add_day(&agency, 6, &["08:00 red A D", "09:00 blue F H"]).run();

    // Line red gets the id of blue, which is withdrawn. Stops A and D swap their ids.
    write_feed(&agency, "gtfs", "blue/two: D 08:03, B 08:08, C 08:13, A 08:18, E 08:23");
    let stops = agency.read("gtfs/stops.txt").replace("A,Stop A,", "D,Stop A,");
    agency
        .write("gtfs/stops.txt", stops.replace("D,Stop D,", "A,Stop D,"))
        .write("gtfs/routes.txt", "route_id,route_short_name,route_type\nblue,red,3\n");
    add_day(&agency, 13, &["08:03 blue D A"]).run();

    assert_eq!(
        agency.sql(
            "SELECT line_id, line_name, departure, days, is_running FROM trip_loads ORDER BY 3"
        ),
        ["blue,red,08:03:00,2,true", "blue@2024-05-06,blue,09:00:00,1,false"]
    );
    let pairs = "SELECT from_name, to_name, journeys_per_day FROM od_pairs WHERE to_kind = 'stop'";
    assert_eq!(agency.sql(pairs), ["Stop A,Stop D,6.0"]);
    agency.ok(&["export", PIPELINE, "--format", "od", "--to", "od.csv"]);
    assert!(agency.read("od.csv").contains("D,Stop A,A,Stop D,12,6\n"));

    let server = Server::start(&agency, &[]);
    let rows = |question, table: usize, fields: &[&str]| {
        let rows = ask(&server, question)["tables"][table]["rows"].take();
        let pick = |row: &Value| Value::from_iter(fields.iter().map(|field| row[field].clone()));
        Value::from_iter(rows.as_array().unwrap().iter().map(pick))
    };
    assert_eq!(
        rows("trend", 0, &["line_name", "change"]),
        json!([["red", 0.0], ["blue (withdrawn)", null]])
    );
    assert_eq!(
        rows("line", 1, &["days", "stop_0", "stop_1", "stop_2"]),
        json!([[2, 6.0, 6.0, 6.0]])
    );
    assert_eq!(
        rows("volumes", 0, &["riders"]).as_array().unwrap()[..3],
        [json!([6.0]), json!([6.0]), json!([6.0])]
    );
}
