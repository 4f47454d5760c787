//! From taps to loads to degrees to a route, worked out on paper; and what holds for any taps.

use crate::common::taps::{TAPS, city, file, random_day, taps};
use crate::common::{Agency, PIPELINE, assert_mentions};

/// On red, with room for 4: ann A-D, bob A-C and cyd B-D. So it leaves A with 2, B with 3, C with 2.
const RED_MORNING: &str = "\
card_id,time,line_id,vehicle_id,stop_id,alight_stop_id
ann,2024-03-04 08:00:05,red,bus1,A,D
bob,2024-03-04 08:00:09,red,bus1,A,C
cyd,2024-03-04 08:02:01,red,bus1,B,D
";

fn red_and_green(settings: &str) -> Agency {
    let settings = format!("{TAPS}[vehicles]\ndefault_capacity = 4\n{settings}");
    let agency = Agency::with_city("red: A B C D \n green: A K L M D @ 0.1", &settings);
    agency.write("raw/taps.csv", RED_MORNING).run();
    agency
}

const MORNING: &str = "day_type = 'weekday' AND band = '07:00'";

fn red_rides(agency: &Agency) -> Vec<String> {
    agency.sql(&format!("SELECT from_stop_id || to_stop_id, degree FROM m WHERE {MORNING} AND line_id = 'red' ORDER BY 1"))
}

#[test]
fn taps_become_loads_degrees_and_a_route() {
    let agency = red_and_green("");
    assert_eq!(
        agency.sql(
            "SELECT stop_id, boardings, alightings, load, occupancy FROM loads ORDER BY position"
        ),
        ["A,2.0,0.0,2.0,0.5", "B,1.0,0.0,3.0,0.75", "C,0.0,1.0,2.0,0.5", "D,0.0,2.0,0.0,0.0"]
    );
    // 1 / 1.5 and 1 / 1.75.
    assert_eq!(
        red_rides(&agency),
        ["AB,0.667", "AC,0.571", "AD,0.571", "BC,0.571", "BD,0.571", "CD,0.667"]
    );
    // Red costs 3 + 20 * 0.429 = 11.58, and green 4 + 20 * 0.091 = 5.82.
    let answer =
        agency.json(&["route", PIPELINE, "--from", "A", "--to", "D", "--at", "2024-03-05T08:00"]);
    let route = &answer["routes"][0];
    assert_eq!(
        (&route["legs"][0]["line_id"], &route["legs"][0]["source"]),
        (&"green".into(), &"assumed".into())
    );
    assert!((route["cost"].as_f64().unwrap() - 5.82).abs() < 1e-9);
}

#[test]
fn every_aggregator_and_preference_reaches_m() {
    // From A to D the hops are 0.5, 0.75 and 0.5; with orness 0.75, OWA is halfway from mean to max.
    let cases = [
        ("aggregate = 'min'", "0.667"),
        ("aggregate = 'mean'", "0.632"),
        ("aggregate = 'owa'", "0.6"),
        ("preference = 'linear'", "0.25"),
        ("exponent = 2.0", "0.327"),
    ];
    for (setting, degree) in cases {
        assert_eq!(
            red_rides(&red_and_green(&format!("[degrees]\n{setting}")))[2],
            format!("AD,{degree}"),
            "{setting}"
        );
    }
}

#[test]
fn walks_follow_equation_6() {
    let agency = Agency::with_city("red: A B", "[walking]\nradius_metres = 600\nmax_metres = 2000");
    assert_mentions(&agency.run(), &["every occupancy is assumed", "50 walks"]);
    assert_eq!(
        agency.sql(
            "SELECT to_stop_id, round(metres), degree FROM d WHERE from_stop_id = 'B' ORDER BY 1"
        ),
        ["A,500.0,0.75", "C,500.0,0.75"]
    );
    assert_eq!(agency.sql("SELECT count(*) FROM legs"), ["0"]);
}

