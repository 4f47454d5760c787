//! Exports as they really come, through `run`.

use crate::common::{Agency, PIPELINE, assert_mentions, data};

const CITY: &str = "red: A B C D\nred: D C B A";
const CLEAN: &str = "\
tap_id,card_id,time,line_id,vehicle_id,stop_id
1,CARDONE,2024-03-04 08:00:00,red,7,A
2,CARDTWO,2024-03-04 08:02:00,red,7,B
3,CARDTWO,2024-03-04 17:00:00,red,7,D
4,CARDONE,2024-03-04 17:02:00,red,7,C
";
const LEGS: &str = "select tap_id, board_time, board_stop_id, alight_stop_id from legs order by 1";

fn agency_with(export: impl AsRef<[u8]>, settings: &str) -> Agency {
    let agency = Agency::with_city(CITY, &format!("[taps]\nfiles = 'raw/*'\n{settings}"));
    agency.write("raw/night.csv", export);
    agency
}

fn legs_of(export: impl AsRef<[u8]>, settings: &str) -> Vec<String> {
    let agency = agency_with(export, settings);
    agency.run();
    agency.sql(LEGS)
}

#[test]
fn a_spreadsheets_export_gives_the_clean_result() {
    let saved = "\u{feff}Fahrten März\r\n\r\n\
        Haltestelle\tVehicle ID\tLINIE\tDatum\tUhrzeit\tKarte\tTap ID\r\n\
        A\t7.0\tR 1  \t04.03.2024\t8:00\tCARDONE\t1\r\n\
        B\t7.0\tR 1  \t04.03.2024\t8:02\tCARDTWO\t2\r\n\t\t\t\r\n\
        D\t7.0\tR 1  \t04.03.2024\t5:00 PM\tCARDTWO\t3\r\n\
        C\t7.0\tR 1  \t04.03.2024\t5:02 PM\tCARDONE\t4";
    let utf16: Vec<_> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mapping = "ids.line_id = { 'R 1' = 'red' }\n[taps.columns]\ntime = ['Datum', 'Uhrzeit']\n\
        stop_id = 'Haltestelle'\nline_id = 'Linie'\ncard_id = 'Karte'";
    let error = agency_with(&utf16, mapping).fails(&["run", PIPELINE]);
    assert_mentions(&error, &["night.csv, row 4", "date_order"]);
    let clean = legs_of(CLEAN, "");
    assert_eq!(clean[0], "1,2024-03-04T08:00:00,A,C");
    assert_eq!(legs_of(&utf16, &format!("date_order = 'dmy'\n{mapping}")), clean);
}

#[test]
fn tides_needs_no_mapping() {
    let tides = "\
transaction_id,service_date,event_timestamp,amount,fare_action,vehicle_id,stop_id,token_id
0,2024-03-04,2024-03-04T06:55:00Z,20,Add,,A,CARDONE
1,2024-03-04,2024-03-04T07:00:00Z,2,Enter,7,A,CARDONE
2,2024-03-04,2024-03-04T07:04:00Z,0,Exit,7,C,CARDONE
";
    let agency = agency_with(tides, "");
    agency.run();
    assert_eq!(agency.sql(LEGS), ["1,2024-03-04T08:00:00,A,C"]);
    assert_eq!(agency.sql("select row, reason from rejects"), ["2,ignored_kind"]);
}

#[test]
fn bad_rows_are_rejects_that_hold_no_card_id() {
    let bad = "5,2024-03-04 09:00:00,CARDSHIFTED,red,7,A\n6,x,CARDSHIFTED,2024-03-04 09:00:00,red,7,A\n7,CARDSH";
    let agency = agency_with(format!("{CLEAN}{bad}"), "");
    let said = agency.warnings(&["run", PIPELINE]);
    assert_mentions(&said, &["night.csv", "cut short in row 8"]);
    let rejects = agency.sql("select row, reason from rejects order by 1");
    assert_eq!(rejects, ["6,bad_time", "7,malformed_row", "8,cut_short"]);
    let shown =
        [said, agency.sql("select * from rejects").concat(), agency.ok(&["status", PIPELINE])];
    assert!(!shown.concat().contains("CARDSH"));
}

