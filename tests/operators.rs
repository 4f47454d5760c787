//! Several feeds and several exports in one network.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;

use crate::common::feed::{SETTINGS, arguments, city, feed, plan, write_feed};
use crate::common::server::Server;
use crate::common::{Agency, PIPELINE, assert_mentions, data};

const BUS: &str =
    "red/out: A 08:00, B 08:04, D 08:10, E 08:14\nred/back: E 17:26, D 17:30, A 17:40";
const RAIL: &str = "U/out: D2 08:20, G 08:26, H 08:30\nU/back: G 17:10, D2 17:20";
const FEEDS: &str = "output = 'out'\n[network]\ngtfs = { bus = 'bus', rail = 'rail' }\n";

fn two_feeds(bus: &str, rail: &str, settings: &str) -> Agency {
    let agency = Agency::new();
    write_feed(&agency, "bus", bus);
    write_feed(&agency, "rail", rail);
    agency.write(PIPELINE, format!("{FEEDS}{settings}"));
    agency
}

/// The rail operator has its own columns, its own names for stops, and keeps UTC.
fn two_exports(rail_settings: &str) -> Agency {
    let settings = format!(
        "[[taps]]\nfiles = 'bus.csv'\nfeed = 'bus'\n\
         [[taps]]\nfiles = 'rail.csv'\nfeed = 'rail'\ntimezone = 'UTC'\n{rail_settings}\n\
         columns = {{ card_id = 'medium', time = 'at', stop_id = 'gate' }}\n\
         ids.stop_id = {{ low = 'D2', high = 'G' }}\n"
    );
    let agency = two_feeds(BUS, RAIL, &settings);
    agency
        .write("bus.csv", "card_id,time,line_id,vehicle_id,stop_id\nann,2024-05-06 08:00,red,7,A\n")
        .write("rail.csv", "medium;at;gate\nann;2024-05-06 06:18;low\nann;2024-05-06 15:08;high\n");
    agency
}

#[test]
fn a_card_chains_across_operators_unless_their_cards_are_kept_apart() {
    let agency = two_exports("");
    agency.run();
    let legs =
        "SELECT line_id, board_stop_id, alight_stop_id, journey_leg FROM legs ORDER BY board_time";
    assert_eq!(
        agency.sql(legs),
        ["bus:red,bus:A,bus:D,0", "rail:U,rail:D2,rail:G,1", "rail:U,rail:G,rail:D2,0"]
    );
    assert_eq!(agency.number("SELECT count(DISTINCT card) FROM legs"), 1.0);
    let agency = two_exports("cards = 'railcard'");
    agency.run();
    assert_eq!(agency.number("SELECT count(DISTINCT card) FROM legs"), 2.0);
}

#[test]
fn slips_in_feeds_and_exports_are_named() {
    let agency = two_exports("");
    let settings = agency.read(PIPELINE);
    for (right, wrong, cause) in [
        ("feed = 'rail'", "feed = 'tram'", "bus, rail"),
        ("files = 'rail.csv'", "files = '*.csv'", "two of the [[taps]]"),
        ("{ bus =", "{ 'b:s' =", "no name for a feed"),
    ] {
        agency.write(PIPELINE, settings.replace(right, wrong));
        assert_mentions(&agency.fails(&["run", PIPELINE]), &[cause]);
    }
}

#[test]
fn a_bare_id_is_accepted_where_it_can_mean_one_place_only() {
    let agency = two_feeds(BUS, RAIL, "");
    let moved = agency.read("rail/stops.txt").replace("A,Stop A,50,", "A,Airport,50.2,");
    agency.write("rail/stops.txt", moved).run();
    let journey = ["08:00 bus:out walk rail:out 08:30"];
    assert_eq!(plan(&agency, "bus:A H 2024-05-06T08:00"), journey);
    assert_mentions(&agency.fails(&arguments("A H 2024-05-06T08:00")), &["bus:A", "rail:A"]);
}

#[test]
fn each_operator_gets_a_realtime_feed_with_its_own_ids() {
    let agency = two_feeds(BUS, RAIL, "");
    agency.run();
    let server = Server::start(&agency, &[]);
    let feed = |query| server.get(&format!("/gtfs-rt/trip-updates.pb?at=2024-05-06T08:00{query}"));
    assert_mentions(&feed("").text(), &["bus:out", "rail:D2"]);
    let rail = feed("&feed=rail").text();
    assert!(rail.contains("D2") && !rail.contains("rail:D2") && !rail.contains("red"), "{rail}");
    assert_eq!(feed("&feed=tram").status, 404);
}

