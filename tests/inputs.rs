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
