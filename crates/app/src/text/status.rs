//! The status of an output.

use chrono::NaiveDate;
use elbowroom_model::{DAY, HOUR};

use super::account::Account;
use crate::status::OutputStatus;

const DAYS_SHOWN: usize = 7;

pub fn status(
    OutputStatus { current: status, also_kept, verified_files, .. }: &OutputStatus,
) -> String {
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
    if !also_kept.is_empty() {
        account.line("Also kept", &also_kept.join(", "));
    }
    account.line("Time zone", &format!("{} (rules: {})", status.timezone, status.timezone_rules));
    let span = |(first, last): &(NaiveDate, NaiveDate)| format!("{first} to {last}");
    let timetable = match Vec::from_iter(status.dates_of_versions.iter().map(span)).join(", ") {
        all if all.is_empty() => report.timetable.as_ref().map(span),
        all => Some(format!("{all}, in several versions")),
    };
    for (label, dates) in [("Timetable", timetable), ("Window", report.window.as_ref().map(span))] {
        dates.iter().for_each(|dates| account.line(label, dates));
    }
    account.data(report);
    report.warnings.iter().for_each(|warning| account.line("Warning", warning));
    let mut text = account.text().to_owned();
    if !report.days.is_empty() {
        text +=
            "\nDay              Rows      Legs   Rejects     Runs  Vehicles  Silent  Complete\n";
    }
    for day in &report.days[report.days.len().saturating_sub(DAYS_SHOWN)..] {
        let taps = &day.taps;
        let silent = day.silent_vehicles.len();
        let complete =
            day.is_complete.map_or("unknown", |is_complete| if is_complete { "yes" } else { "no" });
        text += &format!(
            "{} {:>10} {:>9} {:>9} {:>8} {:>9} {silent:>7}  {complete}\n",
            day.date, taps.rows, taps.legs, taps.rejects, day.runs, day.vehicles
        );
    }
    if let Some(files) = verified_files {
        text += &format!("\nAll {files} stored files are sound.");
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
