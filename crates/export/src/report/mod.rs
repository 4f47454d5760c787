//! The report: one HTML page that needs no script and no other file.

pub(crate) mod answers;
pub(crate) mod chart;
mod crowding;
mod figures;
pub(crate) mod html;
pub(crate) mod page;
mod quality;
mod ridership;

use std::io::Write;
use std::path::Path;

use elbowroom_input::DistrictSource;
use elbowroom_model::{Context, Result};
use elbowroom_planning::words::span;
use elbowroom_store::destination::write_file;
use elbowroom_store::{DayReport, StoredFiles};

use crate::{Scope, Written, planning};
use figures::{CROWDED, Crowding, Ridership};
use html::{count, escape, percent};
use page::page;
use ridership::Usual;

/// The fullest lines, whose days are given as trips by stops.
const LINES_SHOWN: usize = 3;

/// Answers the planner's questions for the period, and then reports on its last day.
pub fn write_report(
    scope: &Scope,
    districts: Option<&DistrictSource>,
    title: &str,
    path: &Path,
) -> Result<Written> {
    let report = &scope.snapshot.manifest().report;
    let period = planning::period(scope);
    let mut days = scope.days();
    days.retain(|day| period.is_some_and(|(first, _)| day.date >= first));
    let alerts = quality::alerts(report, &days);
    let (heading, body, summary) = match days.first().zip(days.last()) {
        Some((first, last)) => {
            let body = alerts + &planner_sections(scope, districts)? + &last_day(scope, &days)?;
            let dates = span((first.date, last.date));
            (dates.clone(), body, format!("the report for {dates}"))
        }
        None => ("No taps or counts yet".to_owned(), alerts, "a report with no days".to_owned()),
    };
    let body = body + &quality::section(report, days.last().copied());
    let page = page(scope, &format!("{title} · Report"), &heading, &body);
    write_file(scope.snapshot, path, |file| file.write_all(page.as_bytes()).in_file(path))?;
    Ok(Written { summary, warnings: Vec::new() })
}

fn planner_sections(scope: &Scope, districts: Option<&DistrictSource>) -> Result<String> {
    // A snapshot of the first release still has its report.
    if scope.snapshot.parts("trip_loads").is_empty() {
        return Ok("<p>The planner's answers come with the next run.</p>\n".to_owned());
    }
    let router = planning::open_router(scope)?;
    let study = planning::study(scope, &router, districts)?;
    let about = [vec![format!("The answers are for {}.", study.describe_days())], study.caveats()?]
        .concat();
    let answers = study.all_answers(LINES_SHOWN)?;
    let sections = answers.iter().map(|answer| answers::section(answer, study.max_load_factor()));
    Ok(format!("<p>{}</p>\n{}", escape(&about.join(" ")), String::from_iter(sections)))
}

fn last_day(scope: &Scope, days: &[&DayReport]) -> Result<String> {
    let riders =
        days.iter().map(|day| figures::ridership(scope, day)).collect::<Result<Vec<_>>>()?;
    let day = days[days.len() - 1];
    let usual = ridership::usual(scope, days, &riders);
    let crowding = figures::crowding(scope, day.date)?;
    let title = format!("The last day: {}", day.date.format("%A %-d %B %Y"));
    Ok(html::section(&title, &headlines(day, &riders[days.len() - 1], usual.as_ref(), &crowding))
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
