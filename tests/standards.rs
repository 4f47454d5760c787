//! Agreement with GTFS, GTFS-ride, GTFS-Realtime, TIDES and HTTP at their edges.

use crate::common::server::Server;
use crate::common::{Agency, PIPELINE, assert_mentions};
use crate::export::{columns, export};

const WEEK: &str =
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n";
const TAPS: &str = "time,card_id,line_id,vehicle_id,stop_id\n";

/// Line `red` through A, B and C in Berlin, ten minutes a hop. Each trip is `ID DATE HOUR:MINUTE`,
/// and runs on that date alone; its minute is under 40.
fn with_trips(trips: &[&str]) -> Agency {
    let mut listed = "route_id,service_id,trip_id\n".to_owned();
    let mut dates = "service_id,date,exception_type\n".to_owned();
    let mut calls = "trip_id,stop_id,stop_sequence,departure_time,stop_headsign\n".to_owned();
    for trip in trips {
        let [id, date, hour, minute] = Vec::from_iter(trip.split([' ', ':']))[..] else {
            panic!("{trip}")
        };
        listed += &format!("red,{id},{id}\n");
        dates += &format!("{id},{date},1\n");
        for (hops, (stop, sign)) in [("A", "Market"), ("B", ""), ("C", "")].into_iter().enumerate()
        {
            calls += &format!(
                "{id},{stop},{hops},{hour}:{:02}:00,{sign}\n",
                minute.parse::<usize>().unwrap() + 10 * hops
            );
        }
    }
    let agency = Agency::new();
    agency
        .write(PIPELINE, "output = 'out'\nnetwork.gtfs = 'gtfs'\ntaps.files = 'taps/*'\ncounts.files = 'counts/*'\n")
        .write("gtfs/agency.txt", "agency_name,agency_timezone\nA,Europe/Berlin\n")
        .write("gtfs/stops.txt", "stop_id,stop_name,stop_lat,stop_lon\nA,A,50,10\nB,B,50.02,10\nC,C,50.04,10\n")
        .write("gtfs/routes.txt", "route_id,route_short_name,route_type\nred,red,3\n")
        .write("gtfs/calendar.txt", format!("{WEEK}idle,1,1,1,1,1,0,0,20240101,20241231\n"))
        .write("gtfs/trips.txt", listed)
        .write("gtfs/calendar_dates.txt", dates)
        .write("gtfs/stop_times.txt", calls);
    agency
}

/// A rider from A at each of these times, each on a vehicle of their own.
fn board(agency: &Agency, times: &[&str]) {
    let rows =
        times.iter().enumerate().map(|(rider, time)| format!("{time},c{rider},red,v{rider},A\n"));
    agency
        .write(&format!("taps/{}.csv", &times[0][..10]), TAPS.to_owned() + &String::from_iter(rows))
        .run();
}

fn first_stops(agency: &Agency, file: &str, names: &str) -> Vec<String> {
    let rows = columns(agency, file, &format!("stop_id {names}"));
    let mut rows =
        Vec::from_iter(rows.iter().filter_map(|row| row.strip_prefix("A ")).map(str::to_owned));
    rows.sort();
    rows
}

#[test]
fn a_run_has_the_date_of_its_trip_however_far_past_midnight() {
    let agency =
        with_trips(&["early 20240608 00:30", "late 20240607 27:30", "sleeper 20240606 56:10"]);
    board(&agency, &["2024-06-08 00:30:05", "2024-06-08 03:30:05", "2024-06-08 08:10:05"]);
    agency.ok(&export("gtfs-ride --to ride"));
    assert_eq!(
        first_stops(
            &agency,
            "ride/board_alight.txt",
            "trip_id service_date service_departure_time"
        ),
        ["early 20240608 00:30:05", "late 20240607 27:30:05", "sleeper 20240606 56:10:05"]
    );
    agency.ok(&export("tides --to tides"));
    assert_eq!(
        first_stops(&agency, "tides/stop_visits.csv", "service_date schedule_departure_time"),
        [
            "2024-06-06 2024-06-08T08:10:00+02:00",
            "2024-06-07 2024-06-08T03:30:00+02:00",
            "2024-06-08 2024-06-08T00:30:00+02:00"
        ]
    );
    assert_mentions(
        &agency.read("tides/datapackage.json"),
        &["stop_visits.csv", "trips_performed.csv", "vehicles.csv"],
    );
}

#[test]
fn the_two_passes_of_a_repeated_hour_stay_apart() {
    let agency = with_trips(&["first 20241026 26:10", "second 20241026 27:10"]);
    board(&agency, &["2024-10-27T02:10:05+02:00", "2024-10-27T02:10:05+01:00"]);
    agency.ok(&export("gtfs-ride --to ride"));
    assert_eq!(
        first_stops(&agency, "ride/board_alight.txt", "trip_id service_departure_time"),
        ["first 26:10:05", "second 27:10:05"]
    );
    agency.ok(&export("tides --to tides"));
    assert_eq!(
        first_stops(&agency, "tides/stop_visits.csv", "actual_departure_time"),
        ["2024-10-27T02:10:05+01:00", "2024-10-27T02:10:05+02:00"]
    );
}

