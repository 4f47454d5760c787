//! Passenger counts that do not add up, and counters that drift.

use crate::outcome::Outcome;
use crate::town::{Town, city};

/// The counts of `bus1`, whose runs start a quarter of an hour apart. A run is its stops and the
/// figures at each, which are `on/off/load`, or fewer, or `//load`.
fn counted(town: Town, runs: &[(&str, &str)]) -> Outcome {
    let rows = runs.iter().zip(0..).flat_map(|((stops, figures), run)| {
        stops.split(' ').zip(figures.split(' ')).zip(0..).map(move |((stop, figures), hop)| {
            let named = ["on", "off", "load"].into_iter().zip(figures.split('/'));
            let cells = String::from_iter(named.map(|(name, riders)| format!(" {name}={riders}")));
            format!("08:{} bus1 {stop}{cells};", 15 * run + 3 * hop)
        })
    });
    town.counts(&String::from_iter(rows)).taps("")
}

fn shuttle(runs: &[&str]) -> Outcome {
    let stops = ["A B C D", "D C B A"].into_iter().cycle();
    counted(city("red: A B C D"), &Vec::from_iter(stops.zip(runs.iter().copied())))
}

fn ring(laps: &[&str]) -> Outcome {
    let laps = Vec::from_iter(laps.iter().map(|&lap| ("A B B4 A4 A", lap)));
    counted(city("ring> A B B4 A4 A"), &laps)
}

#[test]
fn those_found_on_board_are_in_the_load_and_not_in_the_boardings() {
    for figures in ["2/1/37 4/10/31 0/31/0", "2/1 4/10 0/31"] {
        let day = counted(city("red> A B C D"), &[("B C D", figures)]);
        assert_eq!([day.loads(), day.turnover()], [["counts 37 31 0"], ["2 4 0 / 1 10 31"]]);
    }
    let day = shuttle(&["2/0/7 4/1/10 0/0/10 0/10/0"]);
    assert_eq!([day.loads(), day.turnover()], [["counts 7 10 10 0"], ["2 4 0 0 / 0 1 0 10"]]);
}

#[test]
fn a_spot_count_has_nobody_get_on_or_off() {
    let day = counted(city("red> A B C D"), &[("B", "//45")]);
    assert_eq!([day.loads(), day.turnover()], [["counts 45 0"], ["0 0 / 0 0"]]);
}

#[test]
fn the_boardings_stay_as_counted_where_the_other_figures_disagree() {
    for (figures, loads, turnover) in [
        ("12/0 0/4 0/0 0/4", "counts 12 6 6 0", "12 0 0 0 / 0 6 0 6"),
        ("5/0/5 1/0/9 8/0/12 0/12/0", "counts 5 9 12 0", "5 1 8 0 / 0 0 5 12"),
        ("5/0 0/0 0/0 3/5", "counts 5 5 5 3", "5 0 0 3 / 0 0 0 5"),
        ("5/0/5 0/0/5 0/0/5 3/5/3", "counts 5 5 5 3", "5 0 0 3 / 0 0 0 5"),
    ] {
        let day = shuttle(&[figures]);
        assert_eq!([day.loads(), day.turnover()], [[loads], [turnover]], "{figures}");
    }
}

#[test]
fn a_load_that_is_carried_over_from_run_to_run_is_taken_out() {
    let day = shuttle(&[
        "20/0/20 10/0/30 0/11/19 0/11/8",
        "20/0/28 10/0/38 0/11/27 0/11/16",
        "20/0/36 10/0/46 0/11/35 0/11/24",
    ]);
    assert_eq!(day.loads(), ["counts 20 30 19 0", "counts 20 30 15 0", "counts 20 30 15 0"]);
    assert_eq!(day.faults(), ["bus1 load_carried_over 4 repaired"; 2]);
}

#[test]
fn with_only_a_load_it_takes_a_rise_at_every_terminus_to_show_that() {
    let run = |before: i32, left: i32| {
        format!("//{} //{} //{} //{left}", before + 20, before + 30, before + 19)
    };
    let day = |lefts: [i32; 5]| {
        let runs = Vec::from_iter(lefts.array_windows().map(|&[before, left]| run(before, left)));
        shuttle(&Vec::from_iter(runs.iter().map(String::as_str)))
    };
    assert_eq!(day([0, 8, 16, 24, 32]).loads()[3], "counts 20 30 15 0");
    assert_eq!(day([0, 8, 16, 7, 15]).faults(), [""; 0]);
}

