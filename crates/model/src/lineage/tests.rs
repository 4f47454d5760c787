//! Small networks in a line of text, and what becomes of them.

use chrono::NaiveDate;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{
    LatLon, Line, LineIx, LocalMap, Network, Pattern, PatternIx, PatternStop, Service, ServiceIx,
    Stop, StopIx, Timetable, Trip, qualified_id,
};

/// A stop is `ID NAME METRES_NORTH`. A pattern is `LINE_ID LINE_NAME STOP_ID...`, and has its
/// line's id with its own number.
fn network(stops: &str, patterns: &str) -> Network {
    let items = |text: &'_ str| -> Vec<Vec<String>> {
        text.split(';').map(|item| item.split_whitespace().map(String::from).collect()).collect()
    };
    let map = LocalMap::around(LatLon { lat: 50.0, lon: 10.0 });
    let mut network = Network::default();
    for words in items(stops) {
        let position = words[2].parse().ok().map(|north| map.position([0.0, north]));
        let (id, name) = (words[0].clone(), words[1].clone());
        network.stops.push(Stop { id, name, position, ..Stop::default() });
    }
    for (number, words) in items(patterns).into_iter().enumerate() {
        let (id, name) = (words[0].clone(), words[1].clone());
        if network.lines.last().is_none_or(|line| line.id != id) {
            network.lines.push(Line { id: id.clone(), name, ..Line::default() });
        }
        let call = |id: &String| PatternStop {
            stop: StopIx::new(network.stops.iter().position(|stop| stop.id == *id).unwrap()),
            can_board: true,
            can_alight: true,
            metres: 500.0,
            minutes: 2.0,
            occupancy: None,
        };
        let (line, stops) = (LineIx::new(network.lines.len() - 1), words[2..].iter().map(call));
        let stops = stops.collect();
        network.patterns.push(Pattern {
            id: format!("{id}-{number}"),
            line,
            stops,
            ..Pattern::default()
        });
    }
    network
}

/// The later id of each earlier stop, line and pattern, or `-`.
fn followed(then: &Network, now: &Network) -> [String; 3] {
    let lineage = Lineage::between(then, now);
    let listed = |ids: Vec<Option<&String>>| {
        Vec::from_iter(ids.into_iter().map(|id| id.map_or("-", String::as_str))).join(" ")
    };
    [
        listed(lineage.stops.iter().map(|at| at.map(|at| &now.stops[at].id)).collect()),
        listed(lineage.lines.iter().map(|at| at.map(|at| &now.lines[at].id)).collect()),
        listed(lineage.patterns.iter().map(|at| at.map(|at| &now.patterns[at].id)).collect()),
    ]
}

const STOPS: &str = "a Ash 0; b Birch 500; c Cedar 1000; x Quay 5000; y Yard 5500; z Zoo 6000";

fn may(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 5, day).unwrap()
}

#[test]
fn a_stop_is_followed_when_it_moves_a_little_or_is_renamed_but_not_when_its_id_is_reused() {
    let then = network("a Ash 0; b Birch 500; c Cedar 1000; d Dock 1500", "1 7 a b c d");
    let now = network("p Ash 60; b Market 520; q Mill 1010; d Airport 9000", "1 7 p b q; 2 9 q d");
    assert_eq!(followed(&then, &now)[0], "p b q -");
}

#[test]
fn the_two_sides_of_a_street_are_told_apart_by_their_direction() {
    let both_ways = "1 7 a up c; 1 7 c down a";
    let then = network("a Ash 0; up Birch 500; down Birch 512; c Cedar 1000", both_ways);
    // A new survey puts each nearer to where the other was, and their ids are swapped.
    let swapped = "1 7 a down c; 1 7 c up a";
    let now = network("a Ash 0; down Birch 510; up Birch 501; c Cedar 1000", swapped);
    assert_eq!(followed(&then, &now), ["a down up c", "1", "1-0 1-1"]);
}

#[test]
fn stops_with_no_position_are_known_by_their_names_and_neighbours() {
    let then = network("a Ash -; b Birch -; c Cedar -", "1 7 a b c");
    let now = network("c Ash -; a Birch -; b Cedar -", "2 7 c a b");
    assert_eq!(followed(&then, &now), ["c a b", "2", "2-0"]);
}

