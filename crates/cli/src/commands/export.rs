//! `elbowroom export`.

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use elbowroom_app::options::{FromValue, Value};
use elbowroom_app::{City, ExportChoices, ExportFormat, ExportRequest, Result};

use crate::console;
use crate::flags::Flags;

/// Write the results in a standard format, as a report or as a workbook
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// What to write
    #[arg(long, value_parser = format())]
    format: ExportFormat,
    /// The file to write; for tides and gtfs-ride, a folder or a .zip
    #[arg(long, value_name = "PATH")]
    to: PathBuf,
    #[command(flatten)]
    choices: Flags<ExportChoices>,
}

fn format() -> impl TypedValueParser<Value = ExportFormat> {
    let names = ExportFormat::ALL.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(names).try_map(|name| ExportFormat::from_value(Value::Text(name)))
}

const EXAMPLES: &str = "\
Examples:
  elbowroom export elbowroom-demo/pipeline.toml --format report --to report.html
  elbowroom export elbowroom-demo/pipeline.toml --format xlsx --to planning.xlsx
  elbowroom export elbowroom-demo/pipeline.toml --format tides --to tides
  elbowroom export elbowroom-demo/pipeline.toml --format gtfs-ride --to ride.zip
  elbowroom export elbowroom-demo/pipeline.toml --format od --to od.csv --min-count 10
  elbowroom export elbowroom-demo/pipeline.toml --format geojson --to peak.geojson \\
    --day-type weekday --band 08:00";

pub(crate) fn run(Arguments { pipeline, format, to, choices }: Arguments) -> Result<()> {
    let request = ExportRequest { format, to, choices: choices.read()? };
    let written = City::new(pipeline).export(&request)?;
    console::announce(&format!("Wrote {}: {}", request.to.display(), written.summary));
    Ok(())
}
