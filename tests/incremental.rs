//! However the files come, the result is that of one clean run.

use std::fs;

use crate::common::taps::{HEADER, TAPS, add_day, city, file, random_day, results};
use crate::common::{Agency, PIPELINE, assert_mentions};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

const RIDERS: u32 = 60;

fn with_days(days: impl IntoIterator<Item = u32>, settings: &str) -> Agency {
    let agency = city(settings);
    for day in days {
        add_day(&agency, day, RIDERS);
    }
    agency
}

fn clean(days: impl IntoIterator<Item = u32>, settings: &str) -> Vec<String> {
    let agency = with_days(days, settings);
    agency.run();
    results(&agency)
}

fn rejects(agency: &Agency) -> f64 {
    agency.number("SELECT count(*) FROM rejects")
}

#[test]
fn pieces_in_any_order_give_the_clean_result() {
    let expected = clean(4..8, "");
    for seed in 0..3 {
        let agency = city("");
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut rows: Vec<String> = (4..8).flat_map(|day| random_day(day, RIDERS)).collect();
        if seed == 0 {
            rows.shuffle(&mut random);
        }
        let mut pieces: Vec<&[String]> = rows.chunks(57).collect();
        pieces.shuffle(&mut random);
        for (index, piece) in pieces.iter().enumerate() {
            agency.write(&format!("raw/piece{index}.csv"), file(piece)).run();
        }
        assert_eq!(results(&agency), expected, "seed {seed}");
    }
}

#[test]
fn neither_the_key_nor_the_threads_nor_the_memory_change_a_result() {
    let run = |key: &str, flags: &[&str]| {
        let agency = city("");
        agency
            .write("raw/a.csv", file(&random_day(4, 22_000)))
            .write("raw/b.csv", file(&random_day(5, 3000)));
        let output = agency
            .command(&[&["run", PIPELINE], flags].concat())
            .env("ELBOWROOM_CARD_KEY", key)
            .output()
            .unwrap();
        (String::from_utf8(output.stdout).unwrap().contains("Spilled"), results(&agency))
    };
    let (spilled, roomy) = run("one key of some length", &["--threads", "1"]);
    let (tight_spilled, tight) =
        run("another key altogether", &["--threads", "5", "--memory-limit", "1MB"]);
    assert_eq!((spilled, tight_spilled), (false, true));
    assert!(roomy == tight, "{:?}", roomy.iter().zip(&tight).find(|rows| rows.0 != rows.1));
}

#[test]
fn only_the_days_that_see_new_rows_are_redone() {
    let agency = with_days([4, 5, 7, 8, 9], "[inference]\nhistory_days = 2");
    assert_mentions(&agency.run(), &["Missing    1: 2024-03-06"]);
    let published = agency.json(&["status", PIPELINE])["snapshot"].clone();
    add_day(&agency, 4, RIDERS);
    assert_mentions(&agency.run(), &["nothing new"]);
    assert_eq!(agency.json(&["status", PIPELINE])["snapshot"], published);
    assert_mentions(
        &add_day(&agency, 10, RIDERS).run(),
        &["files read: 1; inferred: 2024-03-10\n"],
    );
    assert_mentions(&add_day(&agency, 6, RIDERS).run(), &["inferred: 2024-03-06 to 2024-03-08\n"]);
    assert_eq!(results(&agency), clean(4..11, "[inference]\nhistory_days = 2"));
}

#[test]
fn a_changed_setting_redoes_what_depends_on_it_even_for_archived_files() {
    let agency = with_days(4..6, "");
    agency.run();
    fs::remove_dir_all(agency.path("raw")).unwrap();
    let cases = [
        ("[degrees]\naggregate = 'mean'", "no day"),
        ("[profile]\nbands = ['05:00', '12:00']", "no day"),
        ("[vehicles]\ndefault_capacity = 9", "2024-03-04 to"),
    ];
    for (setting, redone) in cases {
        assert_mentions(
            &agency.set(&format!("{TAPS}{setting}")).run(),
            &[&format!("inferred: {redone}")],
        );
        assert_eq!(results(&agency), clean(4..6, setting));
    }
}

#[test]
fn the_same_rows_under_another_name_are_one_set_of_riders() {
    let agency = with_days([4], "");
    agency.run();
    fs::rename(agency.path("raw/04.csv"), agency.path("raw/renamed.csv")).unwrap();
    agency.run();
    assert_eq!(rejects(&agency), 0.0);
    add_day(&agency, 4, RIDERS).run();
    assert_eq!(rejects(&agency), random_day(4, RIDERS).len() as f64);
    assert_eq!(results(&agency), clean([4], ""));
}

#[test]
fn a_file_that_was_cut_short_is_read_again_when_it_grows() {
    let agency = city("");
    let whole = file(&random_day(4, RIDERS));
    let cut = whole.match_indices(",2024").nth(50).unwrap().0 + 9;
    assert_mentions(
        &agency.write("raw/04.csv", &whole[..cut]).warnings(&["run", PIPELINE]),
        &["raw/04.csv"],
    );
    assert_eq!(agency.sql("SELECT reason FROM rejects"), ["cut_short"]);
    add_day(&agency, 4, RIDERS).run();
    assert_eq!((rejects(&agency), results(&agency)), (0.0, clean([4], "")));
}

