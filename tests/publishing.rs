//! Whatever goes wrong, readers see the old snapshot or the new one, whole.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::common::taps::{TAPS, add_day, city, file, random_day, results};
use crate::common::{Agency, PIPELINE, assert_mentions};

fn with_one_day(settings: &str) -> Agency {
    let agency = city(settings);
    add_day(&agency, 4, 200).run();
    agency
}

fn snapshot(agency: &Agency) -> String {
    agency.json(&["status", PIPELINE])["snapshot"].as_str().unwrap().to_owned()
}

fn snapshots_kept(agency: &Agency) -> usize {
    fs::read_dir(agency.path("out/snapshots")).unwrap().count()
}

#[test]
fn a_kill_at_any_moment_leaves_a_whole_snapshot_and_the_next_run_finishes() {
    const KILLS: u32 = 20;
    let settings = "[snapshots]\nkeep = 1";
    let reference = with_one_day(settings);
    let old = results(&reference);
    let start = Instant::now();
    add_day(&reference, 5, 200).run();
    // The time only spreads the kills over a run; nothing is asserted about it.
    let duration = start.elapsed();
    let new = results(&reference);
    for kill in 0..KILLS {
        let agency = with_one_day(settings);
        let mut run = add_day(&agency, 5, 200)
            .command(&["run", PIPELINE])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(duration * kill / (KILLS - 4));
        run.kill().unwrap();
        run.wait().unwrap();
        let seen = results(&agency);
        assert!(seen == old || seen == new, "kill {kill} left a mix");
        agency.run();
        assert!(results(&agency) == new, "the run after kill {kill} differs");
        assert_eq!(snapshots_kept(&agency), 1);
    }
}

#[test]
fn a_run_that_cannot_write_leaves_the_old_snapshot() {
    let agency = with_one_day("");
    let before = (snapshot(&agency), results(&agency));
    add_day(&agency, 5, 5000);
    // With the signal ignored, a write past the size limit fails as on a full disk.
    let script = format!(
        "trap '' XFSZ; ulimit -f 64; exec '{}' run {PIPELINE}",
        env!("CARGO_BIN_EXE_elbowroom")
    );
    let output =
        Command::new("sh").args(["-c", &script]).current_dir(agency.path("")).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    assert_mentions(&String::from_utf8_lossy(&output.stderr), &["Raise the limit"]);
    assert_eq!((snapshot(&agency), results(&agency)), before);
    assert_mentions(&agency.run(), &["inferred: 2024-03-05"]);
}

#[test]
fn bad_input_fails_the_run_and_changes_nothing() {
    let agency = with_one_day("");
    let before = snapshot(&agency);
    add_day(&agency, 5, 200).write("raw/06.csv", "card_id,line_id\nann,red\n");
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["06.csv", "time"]);
    assert_eq!(snapshot(&agency), before);
}

#[test]
fn a_second_run_is_refused_while_one_holds_the_lock() {
    let agency = with_one_day("");
    let lock = File::open(agency.path("out/.lock")).unwrap();
    lock.lock().unwrap();
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["another run"]);
    drop(lock);
    agency.run();
}

#[test]
fn old_snapshots_are_pruned_and_one_can_be_restored() {
    let agency = with_one_day("[snapshots]\nkeep = 2");
    add_day(&agency, 5, 200).run();
    let before = (snapshot(&agency), results(&agency));
    add_day(&agency, 6, 200).run();
    let after = results(&agency);
    assert_eq!(snapshots_kept(&agency), 2);
    agency.ok(&["restore", PIPELINE]);
    assert_eq!((snapshot(&agency), results(&agency)), before);
    assert!(agency.path("out/current/legs/2024-03-05.parquet").is_file());
    assert_mentions(&agency.fails(&["restore", PIPELINE, "../elsewhere"]), &[&before.0]);
    agency.run();
    assert_eq!(results(&agency), after);
}

#[test]
fn damage_is_named_and_a_run_mends_what_it_can() {
    let agency = with_one_day("");
    let before = results(&agency);
    agency.write("out/current/m/weekday-0700.parquet", "garbage");
    assert_mentions(&agency.fails(&["status", PIPELINE]), &["weekday-0700.parquet", "damaged"]);
    agency.run();
    assert_eq!(results(&agency), before);
    agency.remove("out/current/loads/2024-03-04.parquet").run();
    assert_eq!(results(&agency), before);
}

#[test]
fn a_newer_format_is_never_read_or_overwritten() {
    let agency = with_one_day("");
    let manifest = "out/current/manifest.json";
    agency.write(
        manifest,
        agency.read(manifest).replace("\"format_version\": 1", "\"format_version\": 2"),
    );
    for command in [
        &["status", PIPELINE][..],
        &["run", PIPELINE],
        &["run", PIPELINE, "--full", "--drop-missing"],
    ] {
        assert_mentions(&agency.fails(command), &["format version 2", "upgrade"]);
    }
}

#[test]
fn a_thin_night_is_a_warning_and_past_the_users_limit_a_failure() {
    let agency = with_one_day("[quality]\nmin_share_of_usual_taps = 0.3");
    assert_mentions(
        &add_day(&agency, 5, 80).warnings(&["run", PIPELINE]),
        &["2024-03-05: far fewer taps than usual"],
    );
    let before = snapshot(&agency);
    assert_mentions(
        &add_day(&agency, 6, 10).fails(&["run", PIPELINE]),
        &["2024-03-06", "min_share_of_usual_taps"],
    );
    assert_eq!(snapshot(&agency), before);
    agency.ok(&["run", PIPELINE, "--ignore-quality"]);
    assert_mentions(&agency.ok(&["status", PIPELINE]), &["2024-03-06: far fewer taps"]);
}