#[test]
fn a_file_that_cannot_be_trusted_leaves_the_snapshot_as_it_was() {
    let agency = agency_with(CLEAN, "");
    agency.run();
    let before = agency.sql(LEGS);
    let faults: [(Vec<u8>, &str); 4] = [
        (CLEAN.replace("CARDTWO", "1.23457E+15").into(), "digits are lost"),
        (CLEAN.replace("time", "when").into(), "no column `time`"),
        (b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x2b\x49".into(), "cut short"),
        (vec![b'x'; 3 << 20], "limit of 1 MiB"),
    ];
    for (export, cause) in faults {
        agency.write("raw/second.csv", export);
        assert_mentions(&agency.fails(&["run", PIPELINE]), &["second.csv", cause]);
        assert_eq!(agency.sql(LEGS), before);
    }
}

#[test]
fn a_misspelt_setting_stops_the_run() {
    let agency = agency_with(CLEAN, "[profile]\nwindows_days = 7");
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["line 8", "`window_days`"]);
}

const REJECTS: &str = "select row, reason from rejects order by file, row";
const RIDES: &str = "select tap_id, board_stop_id, alight_stop_id from legs order by 1";

/// A file of 4 March, from rows that start with their time of day.
fn day(columns: &str, rows: &[&str]) -> String {
    let rows = rows.iter().map(|row| format!("2024-03-04 {row}\n"));
    format!("time,{columns}\n{}", rows.collect::<String>())
}

#[test]
fn filtered_rows_are_rejects_but_no_fault() {
    let columns = "tap_id,card_id,vehicle_id,stop_id,outcome";
    let export = day(columns, &["08:00,1,ann,7,A,deny", "08:00,2,bob,7,A,allow"]);
    let agency =
        agency_with(export, "except.outcome = 'deny'\n[quality]\nmax_share_of_rejects = 0");
    agency.write("raw/all-denied.csv", day(columns, &["09:00,3,cy,7,A,deny"]));
    assert!(!agency.warnings(&["run", PIPELINE]).contains("many rejects"));
    assert_eq!(agency.sql("select tap_id from legs"), ["2"]);
    assert_eq!(agency.sql(REJECTS), ["2,filtered", "2,filtered"]);
}

const FARES: &str = "tap_id,card_id,vehicle_id,stop_id,kind,cancelled_tap_id";

#[test]
fn a_cancellation_takes_back_the_fare_that_it_names_or_else_the_latest() {
    let rows = [
        "08:00,1,ann,7,A,fare,",
        "09:00,2,ann,7,A,fare,",
        "10:00,3,ann,7,A,fare,",
        "10:01,4,ann,,,void,",
        "11:00,5,ann,7,A,fare,",
        "12:00,6,,,,void,1",
        "12:00,x7,,7,A,fare,",
        "11:59,8,,,,void,x7",
        "13:00,9,ann,,,void,77",
        "13:00,10,bob,,,void,",
    ];
    let agency = agency_with(day(FARES, &rows), "kinds.cancel = ['void']");
    agency.run();
    assert_eq!(agency.sql("select tap_id from legs order by 1"), ["2", "5"]);
    let rejects = [
        "2,cancelled",
        "4,cancelled",
        "5,cancellation",
        "7,cancellation",
        "8,cancelled",
        "9,cancellation",
        "10,unpaired_cancellation",
        "11,unpaired_cancellation",
    ];
    assert_eq!(agency.sql(REJECTS), rejects);
}

#[test]
fn a_cancellation_that_comes_late_and_twice_takes_back_one_fare() {
    let fares = day(FARES, &["08:00,1,ann,7,A,fare,", "09:00,2,ann,7,A,fare,"]);
    let agency = agency_with(&fares, "kinds.cancel = ['void']");
    agency.run();
    agency.write("raw/v1.csv", day(FARES, &["09:05,3,ann,,,void,"]));
    agency.write("raw/v2.csv", fares + "2024-03-04 09:05,3,ann,,,void,\n").run();
    assert_eq!(agency.sql("select tap_id from legs"), ["1"]);
    let rejects = ["3,cancelled", "2,cancellation", "2,duplicate", "3,duplicate", "4,duplicate"];
    assert_eq!(agency.sql(REJECTS), rejects);
}

