//! Days that are not whole.

use crate::common::feed::{SETTINGS, feed};
use crate::common::{Agency, PIPELINE, assert_mentions, data};

/// Red runs at 07:00, 08:00, 16:00 and 17:00, and blue at 09:00, each with 20 riders.
fn town() -> Agency {
    let red = [7, 8, 16, 17].map(|hour| format!("red/r{hour}: A {hour:02}:00, B {hour:02}:10\n"));
    let agency = feed(&format!("{}blue/b9: E 09:00, F 09:10", red.concat()));
    agency.write(
        PIPELINE,
        format!("{SETTINGS}[taps]\nfiles = 'raw/*.csv'\n[privacy]\nretention_days = 2"),
    );
    agency
}

/// A file of May 2024, whose 6th is a Monday, with the trips of some hours.
fn add_day<'a>(agency: &'a Agency, day: u32, hours: &[u32]) -> &'a Agency {
    let rows = hours.iter().map(|hour| {
        let (line, stops) = if *hour == 9 { ("blue", "E,F") } else { ("red", "A,B") };
        format!("2024-05-{day:02} {hour:02}:00:05,{line},{line}1,{stops},20\n")
    });
    let header = "time,line_id,vehicle_id,stop_id,alight_stop_id,riders\n";
    agency.write(&format!("raw/{day}.csv"), header.to_owned() + &String::from_iter(rows))
}

const ALL: &[u32] = &[7, 8, 9, 16, 17];
/// The first day has only its morning, the 8th is lost, and the 10th lacks blue.
const WEEK: [(u32, &[u32]); 4] = [(6, &[7, 8, 9]), (7, ALL), (9, ALL), (10, &[7, 8, 16, 17])];

#[test]
fn every_day_knows_how_whole_it_is_whether_it_came_with_the_others_or_alone() {
    let (at_once, nightly) = (town(), town());
    for (day, hours) in WEEK {
        add_day(&at_once, day, hours);
        add_day(&nightly, day, hours).run();
    }
    at_once.run();
    assert_eq!(
        at_once.sql("SELECT date_part('day', service_date), trips_due, trips_seen, is_complete FROM days ORDER BY 1"),
        ["6,5,3,false", "7,5,5,true", "8,5,0,false", "9,5,5,true", "10,5,4,false"]
    );
    let days = "SELECT * FROM days ORDER BY 1";
    assert_eq!(nightly.sql(days), at_once.sql(days));
    assert_eq!(
        at_once.sql("SELECT DISTINCT line_id, days FROM trip_loads ORDER BY 1"),
        ["blue,2", "red,3"]
    );
}

#[test]
fn a_monitor_fails_on_an_old_day_and_a_report_warns_only_of_its_own() {
    let agency = town();
    WEEK[1..].iter().for_each(|&(day, hours)| _ = add_day(&agency, day, hours));
    agency.run();
    let status = |days| ["status", PIPELINE, "--max-age-days", days];
    assert_mentions(
        &agency.fails(&status("2")),
        &["2024-05-09", "2024-05-10: no data for line blue"],
    );
    agency.ok(&status("100000"));
    let report = |flags: &[&str]| {
        agency
            .ok(&[&["export", PIPELINE, "--format", "report", "--to", "report.html"], flags]
                .concat());
        agency.read("report.html")
    };
    assert_mentions(&report(&[]), &["2024-05-10: data is missing", "0% above the usual weekday"]);
    assert!(!report(&["--until", "2024-05-09"]).contains("2024-05-10"));
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn nashvilles_few_counters_and_its_fall_in_riders_are_not_missing_data() {
    let agency = Agency::new();
    let (gtfs, counts) = (data("nashville-counts/gtfs"), data("nashville-counts/counts.csv.gz"));
    let holidays = "[profile]\nholidays = ['2020-01-01', '2020-01-20', '2020-05-25']";
    let inputs = format!("[network]\ngtfs = '{gtfs}'\n[counts]\nfiles = '{counts}'");
    agency.write(PIPELINE, format!("output = 'out'\n{inputs}\n{holidays}")).run();
    let incomplete = agency.sql("SELECT service_date, reason FROM days WHERE NOT is_complete");
    assert!(
        agency.number("SELECT count(*) FROM days") == 182.0 && incomplete.len() <= 2,
        "{incomplete:?}"
    );
}
