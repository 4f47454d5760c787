//! Passenger counts, and the riders who never tap.

use std::fs::File;

use flate2::read::GzDecoder;

use crate::common::taps::{TAPS, after};
use crate::common::{Agency, PIPELINE, data};

const COUNTS: &str = "[counts]\nfiles = 'counts.csv'\n";

/// Counts along A to D at 08:00, two minutes apart, with these cells at each stop.
fn counted(settings: &str, vehicle: &str, columns: &str, cells: &[&str]) -> Agency {
    let agency = Agency::with_city("red: A B C D", &format!("{COUNTS}{settings}"));
    let rows = cells.iter().zip('A'..).zip(0..).filter(|((cells, _), _)| !cells.is_empty());
    let rows: String = rows
        .map(|((cells, stop), at)| {
            format!("2024-03-04 08:0{}:10,red,{vehicle},{stop},{cells}\n", 2 * at)
        })
        .collect();
    agency.write("counts.csv", format!("time,line_id,vehicle_id,stop_id,{columns}\n{rows}"));
    agency
}

fn loads(agency: &Agency) -> Vec<String> {
    agency.run();
    agency.sql("SELECT stop_id || ' ' || load FROM loads ORDER BY departure_time")
}

#[test]
fn counts_alone_give_loads_and_m_with_or_without_a_vehicle() {
    for vehicle in ["bus1", ""] {
        let agency = counted("", vehicle, "load", &["45", "", "120", "0"]);
        assert_eq!(loads(&agency), ["A 45.0", "B 45.0", "C 120.0", "D 0.0"]);
        let degrees = agency.sql("SELECT degree, source FROM m WHERE day_type = 'weekday' AND band = '07:00' AND from_position = 0 ORDER BY stops");
        assert_eq!(degrees, ["0.667,observed", "0.667,observed", "0.5,observed"]);
    }
}

#[test]
fn counts_that_drift_are_balanced_and_keep_their_boardings() {
    // 12 got on and 8 off, so each who got off stands for one and a half.
    let surplus = counted("", "bus1", "boardings,alightings", &["6,0", "6,2", "0,2", "0,4"]);
    assert_eq!(loads(&surplus), ["A 6.0", "B 9.0", "C 6.0", "D 0.0"]);
    let below_zero = counted("", "bus1", "boardings,alightings", &["2,0", "0,5", "6,0", "0,3"]);
    assert_eq!(loads(&below_zero), ["A 2.0", "B 0.0", "C 6.0", "D 0.0"]);
}

#[test]
fn a_spot_count_says_nothing_of_the_other_hops() {
    let agency = counted("", "bus1", "load", &["", "45"]);
    agency.run();
    assert_eq!(agency.sql("SELECT source FROM profiles WHERE day_type = 'weekday' AND band = '07:00' ORDER BY position"), ["line", "observed", "line"]);
}

#[test]
fn counts_correct_the_taps_of_the_lines_other_runs() {
    let agency = counted(TAPS, "bus1", "boardings,alightings", &["6,0", "0,0", "0,0", "0,6"]);
    let taps = "time,line_id,vehicle_id,stop_id,alight_stop_id,riders\n2024-03-04 08:00:05,red,bus1,A,D,4\n2024-03-04 09:00:05,red,bus2,A,D,10\n";
    agency.write("raw/taps.csv", taps).run();
    assert_eq!(
        agency.sql("SELECT vehicle_id, load, source FROM loads WHERE position = 1 ORDER BY 1"),
        ["bus1,6.0,taps+counts", "bus2,15.0,taps"]
    );
}

#[test]
fn a_setting_scales_for_those_who_never_tap() {
    let agency = after(
        "a 08:00:05 red bus1 A \n b 08:00:05 blue bus2 I",
        "[loads]\nscale = 1.25\nline_scale = { blue = 2 }",
    );
    assert_eq!(agency.sql("SELECT line_id, weight FROM legs ORDER BY 1"), ["blue,2.0", "red,1.25"]);
    assert_eq!(
        agency.sql("SELECT line_id, max(load) FROM loads GROUP BY 1 ORDER BY 1"),
        ["blue,2.0", "red,1.25"]
    );
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn san_franciscos_boardings_are_the_files_but_for_the_rows_set_aside() {
    let [gtfs, counts] =
        ["gtfs.zip", "counts.csv.gz"].map(|file| data(&format!("san-francisco-counts/{file}")));
    let mut file = csv::Reader::from_reader(GzDecoder::new(File::open(&counts).unwrap()));
    let boardings = file.records().map(|row| row.unwrap()[6].parse::<f64>().unwrap());
    let boardings = Vec::from_iter(boardings);
    assert_eq!(boardings.iter().sum::<f64>(), 560_234.0);
    for load in ["load", ""] {
        let agency = Agency::new();
        let inputs = format!("[network]\ngtfs = '{gtfs}'\n[counts]\nfiles = '{counts}'\n");
        let settings = format!("[counts.columns]\nload = '{load}'\n[profile]\nbands = ['03:00']");
        agency.write(PIPELINE, format!("output = 'out'\n{inputs}{settings}")).run();
        // Rows are counted from 1, with the header.
        let rows = agency.sql(r#"SELECT "row" - 2 FROM rejects"#);
        let set_aside: f64 = rows.iter().map(|row| boardings[row.parse::<usize>().unwrap()]).sum();
        assert_eq!(set_aside, 1967.0);
        for table in ["runs", "stop_activity"] {
            let published = agency.number(&format!("SELECT round(sum(boardings)) FROM {table}"));
            assert_eq!(published + set_aside, 560_234.0);
        }
        assert!(agency.number("SELECT max(peak_load) FROM runs") < 125.0);
    }
}