#[test]
fn unknown_is_not_empty() {
    let agency = city("[vehicles]\ndefault_capacity = 2");
    agency.write("raw/taps.csv", taps("ann 08:00:05 red bus1 A")).run();
    let first_hop = |band: &str, pattern: &str| {
        agency.sql(&format!("SELECT source, runs, occupancy > 0.1 FROM profiles WHERE day_type = 'weekday' AND band = '{band}' AND pattern_id = '{pattern}' AND position = 0"))
    };
    assert_eq!(first_hop("07:00", "red-0"), ["observed,1,true"]);
    assert_eq!(first_hop("13:00", "red-0"), ["nearby_bands,0,true"]);
    assert_eq!(first_hop("07:00", "red-1"), ["line,0,true"]);
    assert_eq!(first_hop("07:00", "blue-2"), ["assumed,0,true"]);
}

#[test]
fn one_odd_run_leans_on_the_bands_beside_it() {
    let agency = Agency::with_city("red: A B", &format!("{TAPS}[vehicles]\ndefault_capacity = 10"));
    let quiet = (0..12).map(|run| {
        format!("2024-03-04 {:02}:{:02}:05,red,bus{run},A,1\n", 7 + run / 4, run % 4 * 15)
    });
    let rows: String = quiet.chain(["2024-03-04 11:00:05,red,late,A,10\n".to_owned()]).collect();
    agency.write("raw/taps.csv", format!("time,line_id,vehicle_id,stop_id,riders\n{rows}")).run();
    let occupancy = |band| {
        agency.number(&format!(
            "SELECT occupancy FROM profiles WHERE day_type = 'weekday' AND band = '{band}'"
        ))
    };
    assert!((0.7..0.9).contains(&occupancy("10:00")), "one full run: {}", occupancy("10:00"));
    assert!((0.1..0.13).contains(&occupancy("07:00")), "twelve quiet runs: {}", occupancy("07:00"));
}

#[test]
fn loads_balance_and_m_follows_from_the_profiles() {
    for (seed, aggregate, sql_aggregate) in
        [(4, "max", "max"), (9, "mean", "avg"), (10, "min", "min")]
    {
        let agency = city(&format!(
            "[vehicles]\ndefault_capacity = 12\n[degrees]\naggregate = '{aggregate}'"
        ));
        agency.write("raw/taps.csv", file(&random_day(seed, 40 * seed))).run();
        let count = |query: &str| agency.number(&format!("SELECT count(*) FROM ({query})"));
        assert!(count("SELECT * FROM loads WHERE load > capacity") > 0.0);
        assert_eq!(
            count(
                "SELECT * FROM loads WHERE load < 0 OR alightings < 0 OR occupancy <> least(load / capacity, 1)"
            ),
            0.0
        );
        assert_eq!(
            count(
                "SELECT run_id FROM loads GROUP BY 1 HAVING abs(sum(boardings - alightings)) > 1e-9"
            ),
            0.0
        );
        assert_eq!(
            agency.number("SELECT sum(boardings) FROM loads"),
            agency.number("SELECT sum(weight) FROM legs")
        );
        assert_eq!(
            count(
                "SELECT * FROM legs WHERE alight_position <= board_position OR alight_time < board_time"
            ),
            0.0
        );
        let rides = format!(
            "SELECT min(m.density) AS stored, min(m.degree) AS degree, {sql_aggregate}(p.occupancy) AS density FROM m JOIN profiles p
               ON (m.day_type, m.band, m.pattern_id) = (p.day_type, p.band, p.pattern_id) AND p.position >= m.from_position AND p.position < m.to_position
             GROUP BY m.day_type, m.band, m.pattern_id, m.from_position, m.to_position"
        );
        assert_eq!(count(&rides), 18.0 * (2.0 * 15.0 + 2.0 * 6.0));
        assert_eq!(
            count(&format!(
                "SELECT * FROM ({rides}) WHERE abs(stored - density) > 1e-9 OR abs(degree - 1 / (1 + density)) > 0.000501"
            )),
            0.0
        );
    }
}

#[test]
fn a_pattern_past_the_limit_is_refused() {
    let agency = Agency::with_city(&format!("long: {}", "A B C ".repeat(700)), "");
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["long-0", "2100 stops", "2000"]);
}