#[test]
fn one_run_shows_riders_who_are_there_from_before_its_start_to_after_its_end() {
    let day = shuttle(&["5/0/175 10/0/185 0/5/180 0/10/170"]);
    assert_eq!(
        [day.loads(), day.faults()],
        [["counts 5 15 10 0"], ["bus1 load_carried_over 4 repaired"]]
    );
    let surveyed = counted(city("red> A B C D E"), &[("B C D", "5/0/35 10/0/45 0/15/30")]);
    assert_eq!(surveyed.loads(), ["counts 35 45 30 0"]);
}

#[test]
fn a_load_that_drifts_below_zero_gives_way_to_the_turnover() {
    let day = shuttle(&["20/0/0 10/0/10 0/15/-5 0/15/-20"]);
    assert_eq!(
        [day.loads(), day.faults()],
        [["counts 20 30 15 0"], ["bus1 load_carried_over 4 repaired"]]
    );
}

#[test]
fn riders_who_stay_on_at_a_terminus_or_round_a_ring_are_kept() {
    let turning = shuttle(&["20/0/20 10/0/30 0/15/15 0/9/6", "20/0/26 10/6/30 0/15/15 0/15/0"]);
    assert_eq!(turning.loads()[1], "counts 26 30 15 0");
    // Eight stay on at each end, whether or not the counts go on until the last of them get off.
    let (first, middle) = ("20/0/20 10/0/30 0/15/15 0/7/8", "20/0/28 10/8/30 0/15/15 0/7/8");
    for last in [middle, "20/0/28 10/8/30 0/15/15 0/15/0"] {
        let day = shuttle(&[first, middle, middle, last]);
        assert_eq!(day.loads()[1..], ["counts 28 30 15 0"; 3]);
        assert_eq!(day.faults(), [""; 0]);
    }
    let lap = "5/0/20 10/10/20 10/10/20 10/10/20 0/5/15";
    let circling = ring(&[lap; 4]);
    assert_eq!(circling.loads()[..3], ["counts 20 20 20 20 15"; 3]);
    assert_eq!([turning.faults(), circling.faults()], [[""; 0]; 2]);
}

#[test]
fn a_rings_load_that_grows_lap_after_lap_is_drift() {
    let lap = |at: i32| {
        format!("10/0/{} 10/0/{} 0/6/{} 0/0/{} 0/6/{}", at + 10, at + 20, at + 14, at + 14, at + 8)
    };
    let laps = [0, 8, 16, 24].map(lap);
    let day = ring(&laps.each_ref().map(String::as_str));
    assert_eq!(day.loads()[3], "counts 10 20 10 10 0");
    assert_eq!(day.faults(), ["bus1 load_carried_over 5 repaired"; 3]);
}

#[test]
fn a_counter_that_misses_many_on_every_run_is_named() {
    for run in ["20/0 10/0 0/10 0/10", "20/0/20 10/0/30 0/10/20 0/10/10"] {
        let day = shuttle(&[run; 2]);
        assert_eq!(day.loads(), ["counts 20 30 15 0"; 2]);
        assert_eq!(day.faults(), ["bus1 counter_drift 8 repaired"]);
    }
    assert_eq!(shuttle(&["20/0 10/0 0/14 0/14"; 12]).faults(), [""; 0]);
}

#[test]
fn more_at_one_stop_than_any_of_the_lines_buses_holds_is_set_aside() {
    let faults = |usual: i32| {
        let usual = format!("{usual}/0 0/0 0/0 0/{usual}");
        shuttle(&[&[usual.as_str(); 10][..], &["199/0 0/0 0/0 0/199"]].concat()).faults()
    };
    assert_eq!(faults(60), ["bus1 counter_overflow 4 set_aside"]);
    assert_eq!(faults(160), [""; 0]);
}

#[test]
fn a_part_of_a_run_that_holds_far_more_than_any_other_has_carried_its_load_in() {
    let usual = [("A B C D", "40/0/40 0/0/40 0/0/40 0/40/0"); 10];
    let day = counted(city("red> A B C D"), &[&usual[..], &[("B C", "0/0/170 9/0/179")]].concat());
    assert_eq!(day.loads()[10], "counts 0 9 0");
    assert_eq!(day.faults(), ["bus1 load_carried_over 2 repaired"]);
}
