//! Networks of each kind, through `run`.

use crate::common::{Agency, PIPELINE, assert_mentions, data};

fn with_network(kind: &str, path: &str, timezone: &str) -> Agency {
    let agency = Agency::new();
    agency.write(PIPELINE, format!("{timezone}\noutput = 'out'\n[network]\n{kind} = '{path}'"));
    agency
}

/// A loop by day and a line by night, in a folder saved by a spreadsheet on Windows.
fn small_feed() -> Agency {
    let agency = with_network("gtfs", "feed", "");
    let files: [(&str, &[u8]); 6] = [
        ("agency", b"\xef\xbb\xbfagency_name,agency_timezone\r\nBuses,Europe/Oslo\r\n"),
        ("stops", b"stop_id;stop_name;stop_lat;stop_lon\r\nA;Ols\xf8ya;63,40;10,4\r\nB;Bru;63,41;10,4\r\nC;Kai;63,42;10,4\r\nZ;Lager;0;0\r\n"),
        ("routes", b"route_id,route_short_name,route_long_name\nloop,1\nnight,,Night\n"),
        ("calendar_dates", b"service_id,date,exception_type\ns,20240304,1\n"),
        ("trips", b"route_id,service_id,trip_id\nloop,s,day\nnight,s,late\n"),
        ("stop_times", b"trip_id,stop_sequence,stop_id,departure_time,drop_off_type\n\
            day,1,A,08:00:00\nday,2,B,,1\nday,3,C\nday,4,A,08:20:00\nlate,1,C,25:10:00\nlate,2,B,25:15:00\n"),
    ];
    for (name, contents) in files {
        agency.write(&format!("feed/{name}.txt"), contents);
    }
    agency
}

#[test]
fn a_rough_feed_gives_the_rides_that_it_allows_when_they_run() {
    let agency = small_feed();
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["stops.txt", "0,0", "`Z`"]);
    assert_eq!(agency.sql("select stop_name from stops where stop_id = 'A'"), ["Olsøya"]);
    let rides = |band: &str| {
        let columns = "line_id, from_position, to_position";
        agency.sql(&format!("select {columns} from m where band = '{band}' order by 1, 2, 3"))
    };
    assert_eq!(rides("07:00"), ["loop,0,2", "loop,0,3", "loop,1,2", "loop,1,3", "loop,2,3"]);
    assert_eq!(rides("19:00"), ["night,0,1"]);
}

#[test]
fn a_network_that_is_not_there_or_not_whole_is_named() {
    assert_mentions(&with_network("gtfs", "none.zip", "").fails(&["run", PIPELINE]), &["none.zip"]);
    let agency = small_feed();
    std::fs::remove_file(agency.path("feed/trips.txt")).unwrap();
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["has no trips.txt"]);
    let agency = Agency::with_city("red: A B nowhere", "");
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["lines.csv, row 4", "`nowhere`"]);
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn izmir_has_the_papers_rides_and_walks() {
    let agency = with_network("izmir", &data("izmir"), "timezone = 'Europe/Istanbul'");
    agency.run();
    let rides = "select count(*) from m where day_type = 'weekday' and band = '07:00'";
    assert_eq!(
        [rides, "select count(*) from d"].map(|query| agency.number(query)),
        [417_860.0, 31_600.0]
    );
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn every_public_feed_loads_and_gives_a_route() {
    let feeds = [
        ("atb-nord", 3693.0, "2019-01-09", "windows-1252"),
        ("cairns.zip", 416.0, "2014-08-06", ""),
        ("google-sample.zip", 9.0, "2008-01-09", ""),
        ("mexico-city.zip", 6021.0, "2019-01-09", ""),
        ("nyc-subway.zip", 1223.0, "2018-07-11", ""),
        ("porto-alegre.zip", 3986.0, "2019-05-15", ""),
        ("riga.zip", 1671.0, "2018-11-21", ""),
        ("samtrans.zip", 1947.0, "2017-11-29", "2898 trips with no times"),
        ("tampa-hart.zip", 2349.0, "2021-01-13", ""),
    ];
    for (feed, stops, weekday, warning) in feeds {
        let agency = with_network("gtfs", &data(&format!("gtfs/{feed}")), "");
        assert_mentions(&agency.warnings(&["run", PIPELINE]), &[warning]);
        assert_eq!(agency.number("select count(*) from stops"), stops, "{feed}");
        let ride = agency.sql(
            "select from_stop_id, to_stop_id from m where day_type = 'weekday' and band = '10:00' \
             and from_stop_id <> to_stop_id order by stops desc, 1, 2 limit 1",
        );
        let (from, to) = ride[0].split_once(',').unwrap();
        let at = format!("{weekday}T12:30");
        let answer = agency.json(&["route", PIPELINE, "--from", from, "--to", to, "--at", &at]);
        assert!(answer["routes"][0]["cost"].is_number(), "{feed}: {answer}");
    }
}