#[test]
fn a_date_that_is_chosen_for_the_user_is_one_that_all_feeds_cover() {
    let agency = two_feeds(BUS, RAIL, "");
    let from_june = agency.read("rail/calendar.txt").replace("20240101", "20240601");
    agency.write("rail/calendar.txt", from_june).run();
    let too_late = ["plan", PIPELINE, "--from", "bus:A", "--to", "rail:H", "--at=2090-01-01T08:00"];
    assert_mentions(&agency.fails(&too_late), &["such as 2024-06-01T08:00"]);
    let server = Server::start(&agency, &["--planner"]);
    let answer = server.get("/api/v1/planner/reach?from=bus:A&at=07:45&minutes=60").json();
    assert_eq!(answer["chosen"]["at"], "2024-06-03T07:45");
    assert_mentions(&answer["tables"].to_string(), &["rail:H"]);
}

#[test]
fn a_pipeline_that_gains_a_feed_keeps_its_history() {
    let agency = feed(BUS);
    let taps = "[taps]\nfiles = 'raw/*.csv'\n";
    let rows =
        "time,line_id,vehicle_id,stop_id,alight_stop_id,riders\n2024-05-06 08:00,red,7,A,D,72\n";
    agency.write("raw/monday.csv", rows).write(PIPELINE, format!("{SETTINGS}{taps}")).run();
    let density = || {
        agency.json(&arguments("A D 2024-05-13T08:00"))["journeys"][0]["legs"][0]["density"].clone()
    };
    let before = density();
    assert!(before.as_f64().unwrap() > 0.6);
    write_feed(&agency, "rail", RAIL);
    agency.remove("raw/monday.csv");
    agency
        .write(PIPELINE, format!("{}{taps}feed = 'bus'\n", FEEDS.replace("= 'bus'", "= 'gtfs'")))
        .run();
    assert_eq!(agency.number("SELECT sum(riders) FROM legs"), 72.0);
    assert_eq!(density(), before);
}

#[test]
fn a_feed_cut_in_two_gives_the_journeys_of_the_whole() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let stops =
        Vec::from_iter(('A'..='H').flat_map(|stop| [format!("{stop}"), format!("{stop}2")]));
    let mut trip = |line: &str, number: usize| {
        let start = random.random_range(0..40);
        let calls = stops.choose_multiple(&mut random, 4).zip(0..);
        let calls = calls.map(|(stop, hop)| format!("{stop} 08:{:02}", start + 5 * hop));
        format!("{line}/{number}: {}\n", Vec::from_iter(calls).join(", "))
    };
    let red = String::from_iter((0..12).map(|number| trip("red", number)));
    let blue = String::from_iter((12..24).map(|number| trip("blue", number)));
    let halves = two_feeds(&red, &blue, "");
    halves.run();
    let pairs = stops.iter().flat_map(|from| stops.iter().map(move |to| format!("{from},{to}\n")));
    let pairs = format!("from,to\n{}", String::from_iter(pairs));
    let [whole, halves] = [city(&(red + &blue)), halves].map(|agency| {
        agency.write("pairs.csv", &pairs);
        let answers =
            agency.ok(&["plan", PIPELINE, "--pairs", "pairs.csv", "--at", "2024-05-06T08:00"]);
        Vec::from_iter(answers.lines().map(figures))
    });
    assert!(whole.iter().filter(|figures| figures.contains("2 transfers")).count() > 5);
    whole.iter().zip(&halves).for_each(|(whole, halves)| assert_eq!(whole, halves));
}

/// Of an answer in JSON, all that does not hang on ids.
fn figures(answer: &str) -> String {
    let answer: serde_json::Value = serde_json::from_str(answer).unwrap();
    let journeys = answer["journeys"].as_array().unwrap().iter().map(|journey| {
        let [departure, arrival, transfers, degree] =
            ["departure", "arrival", "transfers", "degree"].map(|key| &journey[key]);
        format!("; {departure} to {arrival}, {transfers} transfers, degree {degree}")
    });
    format!("{} to {}{}", answer["from"], answer["to"], String::from_iter(journeys))
}

#[test]
#[ignore = "needs the public data"]
fn simulated_riders_chain_between_the_buses_and_trains_of_porto_alegre() {
    let agency = Agency::new();
    let bus = format!("bus={}", data("gtfs/porto-alegre.zip"));
    let [rail, streets] =
        ["rail.zip", "streets.osm.pbf"].map(|name| data(&format!("porto-alegre/{name}")));
    agency.ok(&["init", "city", "--network", &bus, "--network", &rail, "--streets", &streets]);
    agency.ok(&["simulate", "city", "--to", "sim", "--start", "2019-05-13", "--days", "1"]);
    std::fs::rename(agency.path("sim/pipeline.toml"), agency.path(PIPELINE)).unwrap();
    for name in ["taps", "vehicles.csv"] {
        std::fs::rename(agency.path(&format!("sim/{name}")), agency.path(name)).unwrap();
    }
    agency.run();
    let changes = "SELECT count(*) FROM legs a JOIN legs b ON a.journey_id = b.journey_id \
                   WHERE a.line_id LIKE 'bus:%' AND b.line_id LIKE 'rail:%'";
    assert!(agency.number(changes) > 100.0);
}
