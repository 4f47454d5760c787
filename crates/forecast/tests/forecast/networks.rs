//! Evidence outlasts a change of network.

use elbowroom_forecast::successors;

use crate::town::town;

/// For each hop of the earlier pattern `red`, today's hops as `PATTERN@POSITION`.
fn hops_now(then: &str, now: &str) -> Vec<String> {
    let (then, now) = (town(then).network, town(now).network);
    let hops = &successors(&then, &now)["red"];
    let named = hops.iter().map(|hops| {
        let names = hops.iter().map(|&(pattern, at)| format!("{}@{at}", now.patterns[pattern].id));
        Vec::from_iter(names).join(" ")
    });
    named.collect()
}

#[test]
fn a_pattern_that_still_exists_keeps_its_evidence_to_itself() {
    assert_eq!(hops_now("red A B C", "red2 A B; red A B C"), ["red@0", "red@1"]);
}

#[test]
fn a_changed_pattern_gives_each_hop_to_the_same_two_stops_of_its_line() {
    assert_eq!(hops_now("red A B C D", "red X A B D; blue C D"), ["red@1", "", ""]);
}

#[test]
fn new_patterns_inherit_before_those_with_evidence_of_their_own() {
    let now = "red2 A B C; red3 A B; red4 X A B";
    assert_eq!(hops_now("red A B C; red2 A B C", now), ["red3@0 red4@1", "red2@1"]);
}
