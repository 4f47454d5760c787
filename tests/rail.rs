//! Gated lines: their settings and their tables.

use crate::common::taps::{city, taps};
use crate::common::{Agency, PIPELINE, assert_mentions};

/// Ann goes from B on the red line to H on the blue one, and back.
fn commuter(settings: &str) -> Agency {
    let agency = city(settings);
    agency.write("raw/taps.csv", taps("ann 08:00:05 - - B\nann 17:00:05 - - H"));
    agency
}

fn set_modes(agency: &Agency, mode_of_row: impl Fn(usize) -> &'static str) {
    let lines = agency.read("network/lines.csv");
    let rows = lines.lines().enumerate().map(|(row, cells)| {
        format!("{cells},{}\n", if row == 0 { "mode" } else { mode_of_row(row) })
    });
    agency.write("network/lines.csv", String::from_iter(rows));
}

#[test]
fn a_metro_with_no_timetable_gives_rides_and_flows_by_band() {
    let agency = commuter("");
    set_modes(&agency, |_| "Metro");
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["`flows`", "headway_minutes"]);
    assert_eq!(agency.sql("SELECT DISTINCT mode FROM lines"), ["metro"]);
    let rides = "SELECT part, line_id, board_stop_id, alight_stop_id, share FROM rides WHERE tap_id = '1' ORDER BY 1";
    assert_eq!(agency.sql(rides), ["0,red,B,D,1.0", "1,blue,D,H,1.0"]);
    let flows =
        "SELECT band, round(riders) FROM flows WHERE from_stop_id = 'D' AND to_stop_id = 'G'";
    assert_eq!(agency.sql(flows), ["07:00,1.0"]);
    agency.write(PIPELINE, agency.read(PIPELINE) + "[profile]\nbands = ['06:00', '12:00']\n").run();
    assert_eq!(agency.sql(flows), ["06:00,1.0"]);
}

#[test]
fn a_stated_headway_gives_each_line_its_loads() {
    let agency = commuter(
        "[inference]\ngated = ['red', 'blue']\nheadway_minutes = { red = 5, blue = 10 }\n",
    );
    agency.run();
    let loaded = "SELECT r.line_id, round(l.load) FROM rides r JOIN loads l ON l.run_id = r.run_id \
                  AND l.stop_id = r.board_stop_id WHERE tap_id = '1' ORDER BY part";
    assert_eq!(agency.sql(loaded), ["red,1.0", "blue,1.0"]);
    assert_eq!(agency.number("SELECT count(*) FROM flows"), 0.0);
}

#[test]
fn slips_in_modes_and_gated_lines_are_named() {
    let agency = commuter("[inference]\ngated = ['subway']\n");
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["gated", "\"subway\""]);
    set_modes(&agency, |row| if row == 2 { "tram" } else { "metro" });
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["lines.csv", "row 3", "another mode"]);
    let agency = commuter("");
    set_modes(&agency, |_| "zeppelin");
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["row 2", "bus, tram, metro"]);
}
