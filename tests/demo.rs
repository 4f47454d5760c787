//! `elbowroom demo`, in a folder that has nothing else.

use crate::common::{Agency, assert_mentions};

const DEMO: &str = "elbowroom-demo/pipeline.toml";

/// The arguments of a suggested command.
fn words(command: &str) -> Vec<&str> {
    let pieces = command.split('\'').enumerate();
    let words = pieces.flat_map(|(index, piece)| match index % 2 {
        0 => piece.split_whitespace().collect(),
        _ => vec![piece],
    });
    words.skip(1).collect()
}

#[test]
fn it_shows_a_route_that_changes_with_the_load_and_commands_that_work() {
    let agency = Agency::new();
    let shown = agency.ok(&["demo"]);
    assert_mentions(&shown, &["simulated", "a quiet hour", "the morning peak"]);
    let suggested = shown.split_once("Try next:\n").unwrap().1.lines().map(words);
    let suggested: Vec<_> = suggested.filter(|command| command[0] != "serve").collect();
    for command in &suggested {
        assert!(!agency.ok(command).is_empty());
    }

    let journey = &suggested[0][..6];
    let peak = suggested[0][7];
    let line = |flags: &[&str]| {
        agency.json(&[journey, flags].concat())["routes"][0]["legs"][0]["line_id"].clone()
    };
    let quiet = line(&["--at", &peak.replace("T08", "T11")]);
    assert_ne!(line(&["--at", peak]), quiet);
    assert_eq!(line(&["--at", peak, "--comfort-cost", "0"]), quiet);

    let today = [DEMO, "--from", "Harbour", "--to", "University", "--at", "08:00"];
    for (command, answers) in [("route", "routes"), ("plan", "journeys")] {
        assert!(agency.json(&[&[command], today.as_slice()].concat())[answers][0].is_object());
    }
}

#[test]
#[ignore = "a whole city, for `make test-release`"]
fn it_can_run_again_but_takes_no_folder_that_is_not_its_own() {
    let agency = Agency::new();
    agency.write("mine/pipeline.toml", "precious");
    assert_mentions(&agency.fails(&["demo", "mine"]), &["mine", "new or empty"]);
    assert_eq!(agency.read("mine/pipeline.toml"), "precious");
    agency.ok(&["demo", "a [b]/demo"]);
    agency.write("a [b]/demo/taps/2001-01-01.csv", "left by an earlier demo");
    assert_mentions(&agency.ok(&["demo", "a [b]/demo"]), &["serve 'a [b]/demo/pipeline.toml'"]);
    assert!(!agency.path("a [b]/demo/taps/2001-01-01.csv").exists());
}