#[test]
fn a_counted_load_alone_gives_no_boardings_and_no_total() {
    let agency = with_trips(&["t 20240604 08:00"]);
    agency.write("counts/a.csv", "time,line_id,stop_id,load\n2024-06-04 08:10:05,red,B,40\n").run();
    agency.ok(&export("gtfs-ride --to ride"));
    assert_eq!(
        columns(&agency, "ride/board_alight.txt", "stop_id boardings alightings load_count source"),
        ["B   40 1"]
    );
    assert!(!agency.path("ride/ridership.txt").exists());
    agency.ok(&export("tides --to tides"));
    assert_eq!(
        columns(
            &agency,
            "tides/trips_performed.csv",
            "trip_start_stop_id trip_end_stop_id actual_trip_start"
        ),
        ["A C "]
    );

    let counts =
        "time,line_id,stop_id,boardings,alightings,load\n2024-06-04 08:10:05,red,B,3,1,40\n";
    agency.write("counts/a.csv", counts).ok(&["run", PIPELINE, "--full", "--drop-missing"]);
    agency.ok(&export("gtfs-ride --to ride"));
    assert_eq!(
        columns(&agency, "ride/board_alight.txt", "stop_id boardings load_count")[0],
        "B 3 40"
    );
}

#[test]
fn gtfs_ride_has_no_id_that_its_feed_lacks() {
    let agency = with_trips(&["june 20240604 08:00", "july 20240704 08:00"]);
    board(&agency, &["2024-06-04 08:00:05"]);
    for name in ["gtfs/stops.txt", "gtfs/stop_times.txt"] {
        agency.write(name, agency.read(name).replace("C,", "D,"));
    }
    // As a spreadsheet saves it.
    agency
        .write("gtfs/stop_times.csv", agency.read("gtfs/stop_times.txt").replace(',', ";"))
        .remove("gtfs/stop_times.txt");
    board(&agency, &["2024-07-04 08:00:05"]);
    for (flags, warning, last_stop) in
        [("", "2024-06-04 ran on another", "D"), ("--until 2024-06-04", "a feed of its own", "C")]
    {
        assert_mentions(
            &agency.warnings(&export(&format!("gtfs-ride --to ride {flags}"))),
            &[warning],
        );
        let calls = |file| columns(&agency, file, "trip_id stop_id stop_sequence");
        assert!(
            calls("ride/board_alight.txt")
                .iter()
                .all(|call| calls("ride/stop_times.txt").contains(call))
        );
        assert_eq!(columns(&agency, "ride/board_alight.txt", "stop_id"), ["A", "B", last_stop]);
        assert_eq!(columns(&agency, "ride/stops.txt", "stop_id"), ["A", "B", last_stop]);
    }
}

#[test]
fn a_ride_has_the_sign_of_its_first_stop_on_any_date_of_an_endless_calendar() {
    let agency = with_trips(&["t 20241228 08:00"]);
    agency.write("gtfs/calendar.txt", format!("{WEEK}t,1,1,1,1,1,0,0,20000101,20991231\n"));
    agency.write(PIPELINE, agency.read(PIPELINE) + "profile.holidays = ['2024-12-25']\n").run();
    for (from, at, sign) in [("A", "2024-12-28T07:30", "Market"), ("B", "2024-12-25T07:30", "C")] {
        for (command, list) in [("plan", "journeys"), ("route", "routes")] {
            let answer = agency.json(&[command, PIPELINE, "--from", from, "--to", "C", "--at", at]);
            assert_eq!(answer[list][0]["legs"][0]["headsign"], sign, "{command} from {from}");
        }
    }
}

#[test]
fn the_realtime_feed_names_only_scheduled_trips() {
    let agency = with_trips(&["exact 20240604 08:00", "loose 20240604 08:00"]);
    let frequencies = "trip_id,start_time,end_time,headway_secs,exact_times\nexact,8:00:00,9:00:00,600,1\nloose,8:00:00,9:00:00,600,\n";
    agency.write("gtfs/frequencies.txt", frequencies).run();
    let feed =
        Server::start(&agency, &[]).get("/gtfs-rt/trip-updates.pb?at=2024-06-04T07:55").text();
    assert!(feed.contains("exact") && !feed.contains("loose"));
}

#[test]
fn a_list_of_tags_and_a_half_closed_connection_are_answered() {
    let agency = with_trips(&["t 20240604 08:00"]);
    agency.run();
    let server = Server::start(&agency, &[]);
    let tag = server.get("/api/v1/network").header("etag").unwrap().to_owned();
    for (known, status) in
        [(format!("W/\"other\", {}", &tag[2..]), 304), ("*".into(), 304), ("\"other\"".into(), 200)]
    {
        let stream = server.send("GET", "/api/v1/network", &format!("If-None-Match: {known}\r\n"));
        stream.shutdown(std::net::Shutdown::Write).unwrap();
        assert_eq!(crate::common::server::Reply::read(stream).status, status);
    }
}
