//! `elbowroom compare`.

mod chart;
mod experiment;
mod text;

use std::fs;
use std::path::PathBuf;

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use clap::value_parser;
use elbowroom_input::Pipeline;
use elbowroom_model::{Context, DayType, Result};
use elbowroom_router::{FuzzyPenalty, Router, Time};

use super::route::{Costs, one_of};
use crate::console::{self, TextOrJson};
use crate::question::wrong_usage;
use experiment::Experiment;

/// Compare the paper's algorithms and the exact one on random pairs of stops
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
// In Table 3 a walk has a penalty, and no length.
#[command(mut_arg("walk_stops", |flag| flag.default_value("0")))]
pub struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// Which M to route on [default: both]
    #[arg(long, value_enum, value_name = "WHICH")]
    m: Option<Matrix>,
    /// How many pairs of stops
    #[arg(long, value_name = "N", default_value_t = 100)]
    #[arg(value_parser = value_parser!(u32).range(1..=100_000))]
    pairs: u32,
    /// The same seed gives the same pairs and the same random M
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The time that picks the band of the pipeline's M [default: 08:00 on a weekday, or else the
    /// first band in which a line runs]
    #[arg(long, value_name = "TIME")]
    at: Option<Time>,
    /// Whether fuzzy takes penalty + (1 - degree), or penalty * (1 - degree)
    #[arg(long, value_name = "FORM", default_value_t)]
    #[arg(value_parser = one_of::<FuzzyPenalty>(FuzzyPenalty::NAMES))]
    fuzzy_penalty: FuzzyPenalty,
    /// Also draw the paper's Fig. 16 in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// How to write the table
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
    #[command(flatten)]
    costs: Costs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
enum Matrix {
    /// The paper's: each ride's degree is uniform from 0.5 to 1
    Random,
    /// The one that `run` built
    Pipeline,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom compare pipelines/izmir.toml --m random --chart fig16.svg
  elbowroom compare city.toml --m pipeline --at 2024-05-06T17:30 --pairs 500 --format json";

pub fn run(arguments: Arguments) -> Result<()> {
    let mut options = arguments.costs.options();
    options.fuzzy_penalty = arguments.fuzzy_penalty;
    options.validate().unwrap_or_else(|fault| wrong_usage(fault));
    let output = Pipeline::read(&arguments.pipeline)?.output;
    let mut tables = Vec::new();
    for m in arguments.m.map_or(vec![Matrix::Random, Matrix::Pipeline], |m| vec![m]) {
        let router = match m {
            Matrix::Random => Router::open(&output)?.with_random_m(arguments.seed),
            Matrix::Pipeline => Router::open(&output)?,
        };
        let at = arguments.at.unwrap_or_else(|| weekday_morning(&router));
        let experiment = Experiment { router: &router, m, at, options, seed: arguments.seed };
        tables.push(experiment.run(arguments.pairs as usize)?);
    }
    match arguments.format {
        TextOrJson::Text => {
            console::print(&tables.iter().map(text::table).collect::<Vec<_>>().join("\n"))?;
        }
        TextOrJson::Json => console::print_json(&serde_json::json!({ "tables": tables }))?,
    }
    match &arguments.chart {
        Some(file) => fs::write(file, chart::svg(&tables)).in_file(file)?,
        None => tracing::info!("Add --chart FILE.svg to draw the paper's Fig. 16."),
    }
    Ok(())
}

/// Not the present, so that the command gives the same table whenever it is run.
fn weekday_morning(router: &Router) -> Time {
    let manifest = router.snapshot().manifest();
    let first = manifest.report.timetable.map_or(NaiveDate::default(), |(first, _)| first);
    let is_weekday = |&date: &NaiveDate| manifest.rules.calendar.day_type(date) == DayType::Weekday;
    let date = first.iter_days().find(is_weekday).unwrap_or(first);
    let at = |time| Time::from(date.and_time(time));
    let morning = at(NaiveTime::MIN + TimeDelta::hours(8));
    let mut times =
        [morning].into_iter().chain(manifest.rules.calendar.bands.iter().copied().map(at));
    times
        .find(|&at| router.served_stops(at).is_ok_and(|stops| !stops.is_empty()))
        .unwrap_or(morning)
}
