//! `elbowroom status`.

use std::path::{Path, PathBuf};

use chrono::Utc;
use elbowroom_input::Pipeline;
use elbowroom_model::{DAY, Error, Failure, HOUR, Result};
use elbowroom_store::{Snapshot, Status};

use crate::account::Account;
use crate::caller::Caller;
use crate::console::TextOrJson;

/// Show the snapshot, its age, the days in it and the data's quality
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// Text for people, or JSON for monitors
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    /// Check every stored file against its checksum, and not only those that routing reads
    #[arg(long)]
    verify: bool,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom status elbowroom-demo/pipeline.toml
  elbowroom status elbowroom-demo/pipeline.toml --format json
  elbowroom status elbowroom-demo/pipeline.toml --verify";

const DAYS_SHOWN: usize = 7;

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let output = Pipeline::read(&arguments.pipeline)?.output;
    let snapshot = Snapshot::open(&output)?;
    if arguments.verify {
        check_every_file(&snapshot)?;
    } else {
        snapshot.verify_for_routing()?;
    }
    let status = snapshot.status(Utc::now());
    let mut text = text(&status, &output);
    if arguments.verify {
        text += &format!("\nAll {} stored files are sound.", snapshot.manifest().files.len());
    }
    caller.answer(&text, &status, arguments.format == TextOrJson::Json)
}

fn check_every_file(snapshot: &Snapshot) -> Result<()> {
    let damaged = snapshot.damaged_files()?;
    if damaged.is_empty() {
        return Ok(());
    }
    let cause = format!(
        "these files are damaged or missing; `elbowroom run --verify` mends them:\n  {}",
        damaged.join("\n  ")
    );
    Err(Error::in_file(snapshot.folder(), cause).of_kind(Failure::Snapshot))
}

fn text(status: &Status, output: &Path) -> String {
    let mut account = Account::default();
    let report = &status.report;
    account.line(
        "Snapshot",
        &format!(
            "{}, published {} ago (format {})",
            status.snapshot,
            age(status.age_seconds),
            status.format_version
        ),
    );
    let folders = Snapshot::folders(output);
    let others: Vec<_> = folders
        .iter()
        .filter_map(|folder| folder.file_name()?.to_str())
        .filter(|id| *id != status.snapshot)
        .collect();
    if !others.is_empty() {
        account.line("Also kept", &others.join(", "));
    }
    account.line("Time zone", &format!("{} (rules: {})", status.timezone, status.timezone_rules));
    for (label, dates) in [("Timetable", report.timetable), ("Window", report.window)] {
        dates
            .into_iter()
            .for_each(|(first, last)| account.line(label, &format!("{first} to {last}")));
    }
    account.data(report);
    report.warnings.iter().for_each(|warning| account.line("Warning", warning));
    let mut text = account.text().to_owned();
    if !report.days.is_empty() {
        text += "\nDay              Rows      Legs   Rejects     Runs  Vehicles  Silent\n";
    }
    for day in &report.days[report.days.len().saturating_sub(DAYS_SHOWN)..] {
        let taps = &day.taps;
        let silent = day.silent_vehicles.len();
        text += &format!(
            "{} {:>10} {:>9} {:>9} {:>8} {:>9} {silent:>7}\n",
            day.date, taps.rows, taps.legs, taps.rejects, day.runs, day.vehicles
        );
    }
    text
}

fn age(seconds: i64) -> String {
    let hours = seconds / i64::from(HOUR);
    match (seconds, hours) {
        (..120, _) => format!("{seconds} s"),
        (_, ..2) => format!("{} minutes", seconds / 60),
        (_, ..48) => format!("{hours} hours"),
        _ => format!("{} days", seconds / i64::from(DAY)),
    }
}