#[test]
fn a_line_is_known_by_its_stops_whatever_became_of_its_id_and_its_name() {
    let then = network(STOPS, "1 7 a b c; 2 9 x y z");
    let lines = |now| followed(&then, &network(STOPS, now))[1].clone();
    assert_eq!(lines("2 7 a b c; 1 9 x y z"), "2 1");
    assert_eq!(lines("3 Express a b c; 2 9 x y z"), "3 2");
    assert_eq!(lines("1 7 x y z"), "- 1");
    assert_eq!(lines("1 5 c x"), "- -");
    // Another line on the same stops does not inherit one that is withdrawn.
    let both = network(STOPS, "1 7 a b c; 2 7X a b c");
    assert_eq!(followed(&both, &network(STOPS, "4 7X a b c"))[1], "- 4");
}

#[test]
fn a_pattern_outlives_a_few_changed_stops_and_its_calls_follow() {
    let then = network(STOPS, "1 7 a b c x y; 1 7 y x c b a");
    let now = network(STOPS, "1 7 z a b x y");
    assert_eq!(followed(&then, &now)[2], "1-0 -");
    let aliases = Aliases::new(Register::new(&now, &[]).follow(&then, (may(1), may(9))));
    let calls = aliases.on(may(9), Subject::Call, "1-0").map(|call| call.current_position);
    assert_eq!(Vec::from_iter(calls), [Some(1), Some(2), None, Some(3), Some(4)]);
    assert_eq!(aliases.on(may(10), Subject::Call, "1-0").count(), 0);
}

#[test]
fn a_line_that_is_gone_is_one_line_in_all_its_versions_and_leaves_its_id_to_the_new_owner() {
    let mut register = Register::new(&network(STOPS, "1 9 x y z"), &[]);
    let mut all = register.follow(&network(STOPS, "1 7 a b c; 2 9 x y z"), (may(10), may(19)));
    all.extend(register.follow(&network(STOPS, "0 7 a b c; 1 9 x y z"), (may(1), may(9))));
    let aliases = Aliases::new(all);
    let asked = [(5, "0"), (5, "1"), (15, "1"), (15, "2"), (25, "1")];
    let ids = asked.map(|(day, id)| aliases.current_id(may(day), Subject::Line, id));
    assert_eq!(ids, ["1@2024-05-19", "1", "1@2024-05-19", "1", "1"]);
    let gone = aliases.of(Subject::Line).filter(|alias| alias.is_gone);
    assert_eq!(Vec::from_iter(gone.map(|alias| alias.name.as_str())), ["7", "7"]);
}

#[test]
fn a_line_with_an_id_in_each_of_a_feeds_timetables_is_one_line() {
    let today = network(STOPS, "old 7 a b c; new 7 a b c; other 7 x y z");
    let service = |(first, last)| Service {
        weekdays: 0x7f,
        first: may(first),
        last: may(last),
        ..Service::default()
    };
    let trip = |(pattern, service)| Trip {
        pattern: PatternIx(pattern),
        service: ServiceIx(service),
        ..Trip::default()
    };
    let timetable = Timetable {
        services: [(1, 9), (10, 31)].map(service).into(),
        trips: [(0, 0), (1, 1), (2, 0)].map(trip).into(),
        ..Timetable::default()
    };
    assert_eq!(superseded_lines(&today, &timetable, may(9)), []);
    let superseded = superseded_lines(&today, &timetable, may(10));
    let aliases =
        Aliases::new(Register::new(&today, &superseded).follow(&today, (may(1), may(31))));
    let ids = ["old", "new", "other"].map(|id| aliases.current_id(may(5), Subject::Line, id));
    assert_eq!(ids, ["new", "new", "other"]);
    assert_eq!(aliases.current_id(may(5), Subject::Pattern, "old-0"), "new-1");
}