#[test]
fn a_cancellation_of_a_rejected_fare_spares_the_one_before() {
    let rows = ["08:00,1,ann,,A,fare,", "09:00,2,ann,,Depot,fare,", "09:01,3,ann,,,void,"];
    let agency = agency_with(day(FARES, &rows), "kinds.cancel = ['void']");
    agency.run();
    assert_eq!(agency.sql(REJECTS), ["3,unknown_stop", "4,cancellation"]);
}

#[test]
fn a_placeholder_is_no_line_at_all() {
    let rows = [
        "08:00,1,ann,Z,7,A,",
        "08:02,2,bob,red,7,B,",
        "08:04,3,ann,red,7,C,exit",
        "08:06,4,bob,Z,7,D,exit",
    ];
    let export = day("tap_id,card_id,line_id,vehicle_id,stop_id,kind", &rows);
    for mapping in ["{ Z = '' }", "'lines.csv'"] {
        let agency = agency_with(&export, &format!("ids.line_id = {mapping}"));
        agency.write("lines.csv", "from,to\nZ,\n");
        assert!(!agency.warnings(&["run", PIPELINE]).contains("lacks"));
        assert_eq!(agency.sql(RIDES), ["1,A,C", "2,B,D"]);
    }
}

/// `red` has a stop on each side of its road. `blue` and `green` run in a village 10 km away.
fn town_of_namesakes(export: String) -> Agency {
    let agency = agency_with(export, "");
    let stops = "stop_id,stop_name,stop_code,lat,lon\n\
        N1,Church,10,50.00,10\nS1,Church,10,50.00,10.0003\n\
        N2,Mill,20,50.01,10\nS2,Mill,20,50.01,10.0003\n\
        N3,Quay,N1,50.02,10\nS3,Quay,Mill Lane,50.02,10.0003\n\
        V1,Church,,50.10,10\nV2,Mill Lane,,50.11,10\n\
        W1,Farm,,50.12,10\nW2,Farm,,50.12,10.0003\nW3,Wood,,50.13,10\n";
    let patterns =
        [("red", "N1 N2 N3"), ("red", "S3 S2 S1"), ("blue", "V1 V2"), ("green", "W3 W2")];
    let mut lines = String::from("line_id,pattern_id,position,stop_id\n");
    for (line, stops) in patterns {
        for (position, stop) in stops.split(' ').enumerate() {
            lines += &format!("{line},{stops},{position},{stop}\n");
        }
    }
    agency.write("network/stops.csv", stops).write("network/lines.csv", lines).run();
    agency
}

#[test]
fn a_shared_name_or_code_stands_for_all_its_stops() {
    let rows = [
        "08:00,1,1,MILL,quay",
        "08:00,2,2,20,10",
        "08:00,3,3,N1,Mill",
        "08:00,4,4,Mill Lane,Church",
    ];
    let agency = town_of_namesakes(day("tap_id,vehicle_id,stop_id,alight_stop_id", &rows));
    assert_eq!(agency.sql(RIDES), ["1,N2,N3", "2,S2,S1", "3,N1,N2", "4,S3,S1"]);
}

#[test]
fn the_line_or_the_coordinates_tell_namesakes_that_are_far_apart() {
    let rows = [
        "08:00,1,blue,Church,,",
        "08:00,2,red,Church,,",
        "08:00,3,,Church,50.1,10",
        "08:00,4,,Church,50,10",
    ];
    let agency = town_of_namesakes(day("tap_id,line_id,stop_id,lat,lon", &rows));
    assert_eq!(
        agency.sql("select board_stop_id from legs order by tap_id"),
        ["V1", "N1", "V1", "N1"]
    );
}

#[test]
fn coordinates_at_a_namesake_tell_the_side_of_the_road() {
    let rows = ["08:00,1,7,Mill,50.01,10", "08:00,2,8,Mill,50.01,10.0003"];
    let agency = town_of_namesakes(day("tap_id,vehicle_id,stop_id,lat,lon", &rows));
    assert_eq!(agency.sql(RIDES), ["1,N2,N3", "2,S2,S1"]);
}

