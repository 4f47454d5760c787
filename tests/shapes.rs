//! A feed's shapes: the lengths of hops, the lines that are drawn, and where taps were made.

use crate::common::feed::{SETTINGS, arguments, feed};
use crate::common::{Agency, PIPELINE, assert_mentions};

/// From B to D the bus swings 2 km to the east. The points are out of order.
const DETOUR: &str = "s,50,10,1\ns,50.0044966,10.028,30\ns,50.0044966,10,2\n\
                      s,50.0134898,10.028,40\ns,50.0134898,10,50\ns,50.0179864,10,60";

fn with_shape(points: &str) -> Agency {
    let agency = feed("red/r: A 08:00, B 08:02, D 08:20, E 08:22");
    let header = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence";
    agency
        .write("gtfs/trips.txt", "route_id,service_id,trip_id,shape_id\nred,daily,r,s\n")
        .write("gtfs/shapes.txt", format!("{header}\n{points}\n"));
    agency
}

fn hops(agency: &Agency) -> Vec<String> {
    agency.sql("SELECT round(metres / 100) FROM patterns WHERE position < 3 ORDER BY position")
}

#[test]
fn a_hop_is_as_long_as_its_shape_and_is_drawn_along_it() {
    let agency = with_shape(DETOUR);
    agency.run();
    assert_eq!(hops(&agency), ["5.0", "50.0", "5.0"]);
    let map =
        agency.ok(&[&arguments("B D 2024-05-06T08:00")[..], &["--format", "geojson"]].concat());
    let map: serde_json::Value = serde_json::from_str(&map).unwrap();
    let line = map["features"][0]["geometry"]["coordinates"].as_array().unwrap();
    let longitudes = Vec::from_iter(line.iter().map(|at| at[0].as_f64().unwrap()));
    assert_eq!(longitudes, [10.0, 10.028, 10.028, 10.0]);
}

#[test]
fn a_shape_that_is_elsewhere_or_unreadable_leaves_straight_hops() {
    let agency = with_shape("s,51,11,1\ns,51.1,11,2\ns,north,11,3");
    assert_mentions(&agency.warnings(&["run", PIPELINE]), &["shapes.txt", "row 4"]);
    assert_eq!(hops(&agency), ["5.0", "10.0", "5.0"]);
}

#[test]
fn a_tap_made_on_a_detour_belongs_to_the_stop_before_it() {
    let agency = with_shape(DETOUR);
    let taps = "time,line_id,vehicle_id,lat,lon\n2024-05-06 08:08,red,1,50.0045,10.027\n";
    agency
        .write("taps.csv", taps)
        .write(PIPELINE, format!("{SETTINGS}[taps]\nfiles = 'taps.csv'\n"));
    agency.run();
    assert_eq!(agency.sql("SELECT board_stop_id FROM legs"), ["B"]);
}