/// Each trip is `ID VERSION MINUTE FIRST_DAY LAST_DAY`, and one that lasts to the 31st goes on.
fn heir_ids(trips: &str) -> String {
    let trips = trips.split(';').map(|trip| {
        let words = Vec::from_iter(trip.split_whitespace());
        let [version, minute, first, last] =
            [1, 2, 3, 4].map(|at| words[at].parse::<u32>().unwrap());
        let dates = (may(first), may(last));
        ScheduledTrip {
            id: words[0],
            version: version as usize,
            pattern: 0,
            start: 60 * minute as i32,
            weekdays: 0x1f,
            planned: dates,
            in_force: dates,
            goes_on: last == 31,
        }
    });
    let trips = Vec::from_iter(trips);
    Vec::from_iter(heirs(&trips).into_iter().map(|at| trips[at].id)).join(" ")
}

#[test]
fn a_trip_is_followed_by_its_time_and_not_by_its_id() {
    assert_eq!(heir_ids("a 0 0 1 9; b 0 30 1 9; b 1 3 10 31; a 1 60 10 31"), "b b b a");
    assert_eq!(heir_ids("a 0 0 1 9; b 1 4 10 19; c 2 9 20 31"), "c c c");
    assert_eq!(heir_ids("a 0 15 1 9; b 0 0 10 31; c 0 30 10 31"), "a b c");
    // Two trips of one day never become one.
    assert_eq!(heir_ids("a 0 0 1 9; b 0 5 1 9; c 1 4 10 31"), "a c c");
}

#[test]
fn trips_that_take_turns_stay_apart() {
    assert_eq!(heir_ids("term 0 40 1 31; break 0 42 10 19"), "term break");
    assert_eq!(heir_ids("term 0 40 1 9; break 1 42 10 19; again 2 40 20 31"), "again break again");
}

#[test]
fn namesakes_get_the_shortest_detail_that_tells_them_apart() {
    let stops = "a Ash 0; up Birch 500; down Birch 512; c Cedar 1000; idle Ash 9";
    let mut town = network(stops, "1 7 a up c; 2 7 c down a; 3 7 a c; 4 7 c a; 5 9 a c");
    town.lines[0].route_type = Some(11);
    town.lines[0].long_name = "Ash to Cedar by Birch".into();
    town.lines[1].long_name = "Downhill".into();
    assert_eq!(line_labels(&town, &[]), ["7 (trolleybus)", "7 (Downhill)", "7 (3)", "7 (4)", "9"]);
    town.lines[0].route_type = None;
    assert_eq!(
        stop_labels(&town),
        ["Ash", "Birch (toward Cedar)", "Birch (toward Ash)", "Cedar", "Ash"]
    );
    town.stops[1].code = "1041".into();
    assert_eq!(stop_labels(&town)[1], "Birch (1041)");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn dealing_out_all_ids_anew_and_naming_the_feed_changes_nothing(
        ids in Just(Vec::from_iter(0..12)).prop_shuffle(),
        ways in prop::collection::vec(prop::sample::subsequence(Vec::from_iter(0..6), 2..6), 1..5),
    ) {
        // Six pairs of stops that face each other, and lines that go up one side and down the other.
        let town = |id: &dyn Fn(usize) -> usize| {
            let stops = (0..12).map(|at| format!("{} n{} {}", id(at), at / 2, at / 2 * 90 + at % 2 * 8));
            let patterns = ways.iter().enumerate().flat_map(|(line, way)| {
                let up = Vec::from_iter(way.iter().map(|at| id(2 * at).to_string()));
                let down = Vec::from_iter(way.iter().rev().map(|at| id(2 * at + 1).to_string()));
                [up, down].map(|calls| format!("{} L{line} {}", id(line), calls.join(" ")))
            });
            network(&Vec::from_iter(stops).join(";"), &Vec::from_iter(patterns).join(";"))
        };
        let (then, mut now) = (town(&|at| at), town(&|at| ids[at]));
        for stop in &mut now.stops {
            (stop.id, stop.feed) = (qualified_id("bus", &stop.id), "bus".into());
        }
        let (found, same) = (Lineage::between(&then, &now), Lineage::between(&then, &then));
        prop_assert_eq!((&found.lines, &found.patterns), (&same.lines, &same.patterns));
        for call in then.patterns.iter().flat_map(|pattern| &pattern.stops) {
            prop_assert_eq!(found.stops[call.stop.index()], Some(call.stop));
        }
    }
}
