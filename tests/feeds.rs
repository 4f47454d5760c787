//! What a timetable adds to a run, and what a new feed does to the history.

use crate::common::taps::TAPS;
use crate::common::{Agency, PIPELINE, assert_mentions};

/// A weekday feed for a year from lines such as `red early 08:12 A B C`: a line, a trip, its start
/// and its stops, two minutes apart.
fn write_feed(agency: &Agency, year: u32, trips: &str) {
    let mut trip_rows = String::new();
    let mut times = String::new();
    for trip in trips.lines() {
        let [line, id, start, stops @ ..] = &trip.split_whitespace().collect::<Vec<_>>()[..] else {
            panic!("{trip}")
        };
        trip_rows += &format!("{line},week,{id}\n");
        let start =
            start[..2].parse::<usize>().unwrap() * 60 + start[3..].parse::<usize>().unwrap();
        for (position, stop) in stops.iter().enumerate() {
            let time =
                format!("{:02}:{:02}:00", (start + 2 * position) / 60, (start + 2 * position) % 60);
            times += &format!("{id},{time},{time},{stop},{position}\n");
        }
    }
    let stops: String = ('A'..='F')
        .zip(0..)
        .map(|(stop, at)| format!("{stop},{stop},{},10\n", 50.0 + 0.005 * f64::from(at)))
        .collect();
    let days = "monday,tuesday,wednesday,thursday,friday,saturday,sunday";
    agency
        .write(
            "feed/agency.txt",
            "agency_name,agency_url,agency_timezone\nCity,https://example.org,Europe/Berlin\n",
        )
        .write("feed/stops.txt", format!("stop_id,stop_name,stop_lat,stop_lon\n{stops}"))
        .write(
            "feed/routes.txt",
            "route_id,route_short_name,route_type\nred,1,3\nowl,N1,3\nmetro,M,1\n",
        )
        .write(
            "feed/calendar.txt",
            format!(
                "service_id,{days},start_date,end_date\nweek,1,1,1,1,1,0,0,{year}0101,{year}1231\n"
            ),
        )
        .write("feed/trips.txt", format!("route_id,service_id,trip_id\n{trip_rows}"))
        .write(
            "feed/stop_times.txt",
            format!("trip_id,arrival_time,departure_time,stop_id,stop_sequence\n{times}"),
        );
}

fn agency_with(trips: &str) -> Agency {
    let agency = Agency::new();
    agency.write(
        PIPELINE,
        format!(
            "output = 'out'\n[network]\ngtfs = 'feed'\n{TAPS}[vehicles]\ndefault_capacity = 10"
        ),
    );
    write_feed(&agency, 2024, trips);
    agency
}

const TWO_TRIPS: &str = "red packed 08:12 A B C D\nred roomy 08:19 A B C D";

/// The first trip is full and the second has one rider. Both are a minute late.
fn write_morning(agency: &Agency, date: &str) {
    let rows = format!("{date} 08:13:05,1,bus1,A,D,10\n{date} 08:20:05,1,bus2,A,D,1\n");
    agency.write(
        &format!("raw/{date}.csv"),
        format!("time,line_id,vehicle_id,stop_id,alight_stop_id,riders\n{rows}"),
    );
}

const FIRST_HOPS: &str = "SELECT trip_id, round(occupancy, 1), source FROM forecasts WHERE position = 0 ORDER BY departure_seconds";

#[test]
fn a_band_offers_only_the_patterns_that_run_in_it() {
    let agency = agency_with("red day 09:58 A B C\nowl late 25:10 A B\nowl dawn 27:30 B A");
    agency.run();
    let periods = agency.sql("SELECT DISTINCT line_id, from_stop_id, day_type, band FROM m WHERE from_position = 0 ORDER BY 1, 2, 3, 4");
    let expected = [
        "owl,A,weekday,19:00",
        "owl,B,saturday,03:00",
        "owl,B,weekday,03:00",
        "red,A,weekday,07:00",
        "red,A,weekday,10:00",
    ];
    assert_eq!(periods, expected);
}

