//! A stored day's riders on another timetable. The same people make the same journeys.
//!
//! | Module | Step |
//! |---|---|
//! | `service` | The trips of one day, in the old timetable and in the new |
//! | `pairing` | Which new trip each old one has become |
//! | `stored`, `riders` | The day's loads and journeys, on the old trips |
//! | `queues`, `wishes` | When each rider wanted to travel, which no tap tells |
//! | `choice`, `detours` | A rider's ways in the new timetable: on one vehicle, or else by a search |
//! | `assignment`, `movers` | Riders whose trip still suits them keep it. The others board in order of time, where there is room |
//! | `outcome`, `report` | The trips before and after, as a table and for people |
//!
//! A leg has only its likeliest end, while the stored loads come from the probabilities and from
//! counts. So a trip's new load is its stored one, plus the riders who come and minus those who go.

mod assignment;
mod choice;
mod detours;
mod loads;
mod movers;
mod outcome;
mod pairing;
mod queues;
mod report;
mod riders;
mod service;
mod stored;
mod tally;
mod wishes;

use std::fs::{self, File};
use std::path::Path;

use chrono::NaiveDate;
use elbowroom_input::{Pipeline, read_network};
use elbowroom_model::{Context, Error, Result, Timetable};
use elbowroom_store::tables::{Piece, day_part, write_row_groups};

use crate::folder::write_folder;
use crate::{Scope, Written};
use assignment::Assignment;
use choice::Choices;
use outcome::Outcome;
use pairing::Pairing;
use queues::Queues;
use service::Service;
use stored::StoredDay;

const FOLDER_NOTE: &str = "A scenario: one day's riders on another timetable. Demand is held fixed.\n\
    report.html tells what changes, and trips.parquet has each trip before and after.\n";

pub struct Scenario<'a> {
    /// With the network to try.
    pub pipeline: &'a Pipeline,
    /// The service day whose riders are taken.
    pub date: NaiveDate,
    /// The date of the new feed whose trips they are put on.
    pub feed_date: NaiveDate,
    pub title: &'a str,
}

pub fn write_scenario(scope: &Scope, scenario: &Scenario, path: &Path) -> Result<Written> {
    let Scenario { pipeline, date, feed_date, .. } = *scenario;
    check_day(scope, date)?;
    let feed = read_network(pipeline)?;
    let day = scope.published()?.day(date)?;
    let old = day.timetable().map(|timetable| Service::new(day.network(), timetable, date));
    let old = old.filter(Service::has_trips).ok_or_else(|| {
        Error::new(format!("{date} ran on no timetable, so its riders' trips are not known; give the pipeline a GTFS feed that covers it"))
    })?;
    let new =
        feed.timetable.as_ref().map(|timetable| Service::new(&feed.network, timetable, feed_date));
    let new = new
        .filter(Service::has_trips)
        .ok_or_else(|| no_trips(feed.timetable.as_ref(), feed_date))?;

    let pairing = Pairing::new(&old, &new);
    let stored = StoredDay::read(scope.snapshot, date, &old, pipeline)?;
    let choices = Choices::new(scope.snapshot, &new, &pairing)?;
    let mut assignment = Assignment::new(&old, &stored, &choices);
    // A rider's place depends on all the others of the trip. Reading the day twice, rather than
    // keeping its journeys, holds the memory down.
    let mut queues = Queues::empty(&old);
    riders::each_batch(scope.snapshot, date, &old, &stored, |journeys| queues.add(journeys))?;
    let mut queues = queues.sorted();
    riders::each_batch(scope.snapshot, date, &old, &stored, |journeys| {
        assignment.add(journeys, &mut queues)
    })?;
    let assigned = assignment.finish()?;
    let outcome = Outcome::new(&old, &stored, &choices, &assigned);

    let max_load_factor = scope.snapshot.rules().standards.max_load_factor;
    let findings = report::findings(&outcome, max_load_factor);
    write_folder(scope, path, FOLDER_NOTE, |folder| {
        let table = folder.join("trips.parquet");
        let piece = Piece::new(outcome.columns())?;
        write_row_groups(File::create(&table).in_file(path)?, path, |append| append(&[&piece]))?;
        let page = report::page(scope, scenario.title, [date, feed_date], &outcome, &findings);
        fs::write(folder.join("report.html"), page).in_file(path)
    })?;
    let simulated = scope.simulated.then(|| "The riders are simulated.".to_owned());
    let summary = Vec::from_iter(findings.into_iter().chain(simulated)).join("\n");
    let mut warnings = [feed.warnings.clone(), report::warnings(&outcome)].concat();
    warnings.extend(another_network(&pairing));
    Ok(Written { summary, warnings })
}

fn another_network(pairing: &Pairing) -> Option<String> {
    let (kept, all) = (pairing.stops.iter().flatten().count(), pairing.stops.len());
    (2 * kept < all).then(|| {
        format!("the new feed has only {kept} of the day's {all} stop ids; check that it is of the same network")
    })
}

fn check_day(scope: &Scope, date: NaiveDate) -> Result<()> {
    let days = scope.days();
    let cause = match days.iter().find(|day| day.date == date) {
        None => {
            let (first, last) = scope.span()?;
            format!("the snapshot has no data for {date}; give a --date from {first} to {last}")
        }
        Some(day) if day.expired => format!(
            "{date} is past the retention period, and its journeys are gone; give a later --date"
        ),
        Some(day) if day.taps.legs == 0 => format!(
            "{date} has no taps, and counts alone do not tell where riders go; give another --date"
        ),
        Some(_) if !scope.snapshot.manifest().files.contains_key(&day_part("runs", date)) => {
            "this snapshot is older than the planner's tables; `elbowroom run` adds them".to_owned()
        }
        Some(_) => return Ok(()),
    };
    Err(Error::query(cause))
}

fn no_trips(timetable: Option<&Timetable>, date: NaiveDate) -> Error {
    Error::new(match timetable.and_then(Timetable::date_range) {
        Some((first, last)) => format!(
            "the new feed has no trips on {date}; name a like day from {first} to {last} with --feed-date"
        ),
        None => "the new feed has no timed trips; give one with stop_times.txt and a calendar"
            .to_owned(),
    })
}
