//! `elbowroom simulate`.

use std::fs;
use std::path::{Path, PathBuf};

use chrono::{Datelike, NaiveDate};
use clap::value_parser;
use elbowroom_input::{Feed, NetworkSource, Pipeline, read_network};
use elbowroom_model::{Context, Error, Result};
use elbowroom_sim::{DaySummary, Demand, Extras, Faults, Folder, Settings, Simulation, World};
use toml::{Table, Value};

use crate::console;

/// Simulate riders on a network, and write their taps with the truth
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file whose network to use
    pipeline: PathBuf,
    /// The folder to write: new, empty, or an earlier simulation's, which is replaced
    #[arg(long, value_name = "FOLDER")]
    to: PathBuf,
    /// How many riders live in the city [default: enough for the service]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=25_000_000))]
    riders: Option<u32>,
    /// As many riders as make this many taps on the first weekday
    #[arg(long, value_name = "N", conflicts_with = "riders")]
    #[arg(value_parser = value_parser!(u32).range(1..=50_000_000))]
    taps: Option<u32>,
    /// How many days in a row [default: 7]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=731))]
    days: Option<u16>,
    /// The first day, as YYYY-MM-DD [default: the timetable's first Monday with full service]
    #[arg(long, value_name = "DATE", value_parser = date)]
    start: Option<NaiveDate>,
    /// The riders that a standard bus holds, seated and standing
    #[arg(long, value_name = "N", default_value_t = 90, value_parser = value_parser!(u32).range(10..=1000))]
    bus_capacity: u32,
    /// The same seed gives the same files
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Also write each vehicle's position every 30 seconds
    #[arg(long)]
    positions: bool,
    #[arg(long, value_name = "KINDS", help = faults_help())]
    faults: Option<Faults>,
}

/// Whether the pipeline says so, or lies in a folder that this command wrote.
pub(super) fn is_simulated(pipeline: &Pipeline) -> bool {
    pipeline.is_simulated || pipeline.output.parent().is_some_and(Folder::is_simulated)
}

fn faults_help() -> String {
    let names = Vec::from_iter(Faults::names()).join(", ");
    format!("Give the devices these faults, with commas between them: {names}")
}

const EXAMPLES: &str = "\
Examples:
  elbowroom simulate elbowroom-demo/pipeline.toml --to trial --riders 5000 --days 10 --positions
  elbowroom run trial/pipeline.toml
  elbowroom evaluate trial/pipeline.toml --truth trial/truth
  elbowroom simulate elbowroom-demo/pipeline.toml --to faulty --faults mixed,evasion";

/// The settings that describe the city rather than its exports, and so hold for simulated taps.
const KEPT_TABLES: [&str; 5] = ["walking", "degrees", "routing", "profile", "inference"];

/// Past this share of rides on full vehicles, the demand is more than the timetable can carry.
const MOST_SQUEEZED: f64 = 0.05;

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let pipeline = Pipeline::read(&arguments.pipeline)?;
    let feed = read_network(&pipeline)?;
    feed.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    let tables = settings_to_keep(&pipeline)?;
    let demand = match (arguments.riders, arguments.taps) {
        (Some(riders), _) => Demand::Riders(riders as usize),
        (_, Some(taps)) => Demand::Taps(taps as usize),
        _ => Demand::ToSuitNetwork,
    };
    let days = arguments.days.map(usize::from);
    let faults = arguments.faults.unwrap_or_default();
    let extras = Extras::new(arguments.positions, faults);
    let settings = Settings {
        demand,
        start: arguments.start,
        days,
        seed: arguments.seed,
        bus_capacity: arguments.bus_capacity,
        faults,
    };
    Folder::check(&arguments.to)?;
    let simulation = Simulation::new(world(&pipeline, &feed), settings)?;
    let folder = Folder::claim(&arguments.to)?;
    let mut days = Vec::new();
    simulation.write(&folder, extras, &mut |day| {
        let DaySummary { date, taps, runs, vehicles, .. } = day;
        tracing::info!("{date} {}: {taps} taps, {runs} runs, {vehicles} vehicles", date.weekday());
        days.push(day);
    })?;
    folder.write_pipeline(feed.timezone.name(), &tables, extras)?;
    summarize(&folder, simulation.riders(), &days)
}

