//! The planner's tables agree with the legs and loads that they sum up.

use crate::common::feed::{SETTINGS, feed};
use crate::common::taps::{add_day, after, city};
use crate::common::{Agency, PIPELINE, assert_mentions};

fn week(settings: &str) -> Agency {
    let agency = city(settings);
    for day in 4..=8 {
        add_day(&agency, day, 200);
    }
    agency.run();
    agency
}

/// Each query has the columns `key` and `value`.
#[track_caller]
fn assert_agree(agency: &Agency, one: &str, other: &str) {
    let query = format!(
        "SELECT count(*), count(*) FILTER (WHERE abs(coalesce(a.value, 0) - coalesce(b.value, 0)) > 0.01)
         FROM ({one}) a FULL JOIN ({other}) b ON a.key = b.key"
    );
    let counts = agency.sql(&query).remove(0);
    assert!(counts.ends_with(",0") && counts != "0,0", "rows, and those that differ: {counts}");
}

#[test]
fn totals_agree_with_loads_and_legs() {
    let agency = week("[vehicles]\ndefault_capacity = 10");
    for (figure, of_loads) in [
        ("boardings", "sum(boardings)"),
        ("peak_load", "max(load)"),
        ("load_factor", "max(load / capacity)"),
        ("occupancy", "max(occupancy)"),
    ] {
        assert_agree(
            &agency,
            &format!("SELECT run_id AS key, {figure} AS value FROM runs"),
            &format!("SELECT run_id AS key, {of_loads} AS value FROM loads GROUP BY 1"),
        );
    }
    for riders in ["boardings", "alightings"] {
        let by_hour = |table: &str, hour: &str| {
            format!(
                "SELECT concat(service_date, line_id, stop_id, {hour}) AS key, sum({riders}) AS value FROM {table} GROUP BY 1"
            )
        };
        let of_loads = by_hour("loads", "date_part('hour', departure_time)");
        assert_agree(&agency, &by_hour("stop_activity", "hour"), &of_loads);
    }
    assert_agree(
        &agency,
        "SELECT journey_id AS key, legs AS value FROM journeys",
        "SELECT journey_id AS key, count(*) AS value FROM legs GROUP BY 1",
    );
    assert!(agency.number("SELECT max(load_factor) FROM loads") > 1.0);
    assert!(agency.number("SELECT max(load_factor) FROM profiles") > 1.0);
    assert_eq!(agency.number("SELECT max(occupancy) FROM loads"), 1.0);
}

#[test]
fn a_journey_with_a_change_is_one_row_and_one_change() {
    let agency = after(
        "ann 08:00:00 red bus1 A
         bob 08:06:00 red bus1 D
         ann 08:10:00 blue bus2 D
         ann 17:00:00 blue bus3 I",
        "",
    );
    assert_eq!(
        agency.sql("SELECT from_stop_name, to_stop_name, start_time FROM journeys WHERE legs = 2"),
        ["Stop A,Stop I,2024-03-04T08:00:00"]
    );
    assert_eq!(
        agency.sql("SELECT stop_name, from_line_id, to_line_id, riders, cards FROM changes"),
        ["Stop D,red,blue,1.0,1"]
    );
    assert!((3.5..=5.0).contains(&agency.number("SELECT wait_minutes FROM changes")));
}

/// One weekday trip, with 60, 80, 100, 120 and 140 riders on a bus for 90, two minutes late.
fn filling_week(settings: &str) -> Agency {
    let agency = feed("red/r1: A 08:00, B 08:10, D 08:20 | service=work");
    let mut taps = "time,line_id,vehicle_id,stop_id,alight_stop_id,riders\n".to_owned();
    for day in 6..=10 {
        taps += &format!("2024-05-{day:02} 08:02:00,red,1,A,D,20\n");
        taps += &format!("2024-05-{day:02} 08:12:00,red,1,B,D,{}\n", 20 * (day - 4));
    }
    let settings = format!("{SETTINGS}[taps]\nfiles = 'taps.csv'\n{settings}");
    agency.write("taps.csv", taps).write(PIPELINE, settings).run();
    agency
}