#[test]
fn a_vehicles_position_tells_namesakes_that_are_far_apart() {
    let agency = town_of_namesakes(day("tap_id,vehicle_id,stop_id", &["08:00:10,1,7,Church"]));
    agency.write(
        "fixes.csv",
        day("vehicle_id,lat,lon", &["08:00:00,7,50.1,10", "08:00:20,7,50.1,10"]),
    );
    agency.set("[taps]\nfiles = 'raw/*'\n[positions]\nfiles = 'fixes.csv'").run();
    assert_eq!(agency.sql(RIDES), ["1,V1,V2"]);
}

#[test]
fn a_named_exit_off_the_line_is_a_stop_of_the_network() {
    let agency =
        town_of_namesakes(day("tap_id,line_id,stop_id,alight_stop_id", &["08:00,1,blue,V1,Farm"]));
    assert_eq!(agency.sql(RIDES), ["1,V1,W2"]);
}

#[test]
fn a_row_may_give_its_exit_as_coordinates_and_a_time() {
    let columns = "tap_id,vehicle_id,stop_id,alight_lat,alight_lon,alight_time";
    let legs = legs_of(day(columns, &["08:00:00,1,7,A,50.0091,10,08:04:30"]), "");
    assert_eq!(legs, ["1,2024-03-04T08:00:00,A,C"]);
    let agency = agency_with(day(columns, &["08:00:10,1,7,A,,,08:02:10"]), "");
    let fixes =
        ["07:00:00,7,50,10", "07:00:20,7,50,10", "07:02:00,7,50.0045,10", "07:02:20,7,50.0045,10"];
    agency.write("fixes.csv", day("vehicle_id,lat,lon", &fixes));
    agency.set("[taps]\nfiles = 'raw/*'\n[positions]\nfiles = 'fixes.csv'\ntimezone = 'UTC'").run();
    let exits = agency.sql("select alight_stop_id, alight_time, method from legs");
    assert_eq!(exits, ["B,2024-03-04T08:02:10,observed"]);
}

#[test]
fn a_row_for_each_door_is_no_duplicate_but_a_second_export_is() {
    let agency = Agency::with_city(CITY, "[counts]\nfiles = 'raw/*'");
    let columns = "line_id,vehicle_id,stop_id,boardings,alightings,door,exported";
    for (name, night) in [("raw/a.csv", "monday"), ("raw/b.csv", "tuesday")] {
        let rows = [1, 2, 2].map(|door| format!("08:00,red,7,A,4,0,{door},{night}"));
        agency.write(name, day(columns, &rows.each_ref().map(String::as_str)));
    }
    agency.run();
    assert_eq!(agency.sql(REJECTS), ["4,duplicate", "2,duplicate", "3,duplicate", "4,duplicate"]);
}

#[test]
fn a_corrected_file_may_gain_trips_and_cancellations() {
    let rows = ["08:00,1,ann,7,A,fare,", "09:00,2,bob,7,A,fare,"];
    let agency = agency_with(day(FARES, &rows), "kinds.cancel = ['void']");
    agency.run();
    let rows = ["08:00,1,ann,7,A,fare,,t1", "09:00,2,bob,7,A,fare,,t2", "09:01,3,,,,void,2,"];
    agency.write("raw/night.csv", day(&format!("{FARES},trip_id"), &rows)).run();
    agency.write("raw/night.csv", day(FARES, &["18:00,4,cy,7,A,fare,"])).run();
    assert_eq!(agency.sql("select tap_id from legs order by 1"), ["1", "4"]);
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn rigas_vehicle_runs_through_to_loads_and_its_depot_trips_are_rejects() {
    let agency = Agency::new();
    let files = [
        "gtfs/riga.zip",
        "exports/riga-taps-one-vehicle.csv",
        "exports/riga-positions-one-vehicle.csv",
    ];
    for file in files {
        let name = file.split_once('/').unwrap().1;
        agency.write(&format!("raw/riga/{name}"), std::fs::read(data(file)).unwrap());
    }
    agency.write(PIPELINE, include_str!("../pipelines/riga.toml").replace("../", "")).run();
    let export = agency.read("raw/riga/riga-taps-one-vehicle.csv");
    let [depot, in_service] =
        [",Tr 101,", ",Tr 15,"].map(|line| export.matches(line).count() as f64);
    assert_eq!(agency.number("select count(*) from rejects where reason = 'unknown_line'"), depot);
    assert!(
        agency.number("select sum(boardings) from loads where line_id = 'riga_trol_15'")
            > 0.9 * in_service
    );
}
