//! The morning report: one HTML page that needs no script and no other file.

mod chart;
mod crowding;
mod figures;
mod html;
mod quality;
mod ridership;

use std::io::Write;
use std::path::Path;

use elbowroom_model::{Context, Result};
use elbowroom_store::DayReport;
use elbowroom_store::destination::write_file;

use crate::export::{Scope, Written};
use figures::{CROWDED, Crowding, Ridership};
use html::{count, escape, percent};
use ridership::Usual;

/// How far back the day of the report is compared.
const DAYS_SHOWN: i64 = 28;

/// Reports on the last day in scope.
pub fn write_report(scope: &Scope, title: &str, path: &Path) -> Result<Written> {
    let report = &scope.snapshot.manifest().report;
    let mut days = scope.days();
    let last = days.last().copied();
    days.retain(|day| last.is_some_and(|last| (last.date - day.date).num_days() < DAYS_SHOWN));
    let alerts = quality::alerts(report, &days);
    let (heading, findings) = match last {
        Some(day) => {
            (day.date.format("%A %-d %B %Y").to_string(), findings(scope, &days, &alerts)?)
        }
        None => ("No taps or counts yet".to_owned(), alerts),
    };
    let page = page(scope, title, &heading, &(findings + &quality::section(report, last)));
    write_file(scope.snapshot, path, |file| file.write_all(page.as_bytes()).in_file(path))?;
    let summary = last
        .map_or("a report with no days".to_owned(), |day| format!("the report for {}", day.date));
    Ok(Written { summary, warnings: Vec::new() })
}

fn findings(scope: &Scope, days: &[&DayReport], alerts: &str) -> Result<String> {
    let riders =
        days.iter().map(|day| figures::ridership(scope, day)).collect::<Result<Vec<_>>>()?;
    let last = days.len() - 1;
    let day = days[days.len() - 1];
    let usual = ridership::usual(scope, &riders);
    let crowding = figures::crowding(scope, day.date)?;
    Ok(headlines(day, &riders[last], usual.as_ref(), &crowding)
        + alerts
        + &ridership::section(scope, &riders, usual.as_ref())
        + &crowding::sections(&crowding))
}

fn headlines(
    day: &DayReport,
    riders: &Ridership,
    usual: Option<&Usual>,
    crowding: &Crowding,
) -> String {
    let change = usual.map_or("no earlier day to compare with".to_owned(), |usual| {
        let change = riders.total() / usual.ridership.total() - 1.0;
        let side = if change < 0.0 { "below" } else { "above" };
        format!("{} {side} the usual {}", percent(change.abs()), usual.day_type.name())
    });
    let share = |part: u64, whole: u64| percent(part as f64 / whole as f64);
    let mut tiles = vec![("Boardings", riders.total(), change)];
    if day.journeys > 0 {
        let legs = day.taps.legs as f64 / day.journeys as f64;
        tiles.push(("Journeys", day.journeys as f64, format!("{legs:.2} rides to a journey")));
    }
    if crowding.runs > 0 {
        let crowded = share(crowding.crowded_runs, crowding.runs);
        tiles.push((
            "Runs seen",
            crowding.runs as f64,
            format!("by {} vehicles", count(day.vehicles as f64)),
        ));
        let note = format!("{crowded} reached {} of capacity", percent(CROWDED));
        tiles.push(("Crowded runs", crowding.crowded_runs as f64, note));
    }
    if day.taps.rows > 0 {
        let note = format!("{} of the day's rows", share(day.taps.rejects, day.taps.rows));
        tiles.push(("Rejected rows", day.taps.rejects as f64, note));
    }
    let tiles = tiles.into_iter().map(|(name, value, note)| {
        format!("<div><dt>{name}</dt><dd>{}<small>{note}</small></dd></div>", count(value))
    });
    format!("<dl>{}</dl>\n", String::from_iter(tiles))
}

fn page(scope: &Scope, title: &str, heading: &str, body: &str) -> String {
    let manifest = scope.snapshot.manifest();
    let title = escape(title);
    let built =
        manifest.created.with_timezone(&manifest.rules.timezone).format("%-d %B %Y at %H:%M %Z");
    let simulated = if scope.simulated { " <mark>Simulated data</mark>" } else { "" };
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}: {heading}</title>
<style>
{style}</style>
</head>
<body>
<header><p>{title} · Morning report{simulated}</p><h1>{heading}</h1></header>
<main>
{body}</main>
<footer>A load is the number on board as a vehicle departs a stop. Unless it was counted, it is an
estimate from fare taps. {provenance} The snapshot was built on {built}.</footer>
</body>
</html>
"#,
        style = include_str!("style.css"),
        provenance = escape(&scope.provenance()),
    )
}