#[test]
fn a_trips_typical_load_comes_with_its_spread_and_its_days() {
    let agency = filling_week("");
    let query =
        "SELECT day_type, trip_id, departure, days, peak_load, peak_load_p10, peak_load_p90,
                        peak_stop_name, load_factor, days_overloaded FROM trip_loads";
    assert_eq!(agency.sql(query), ["weekday,r1,08:00:00,5,100.0,68.0,132.0,Stop B,1.1111,3"]);
    assert!((120.0..=150.0).contains(&agency.number("SELECT avg(delay_seconds) FROM runs")));

    agency.write(PIPELINE, agency.read(PIPELINE) + "[standards]\nmax_load_factor = 1.5").run();
    assert_eq!(agency.number("SELECT days_overloaded FROM trip_loads"), 1.0);
}

#[test]
fn a_trip_has_forecasts_only_on_its_own_day_types_and_plan_tells_of_its_overload() {
    let agency = filling_week("[profile]\nholidays = ['2024-05-20']");
    let day_types = agency.sql("SELECT DISTINCT day_type FROM forecasts");
    assert!(day_types.contains(&"weekday".into()) && !day_types.contains(&"saturday".into()));
    let plan = |at| agency.ok(&["plan", PIPELINE, "--from", "A", "--to", "D", "--at", at]);
    assert_mentions(&plan("2024-05-13T07:55"), &["usually over capacity, 105% full"]);
    // The feed runs it on a day that the pipeline counts as a Sunday.
    assert_mentions(&plan("2024-05-20T07:55"), &["08:00 to 08:20"]);
}

#[test]
fn journeys_expire_with_the_legs_and_the_summaries_stay() {
    let agency = week("[privacy]\nretention_days = 2");
    let days =
        |table: &str| agency.number(&format!("SELECT count(DISTINCT service_date) FROM {table}"));
    assert_eq!(["legs", "journeys", "runs", "stop_activity"].map(days), [2.0, 2.0, 5.0, 5.0]);
    assert_eq!(agency.number("SELECT max(days) FROM trip_loads"), 5.0);
    assert_eq!(agency.number("SELECT max(days) FROM od_pairs"), 2.0);
}

#[test]
fn a_flow_takes_five_different_riders() {
    let agency = city("");
    let mut taps = "card_id,time,line_id,vehicle_id,stop_id,alight_stop_id\n".to_owned();
    for day in 4..=8 {
        // The same four every day, against another one each day.
        for card in ["ann", "bob", "cat", "dan"] {
            taps += &format!("{card},2024-03-{day:02} 08:00:00,red,1,A,C\n");
        }
        taps += &format!("guest{day},2024-03-{day:02} 08:02:00,red,1,B,F\n");
    }
    agency.write("raw/taps.csv", taps).run();
    let query = "SELECT from_id, to_id, journeys_per_day FROM od_pairs WHERE to_kind = 'stop'";
    assert_eq!(agency.sql(query), ["B,F,1.0"]);
}

#[test]
fn districts_are_the_users_own_or_are_made_from_the_stops() {
    let agency = week("");
    assert_eq!(agency.sql("SELECT count(*), count(DISTINCT district_id) FROM districts"), ["9,2"]);

    let square = |name: &str, south: f64, north: f64| {
        format!(
            r#"{{"type":"Feature","properties":{{"name":"{name}"}},"geometry":{{"type":"Polygon",
               "coordinates":[[[9,{south}],[11,{south}],[11,{north}],[9,{north}],[9,{south}]]]}}}}"#
        )
    };
    let collection = |features: &[String]| {
        format!(r#"{{"type":"FeatureCollection","features":[{}]}}"#, features.join(","))
    };
    let halves = [square("South", 49.0, 50.01), square("North", 50.01, 51.0)];
    agency.write("zones.json", collection(&halves));
    agency.write(PIPELINE, agency.read(PIPELINE) + "[districts]\nfile = 'zones.json'").run();
    assert_agree(
        &agency,
        "SELECT from_name || to_name AS key, journeys_per_day AS value FROM od_pairs WHERE from_kind = 'district'",
        "SELECT a.district_name || z.district_name AS key, sum(weight) / 5 AS value FROM journeys
         JOIN districts a ON a.stop_id = from_stop_id JOIN districts z ON z.stop_id = to_stop_id GROUP BY 1",
    );

    agency.write("zones.json", collection(&[square("Far", 1.0, 2.0)]));
    assert_mentions(
        &agency.fails(&["run", PIPELINE]),
        &["zones.json", "no stop lies in any district"],
    );
}
