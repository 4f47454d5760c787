//! The weekend, the holidays and the time zones that feeds show, through `run`.

use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate};
use elbowroom_model::Calendar;
use elbowroom_store::Snapshot;

use crate::common::feed::{SETTINGS, arguments, feed, plan, write_feed};
use crate::common::{Agency, PIPELINE, assert_mentions, data};

const CALENDAR: &str =
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n";
const TAPS: &str = "[taps]\nfiles = 'taps.csv'\n";

fn calendar(agency: &Agency) -> Calendar {
    Snapshot::open(&agency.path("out")).unwrap().rules().calendar.clone()
}

/// Its weekend is Friday and Saturday, and Tuesday 4 June runs the weekend's trip.
fn town_with_a_holiday() -> Agency {
    let agency = feed(
        "red/work: A 08:00, B 08:10 | service=work\nred/rest: A 09:00, B 09:10 | service=rest",
    );
    let services = "work,1,1,1,1,0,0,1,20240501,20240731\nrest,0,0,0,0,1,1,0,20240501,20240731\n";
    let taps = ["03 08", "04 09", "05 08"].map(|time| format!("2024-06-{time}:00:05,red,bus,A\n"));
    agency
        .write("gtfs/calendar.txt", format!("{CALENDAR}{services}"))
        .write(
            "gtfs/calendar_dates.txt",
            "service_id,date,exception_type\nwork,20240604,2\nrest,20240604,1\n",
        )
        .write("taps.csv", format!("time,line_id,vehicle_id,stop_id\n{}", taps.concat()))
        .write(PIPELINE, format!("{SETTINGS}{TAPS}"));
    agency
}

#[test]
fn the_feed_gives_the_weekend_and_the_holidays_and_the_user_overrules_it() {
    let agency = town_with_a_holiday();
    let found = ["friday and saturday", "2024-06-04 (as sunday)"];
    assert_mentions(&agency.ok(&["init", "draft", "--network", "gtfs"]), &found);
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &found);
    let types = || agency.sql("SELECT day_type FROM runs ORDER BY service_date");
    assert_eq!(types(), ["weekday", "sunday", "weekday"]);
    assert_eq!(calendar(&agency).week.weekend(), ["friday", "saturday"]);

    let with =
        |more: &str| agency.write(PIPELINE, format!("{SETTINGS}{TAPS}[calendar]\n{more}")).run();
    assert_mentions(
        &with("holidays = 2024-07-01\nseasons.summer = '2024-06-05..2024-08-31'"),
        &["no day"],
    );
    assert_eq!(calendar(&agency).season("2024-06-05".parse().unwrap()), Some("summer"));
    assert_mentions(&with("working_days = 2024-06-04"), &["inferred: 2024-06-04 to 2024-06-05"]);
    assert_eq!(types(), ["weekday"; 3]);
}

#[test]
fn a_feed_in_another_zone_keeps_its_instants_when_only_one_zone_has_changed_its_clocks() {
    let agency = Agency::new();
    write_feed(&agency, "bus", "red/bus: A 08:00, H 08:10");
    write_feed(&agency, "rail", "U/train: G 07:30, B 07:40");
    let feeds = "output = 'out'\n[network]\ngtfs = { bus = 'bus', rail = 'rail' }\n";
    agency
        .write("rail/agency.txt", agency.read("rail/agency.txt").replace("Europe/Berlin", "UTC"))
        .write(PIPELINE, feeds);
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["UTC", "`timezone`"]);
    agency.write(PIPELINE, format!("timezone = 'Europe/Berlin'\n{feeds}")).run();
    let departure =
        |question| agency.json(&arguments(question))["journeys"][0]["departure"].clone();
    assert_eq!(departure("rail:G rail:B 2024-03-30T08:00"), "2024-03-30T08:30:00+01:00");
    assert_eq!(departure("rail:G rail:B 2024-03-31T09:00"), "2024-03-31T09:30:00+02:00");
    assert_eq!(departure("bus:A bus:H 2024-03-31T07:50"), "2024-03-31T08:00:00+02:00");
}

#[test]
fn a_trip_that_is_listed_twice_runs_once_and_takes_the_taps_that_name_its_double() {
    let agency = feed("red/a: A 08:00, H 08:10\nred/b: A 08:00, H 08:10\nred/c: A 08:20, H 08:30");
    agency
        .write("taps.csv", "time,trip_id,vehicle_id,stop_id\n2024-06-03 08:17:05,b,bus,A\n")
        .write(PIPELINE, format!("{SETTINGS}{TAPS}"));
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["1 trip listed twice"]);
    assert_eq!(agency.sql("SELECT trip_id FROM runs"), ["a"]);
    assert_eq!(plan(&agency, "A H 2024-06-04T07:55")[0], "08:00 a 08:10");
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn the_public_feeds_have_their_countries_holidays_and_no_others() {
    let feeds = [
        ("gtfs/atb-nord", "01-01 sunday"),
        ("gtfs/cairns.zip", "06-09 sunday, 10-06 sunday, 12-25 sunday, 12-26 sunday"),
        ("gtfs/google-sample.zip", "06-04 sunday"),
        ("gtfs/mexico-city.zip", ""),
        ("gtfs/nyc-subway.zip", "07-04 saturday, 09-03 sunday"),
        ("gtfs/porto-alegre.zip", "04-19 sunday, 05-01 sunday, 06-20 sunday"),
        ("gtfs/riga.zip", "01-01 sunday"),
        ("gtfs/samtrans.zip", "11-23 sunday, 12-25 sunday, 01-01 sunday"),
        ("gtfs/tampa-hart.zip", "11-26 sunday, 12-25 sunday, 01-01 sunday"),
        ("san-francisco-counts/gtfs.zip", ""),
        ("kobe-counts/gtfs", ""),
        ("nashville-counts/gtfs", "01-20 saturday, 05-25 sunday"),
    ];
    let in_words = |days: BTreeMap<NaiveDate, elbowroom_model::DayType>| {
        let days = days
            .iter()
            .map(|(date, of)| format!("{:02}-{:02} {}", date.month(), date.day(), of.name()));
        Vec::from_iter(days).join(", ")
    };
    for (feed, holidays) in feeds {
        let agency = Agency::new();
        agency.write(PIPELINE, format!("output = 'out'\n[network]\ngtfs = '{}'", data(feed))).run();
        let calendar = calendar(&agency);
        assert_eq!(calendar.week, Calendar::default().week, "{feed}");
        assert_eq!(in_words(calendar.special_days()), holidays, "{feed}");
    }
}