pub(crate) fn world<'a>(pipeline: &'a Pipeline, feed: &'a Feed) -> World<'a> {
    World {
        network: &feed.network,
        timetable: feed.timetable.as_ref(),
        timezone: feed.timezone,
        calendar: &pipeline.profile.calendar,
    }
}

pub(crate) fn date(text: &str) -> Result<NaiveDate, &'static str> {
    let date = text.parse().ok().filter(|date: &NaiveDate| (1970..=2200).contains(&date.year()));
    date.ok_or("give a date from 1970 to 2200, as YYYY-MM-DD")
}

/// The network's place and the city's settings, as TOML for the simulation's pipeline file.
fn settings_to_keep(pipeline: &Pipeline) -> Result<String> {
    let absolute = |path: &PathBuf| {
        let path = path.canonicalize().in_file(path)?;
        path.to_str().map(Value::from).ok_or_else(|| Error::in_file(&path, "the path is not UTF-8"))
    };
    let (kind, place) = match &pipeline.network {
        NetworkSource::Gtfs(path) => ("gtfs", absolute(path)?),
        NetworkSource::Tables(path) => ("tables", absolute(path)?),
        NetworkSource::Izmir(path) => ("izmir", absolute(path)?),
        NetworkSource::Feeds(feeds) => {
            let feeds = feeds.iter().map(|(name, path)| Ok((name.clone(), absolute(path)?)));
            ("gtfs", feeds.collect::<Result<Table>>()?.into())
        }
    };
    let mut network = Table::from_iter([(kind.into(), place)]);
    if let Some(streets) = &pipeline.streets {
        network.insert("streets".into(), absolute(streets)?);
    }
    let mut tables = Table::from_iter([("network".into(), network.into())]);
    let source = fs::read(&pipeline.path).in_file(&pipeline.path)?;
    match String::from_utf8_lossy(&source).parse::<Table>() {
        Ok(source) => {
            tables.extend(source.into_iter().filter(|(name, _)| KEPT_TABLES.contains(&&**name)));
        }
        Err(_) => tracing::warn!("the pipeline file is not UTF-8, so only its network is kept"),
    }
    Ok(tables.to_string())
}

fn summarize(folder: &Folder, riders: usize, days: &[DaySummary]) -> Result<()> {
    let taps: usize = days.iter().map(|day| day.taps).sum();
    let rides: usize = days.iter().map(|day| day.rides).sum();
    let squeezed = days.iter().map(|day| day.squeezed).sum::<usize>() as f64 / rides.max(1) as f64;
    if squeezed > MOST_SQUEEZED {
        tracing::warn!(
            "{:.0}% of the rides are on vehicles that were already full; ask for fewer riders or taps",
            100.0 * squeezed
        );
    }
    let pipeline = folder.pipeline_file();
    let truth = folder.path().join("truth");
    let pipeline = shell_word(&pipeline);
    let truth = shell_word(&truth);
    console::print(&format!(
        "Simulated {taps} taps by {riders} riders over {} day(s) in {}. Next:\n  \
         elbowroom run {pipeline}\n  elbowroom evaluate {pipeline} --truth {truth}",
        days.len(),
        folder.path().display(),
    ))
}

/// A path or a name as it is typed in a shell.
pub(crate) fn shell_word(word: impl AsRef<Path>) -> String {
    let word = word.as_ref().to_string_lossy();
    match word.chars().all(|letter| letter.is_alphanumeric() || "/._-".contains(letter)) {
        true => word.into_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
