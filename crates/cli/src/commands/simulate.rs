//! `elbowroom simulate`.

use std::path::PathBuf;

use chrono::NaiveDate;
use clap::value_parser;
use elbowroom_app::options::date;
use elbowroom_app::{City, Demand, Faults, Result, SimulateRequest, Simulated, SimulationSettings};

use crate::console::{self, shell_word};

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

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let settings = SimulationSettings {
        demand: match (arguments.riders, arguments.taps) {
            (Some(riders), _) => Demand::Riders(riders as usize),
            (_, Some(taps)) => Demand::Taps(taps as usize),
            _ => Demand::ToSuitNetwork,
        },
        start: arguments.start,
        days: arguments.days.map(usize::from),
        seed: arguments.seed,
        bus_capacity: arguments.bus_capacity,
        faults: arguments.faults.unwrap_or_default(),
    };
    let request = SimulateRequest { to: arguments.to, settings, positions: arguments.positions };
    let Simulated { folder, pipeline, riders, taps, days } =
        City::new(arguments.pipeline).simulate(request)?;
    let [pipeline, truth] = [pipeline, folder.join("truth")].map(shell_word);
    console::print(&format!(
        "Simulated {taps} taps by {riders} riders over {days} day(s) in {}. Next:\n  \
         elbowroom run {pipeline}\n  elbowroom evaluate {pipeline} --truth {truth}",
        folder.display(),
    ))
}