#[test]
fn each_trip_has_its_own_forecast_which_survives_a_new_feed() {
    let agency = agency_with(&format!("{TWO_TRIPS}\nred unseen 09:00 A B C D"));
    for date in ["2024-03-04", "2024-03-05", "2024-03-06"] {
        write_morning(&agency, date);
    }
    agency.run();
    assert_eq!(
        agency.sql(FIRST_HOPS),
        ["packed,1.0,observed", "roomy,0.1,observed", "unseen,0.5,band"]
    );
    let check = &agency.json(&["evaluate", PIPELINE])["forecast"];
    assert!(
        check["trip_forecast"].as_f64().unwrap() < 0.3 * check["band_profile"].as_f64().unwrap(),
        "{check}"
    );

    // The trips are renamed, leave two minutes later, and go to E in place of D.
    let legs = agency.sql("SELECT * FROM legs ORDER BY board_time");
    write_feed(&agency, 2024, "red t1 08:14 A B C E\nred t2 08:21 A B C E");
    assert_mentions(&agency.run(), &["inferred: no day", "keep the earlier network"]);
    assert_eq!(agency.sql("SELECT * FROM legs ORDER BY board_time"), legs);
    assert_eq!(agency.sql(FIRST_HOPS), ["t1,1.0,observed", "t2,0.1,observed"]);
    let sources =
        agency.sql("SELECT stop_id, source FROM profiles WHERE band = '07:00' ORDER BY position");
    assert_eq!(sources, ["A,observed", "B,observed", "C,line"]);
}

#[test]
fn a_day_outside_the_feed_is_named_and_redone_when_a_feed_covers_it() {
    let agency = agency_with(TWO_TRIPS);
    write_morning(&agency, "2025-01-06");
    assert_mentions(
        &agency.warnings(&["run", PIPELINE]),
        &["covers 2024-01-01 to 2024-12-31", "2025-01-06"],
    );
    assert_eq!(agency.sql("SELECT count(DISTINCT run_id), count(trip_id) FROM loads"), ["2,0"]);
    write_feed(&agency, 2025, TWO_TRIPS);
    agency.run();
    assert_eq!(agency.sql("SELECT DISTINCT trip_id FROM loads ORDER BY 1"), ["packed", "roomy"]);
}

#[test]
fn a_feed_that_starts_later_leaves_new_days_to_the_one_before() {
    let agency = agency_with(TWO_TRIPS);
    write_morning(&agency, "2024-12-30");
    agency.run();
    write_feed(&agency, 2025, "red next 08:12 A B C D");
    write_morning(&agency, "2024-12-31");
    agency.run();
    assert_eq!(
        agency
            .sql("SELECT DISTINCT trip_id FROM loads WHERE service_date = '2024-12-31' ORDER BY 1"),
        ["packed", "roomy"]
    );
}

#[test]
fn riders_at_a_gate_take_the_next_train() {
    let agency = agency_with("metro first 08:00 A B C\nmetro second 08:10 A B C");
    agency
        .write(
            "raw/gates.csv",
            "time,stop_id\n2024-03-04 07:55:10,A\n2024-03-04 08:02:10,A\n2024-03-04 08:09:10,B\n",
        )
        .run();
    assert_eq!(
        agency.sql("SELECT trip_id, sum(boardings) FROM loads GROUP BY 1 ORDER BY 1"),
        ["first,1.0", "second,2.0"]
    );
}

#[test]
fn times_stay_local_on_the_night_that_the_clocks_change() {
    let agency = agency_with(TWO_TRIPS);
    let times = ["2024-03-30T23:00:05", "2024-03-31T01:59:05", "2024-03-31T03:00:05"];
    let rows: String = times.iter().map(|time| format!("{time},red,bus{time},A\n")).collect();
    agency.write("raw/taps.csv", format!("time,line_id,vehicle_id,stop_id\n{rows}")).run();
    let expected = ["2024-03-30", "2024-03-30", "2024-03-31"]
        .iter()
        .zip(times)
        .map(|(date, time)| format!("{date},{time}"));
    assert_eq!(
        agency.sql("SELECT service_date, board_time FROM legs ORDER BY 2"),
        Vec::from_iter(expected)
    );
}

#[test]
fn a_calendar_row_with_no_service_id_costs_no_trip() {
    let agency = crate::common::feed::feed("red/r: A 08:00, D 08:05");
    agency.write("gtfs/calendar_dates.txt", "service_id,date,exception_type\n,20240513,2\n").run();
    let plan =
        agency.json(&["plan", PIPELINE, "--from", "A", "--to", "D", "--at", "2024-05-13T07:55"]);
    assert_eq!(plan["journeys"][0]["legs"][0]["trip_id"], "r");
}
