//! `elbowroom export`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use chrono::{NaiveDate, NaiveTime};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use elbowroom_export::{
    Filter, Scope, write_geojson, write_gtfs_ride, write_od, write_report, write_tides,
    write_workbook,
};
use elbowroom_input::{DistrictSource, Pipeline, Zones};
use elbowroom_model::{DayType, Error, FEWEST_RIDERS_SHOWN, Result};
use elbowroom_store::Snapshot;

use super::simulate::{date, is_simulated};
use crate::caller::Caller;

/// Write the results in a standard format, as a report or as a workbook
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// What to write
    #[arg(long, value_enum)]
    format: Format,
    /// The file to write; for tides and gtfs-ride, a folder or a .zip
    #[arg(long, value_name = "PATH")]
    to: PathBuf,
    /// Leave out the service days before this one (not for geojson)
    #[arg(long, value_name = "DATE", value_parser = date)]
    since: Option<NaiveDate>,
    /// Leave out the service days after this one (not for geojson)
    #[arg(long, value_name = "DATE", value_parser = date)]
    until: Option<NaiveDate>,
    /// Only days of this type [default for report and xlsx: weekday]
    #[arg(long, value_name = "TYPE", value_parser = day_type())]
    day_type: Option<DayType>,
    /// Only the band that holds this time of day (od and geojson)
    #[arg(long, value_name = "HH:MM", value_parser = time_of_day)]
    band: Option<NaiveTime>,
    /// Count journeys between these GeoJSON polygons (od, report and xlsx)
    #[arg(long, value_name = "FILE")]
    zones: Option<PathBuf>,
    /// The property that identifies a zone [default: zone_id, id or name]
    #[arg(long, value_name = "PROPERTY", requires = "zones")]
    zone_id: Option<String>,
    /// Leave out pairs that fewer than N different riders travelled; 1 keeps all (od) [default: 5]
    #[arg(long, value_name = "N")]
    min_count: Option<usize>,
    /// The name at the top (report and xlsx) [default: the pipeline file's]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// TIDES tables of trips performed, stop visits and vehicles
    Tides,
    /// A GTFS feed with boardings, alightings and departing loads
    GtfsRide,
    /// CSV of journeys between stops or zones
    Od,
    /// Hops with their occupancy, and stops with their riders, for QGIS
    Geojson,
    /// One HTML page with the planner's answers, and the last day
    Report,
    /// The planner's answers as a workbook
    Xlsx,
}

impl Format {
    /// The usual ending, if the file's is that of another kind of file.
    fn ending_instead_of(self, file: &Path) -> Option<&'static str> {
        let usual = match self {
            Self::Tides | Self::GtfsRide => return None,
            Self::Od => "csv",
            Self::Geojson => "geojson",
            Self::Report => "html",
            Self::Xlsx => "xlsx",
        };
        let ending = file.extension()?.to_str()?.to_lowercase();
        let known = ["csv", "geojson", "html", "parquet", "pdf", "xls", "xlsx", "zip"];
        (ending != usual && known.contains(&&*ending)).then_some(usual)
    }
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

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    arguments.check_flags()?;
    let Arguments { since, until, day_type, band, ref to, .. } = arguments;
    let pipeline = Pipeline::read(&arguments.pipeline)?;
    let snapshot = Arc::new(Snapshot::open(&pipeline.output)?);
    let simulated = is_simulated(&pipeline);
    let zones = arguments.zones.map(|file| DistrictSource { file, id: arguments.zone_id });
    let districts = zones.as_ref().or(pipeline.districts.as_ref());
    let title = arguments.title.unwrap_or_else(|| name_of(&pipeline.path));
    let scope = Scope::new(&snapshot, Filter { since, until, day_type, band }, simulated)?;
    let written = match arguments.format {
        Format::Tides => write_tides(&scope, to),
        Format::GtfsRide => write_gtfs_ride(&scope, &pipeline, to),
        Format::Od => {
            let zones = zones.as_ref().map(|zones| Zones::read(&zones.file, zones.id.as_deref()));
            let min_count = arguments.min_count.unwrap_or(FEWEST_RIDERS_SHOWN);
            write_od(&scope, zones.transpose()?.as_ref(), min_count, to)
        }
        Format::Geojson => write_geojson(&scope, to),
        Format::Report => write_report(&scope, districts, &title, to),
        Format::Xlsx => write_workbook(&scope, districts, &title, to),
    }?;
    written.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    if let Some(ending) = arguments.format.ending_instead_of(to) {
        tracing::warn!("other programs expect the name of this file to end in .{ending}");
    }
    caller.announce(&format!("Wrote {}: {}", to.display(), written.summary));
    Ok(())
}

impl Arguments {
    /// A flag that was silently ignored would leave its user believing in it.
    fn check_flags(&self) -> Result<()> {
        use Format::{Geojson, Od, Report, Xlsx};
        let format = self.format;
        let misplaced = [
            ("--since", self.since.is_some() && format == Geojson),
            ("--until", self.until.is_some() && format == Geojson),
            ("--band", self.band.is_some() && !matches!(format, Od | Geojson)),
            ("--zones", self.zones.is_some() && !matches!(format, Od | Report | Xlsx)),
            ("--min-count", self.min_count.is_some() && format != Od),
            ("--title", self.title.is_some() && !matches!(format, Report | Xlsx)),
        ];
        match misplaced.into_iter().find(|&(_, misplaced)| misplaced) {
            Some((flag, _)) => Err(Error::usage(format!(
                "{flag} does not apply to this --format; see `elbowroom export --help`"
            ))),
            None => Ok(()),
        }
    }
}

/// `city` for both `city.toml` and `city/pipeline.toml`.
pub(super) fn name_of(pipeline: &Path) -> String {
    let path = pipeline.canonicalize().unwrap_or_else(|_| pipeline.to_owned());
    let name =
        path.file_stem().filter(|&stem| stem != "pipeline").or_else(|| path.parent()?.file_name());
    name.unwrap_or_default().to_string_lossy().into_owned()
}

fn day_type() -> impl TypedValueParser<Value = DayType> {
    let names = PossibleValuesParser::new(DayType::ALL.map(DayType::name));
    names.try_map(|name| DayType::from_name(&name).ok_or("this is no day type"))
}

fn time_of_day(text: &str) -> Result<NaiveTime, &'static str> {
    NaiveTime::parse_from_str(text, "%H:%M").map_err(|_| "give a time of day as HH:MM")
}