#[test]
fn many_rejects_and_validators_that_fall_silent_are_named() {
    let agency = with_one_day("");
    add_day(add_day(&agency, 5, 200), 6, 200).run();
    let mut rows = random_day(7, 200);
    rows.retain(|row| !row.contains(",red2,"));
    agency.write("raw/07.csv", file(&rows).replace("-07 16:2", "-07 sixteen:2"));
    agency.set(&format!("{TAPS}[quality]\nmax_share_of_rejects = 0.05"));
    let said = agency.fails(&["run", PIPELINE]);
    assert_mentions(
        &said,
        &["many rejects", "bad_time", "max_share_of_rejects", "1 of 8 vehicles gave no tap (red2)"],
    );
}

#[test]
fn the_edge_of_the_next_day_is_no_thin_night_but_a_file_of_rejects_is_a_bad_one() {
    let agency =
        with_one_day("[quality]\nmin_share_of_usual_taps = 0.5\nmax_share_of_rejects = 0.2");
    agency
        .write("raw/05.csv", file(&random_day(5, 200)) + "1,ann,2024-03-06 03:10:01,red,red0,A\n")
        .run();
    agency.write("raw/06.csv", file(&random_day(6, 20)).replace("2024-03-06", "1970-01-01"));
    assert_mentions(&agency.fails(&["run", PIPELINE]), &["raw/06.csv", "max_share_of_rejects"]);
}

#[test]
fn the_exit_status_follows_the_snapshot_even_if_nothing_can_be_printed() {
    let agency = city("");
    let full = File::options().write(true).open("/dev/full");
    let Ok(full) = full else { return eprintln!("this system has no /dev/full") };
    assert!(
        add_day(&agency, 4, 30)
            .command(&["run", PIPELINE])
            .stdout(full)
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(snapshots_kept(&agency), 1);
}

#[test]
fn a_night_with_no_usable_row_is_said_first_and_stopped_by_a_drafted_pipeline() {
    let agency = city("");
    add_day(&agency, 4, 30).ok(&["init", "drafted", "--taps", "raw/*.csv", "--network", "network"]);
    let run = ["run", "drafted/pipeline.toml"];
    agency.ok(&run);
    agency.write(
        "raw/05.csv",
        file(&random_day(5, 30))
            .replace(",red,", ",x,")
            .replace(",blue,", ",y,")
            .replace('\n', "?\n")
            .replacen('?', "", 1),
    );
    assert_mentions(
        &agency.fails(&run),
        &["error: 2024-03-05: none of its", "max_share_of_rejects"],
    );
    assert!(agency.run().starts_with("Unusable   2024-03-05: none of its"));
    assert!(
        agency
            .write("raw/06.csv", file(&[]))
            .run()
            .starts_with("Unusable   raw/06.csv: it has no rows")
    );
}

#[test]
fn a_file_that_is_stamped_ahead_has_not_settled_unless_its_stamp_is_nonsense() {
    let agency = city("settle_seconds = 600");
    let stamp = |seconds| {
        let file = File::options().write(true).open(agency.path("raw/04.csv")).unwrap();
        file.set_modified(std::time::SystemTime::now() + std::time::Duration::from_secs(seconds))
            .unwrap();
        agency.warnings(&["run", PIPELINE])
    };
    add_day(&agency, 4, 30);
    assert_mentions(&stamp(3600), &["waits for the next run"]);
    assert_mentions(&stamp(400 * 86_400), &["Reading raw/04.csv"]);
}

#[test]
fn a_file_that_is_rewritten_during_the_run_fails_it() {
    let agency = with_one_day("");
    let whole = file(&random_day(6, 30));
    add_day(&agency, 5, 30).write("raw/06.csv", &whole);
    // A named pipe for the key holds the run between its survey of the files and their reading.
    let key = agency.read("out.key");
    assert!(
        Command::new("mkfifo")
            .arg(agency.remove("out.key").path("out.key"))
            .status()
            .unwrap()
            .success()
    );
    let run = agency.command(&["run", PIPELINE]).stderr(Stdio::piped()).spawn().unwrap();
    let mut pipe = File::options().write(true).open(agency.path("out.key")).unwrap();
    agency.write("raw/06.csv", file(&random_day(6, 30)[..20]));
    std::io::Write::write_all(&mut pipe, key.as_bytes()).unwrap();
    drop(pipe);
    let output = run.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_mentions(
        &String::from_utf8_lossy(&output.stderr),
        &["06.csv: it changed while it was read"],
    );
    agency.remove("out.key").write("out.key", key).write("raw/06.csv", whole).run();
    assert_eq!(
        agency.number("SELECT count(*) FROM legs WHERE service_date = '2024-03-06'"),
        random_day(6, 30).len() as f64
    );
}

#[test]
fn two_snapshots_of_96_bands_fit_the_usual_limit_on_open_files() {
    let bands =
        Vec::from_iter((0..96).map(|band| format!("'{:02}:{:02}'", band / 4, band % 4 * 15)));
    let agency = with_one_day(&format!("[profile]\nbands = [{}]", bands.join(", ")));
    let script = format!(
        "ulimit -n 500; exec '{}' route {PIPELINE} --from A --to I --at 08:00",
        env!("CARGO_BIN_EXE_elbowroom")
    );
    let output =
        Command::new("sh").args(["-c", &script]).current_dir(agency.path("")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}