#[test]
fn a_corrected_file_replaces_its_rows() {
    let agency = city("");
    let right = random_day(4, RIDERS);
    let wrong =
        file(&right).replace(",blue,", ",red,") + "77,ghost,2024-03-04 12:00:01,red,red0,A\n";
    agency.write("raw/04.csv", wrong).run();
    add_day(&agency, 4, RIDERS).run();
    assert_eq!((rejects(&agency), results(&agency)), (0.0, clean([4], "")));
}

#[test]
fn an_export_that_overwrites_one_file_loses_no_day_until_it_is_withdrawn() {
    let agency = city("");
    for day in 4..8 {
        agency.write("raw/taps.csv", file(&random_day(day, RIDERS))).run();
    }
    assert_eq!(results(&agency), clean(4..8, ""));
    assert_mentions(&agency.fails(&["withdraw", PIPELINE, "raw/taps.csv"]), &["--day"]);
    agency.ok(&["withdraw", PIPELINE, "raw/taps.csv", "--day", "2024-03-05"]);
    assert_eq!(results(&agency), clean([4, 6, 7], ""));
    assert_mentions(
        &agency.fails(&["run", PIPELINE, "--full"]),
        &["2024-03-04 to 2024-03-06", "--drop-missing"],
    );
    agency.ok(&["run", PIPELINE, "--full", "--drop-missing"]);
    assert_eq!(results(&agency), clean([7], ""));
}

#[test]
fn a_wrong_file_is_withdrawn_once_it_is_moved_away() {
    let agency = with_days(4..6, "");
    agency
        .write(
            "raw/wrong.csv",
            format!("{HEADER}1,x,2024-03-04 07:00:01,red,red0,A\n2,x,never,red,red0,A\n"),
        )
        .run();
    assert_mentions(&agency.fails(&["withdraw", PIPELINE, "raw/wrong.csv"]), &["move it away"]);
    fs::remove_file(agency.path("raw/wrong.csv")).unwrap();
    agency.ok(&["withdraw", PIPELINE, "raw/wrong.csv"]);
    assert_eq!((rejects(&agency), results(&agency)), (0.0, clean(4..6, "")));
}

#[test]
fn the_window_ends_at_the_newest_day() {
    let agency = with_days([4, 5, 6], "[profile]\nwindow_days = 2");
    agency.run();
    assert_eq!(
        agency.json(&["status", PIPELINE])["window"],
        serde_json::json!(["2024-03-05", "2024-03-06"])
    );
    assert_eq!(agency.number("SELECT max(runs) FROM profiles"), 2.0 * 4.0);
}

#[test]
fn files_that_the_pipeline_no_longer_names_are_left_out_until_it_does() {
    let agency = with_days(4..7, "");
    agency
        .write(
            "raw/bad.csv",
            format!("{HEADER}1,x,never,red,red0,A\n2,x,2024-03-06 08:00:01,red,red0,nowhere\n"),
        )
        .run();
    let warnings = agency.set("[taps]\nfiles = 'raw/0[45].csv'").warnings(&["run", PIPELINE]);
    assert_mentions(&warnings, &["2 files", "raw/06.csv"]);
    assert_eq!((rejects(&agency), results(&agency)), (0.0, clean(4..6, "")));
    assert_mentions(&agency.set("").run(), &["every occupancy is assumed"]);
    agency.set(TAPS).run();
    assert_eq!((rejects(&agency), results(&agency)), (2.0, clean(4..7, "")));
}

#[test]
fn without_tap_ids_a_title_above_the_header_changes_nothing() {
    let rows = file(&random_day(4, 400)).replacen("tap_id", "unused", 1);
    let [plain, titled] = ["", "Fare export\n\n"].map(|title| {
        let agency = city("");
        agency.write("raw/taps.csv", format!("{title}{rows}")).run();
        agency.sql("SELECT * EXCLUDE (card) FROM legs ORDER BY journey_id, journey_leg")
    });
    assert_eq!(plain, titled);
}

#[test]
fn without_tap_ids_a_file_still_grows_is_corrected_and_rolls_on() {
    let agency = city("");
    let vehicles_after = |rows: &[&str]| {
        let rows: Vec<String> =
            rows.iter().map(|row| format!("red,A,2024-03-04 08:{row}")).collect();
        agency
            .write(
                "raw/taps.csv",
                format!("line_id,stop_id,time,card_id,vehicle_id\n{}", rows.join("\n")),
            )
            .run();
        agency.sql("SELECT vehicle_id FROM legs ORDER BY board_time").join(" ")
    };
    assert_eq!(vehicles_after(&["00:01,,v1"]), "v1");
    assert_eq!(
        vehicles_after(&["00:01,,v12", "10:01,a,v9", "20:01,b,v9", "30:01,c,v9"]),
        "v12 v9 v9 v9"
    );
    assert_eq!(vehicles_after(&["00:01,,v12", "10:01,a,v2", "20:01,b,v3"]), "v12 v2 v3");
    assert_eq!(vehicles_after(&["10:01,a,v2", "20:01,b,v3", "40:01,d,v4"]), "v12 v2 v3 v4");
}
