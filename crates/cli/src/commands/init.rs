//! `elbowroom init`.

use std::fs;
use std::path::PathBuf;

use elbowroom_input::{InitRequest, draft_pipeline, parse_timezone};
use elbowroom_model::Timezone;
use elbowroom_model::{Context, Error, Result};

use crate::caller::Caller;

/// Look at your files and write a commented pipeline file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The folder for pipeline.toml; it is created if need be
    folder: PathBuf,
    /// The fare exports. Quote the glob, so that it also matches tomorrow's files
    #[arg(long, value_name = "GLOB", required_unless_present_any = ["counts", "network"], num_args = 1..)]
    taps: Vec<PathBuf>,
    /// A GTFS zip or folder, or a folder with stops.csv and lines.csv. Repeat it for several feeds,
    /// each as PATH or NAME=PATH
    #[arg(long, value_name = "PATH")]
    network: Vec<PathBuf>,
    /// An OpenStreetMap extract, for walks that follow the streets
    #[arg(long, value_name = "FILE")]
    streets: Option<PathBuf>,
    /// The vehicles' positions, for taps that have no stop or position of their own
    #[arg(long, value_name = "GLOB", num_args = 1..)]
    positions: Vec<PathBuf>,
    /// Passenger counts, from automatic counters or ride checks
    #[arg(long, value_name = "GLOB", num_args = 1..)]
    counts: Vec<PathBuf>,
    /// The vehicles' capacities, with the columns vehicle_id,capacity [default: each holds 90]
    #[arg(long, value_name = "FILE")]
    vehicles: Option<PathBuf>,
    /// An IANA time zone such as Europe/Riga [default: the GTFS feed's]
    #[arg(long, value_name = "ZONE", value_parser = parse_timezone)]
    timezone: Option<Timezone>,
    /// Replace an existing pipeline.toml
    #[arg(long)]
    force: bool,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom init city --taps 'raw/taps/*.csv' --network raw/gtfs.zip
  elbowroom init city --taps 'raw/taps/*.csv' --positions 'raw/positions/*' --network raw/gtfs.zip
  elbowroom init city --network bus=bus.zip --network rail=rail.zip --streets city.osm.pbf
  elbowroom init city --counts 'raw/counts/*.csv' --network raw/gtfs.zip
  elbowroom init city --taps raw/export.xlsx --network raw/tables --timezone Asia/Singapore";

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let Arguments {
        folder,
        taps,
        network: networks,
        streets,
        positions,
        counts,
        vehicles,
        timezone,
        force,
    } = arguments;
    let path = folder.join("pipeline.toml");
    if !force && path.symlink_metadata().is_ok() {
        return Err(Error::in_file(&path, "it exists already. Add --force to replace it"));
    }
    if folder.extension().is_some_and(|ending| ending == "toml") {
        tracing::warn!("{} is taken as a folder, to hold pipeline.toml", folder.display());
    }
    if taps.len() > 2 && taps.iter().all(|file| file.is_file()) {
        tracing::warn!("--taps lists files one by one. Quote the glob to take in later ones too");
    }
    let request = InitRequest {
        path: path.clone(),
        taps,
        positions,
        counts,
        networks,
        streets,
        vehicles,
        timezone,
    };
    let draft = draft_pipeline(&request)?;
    fs::create_dir_all(&folder).in_file(&folder)?;
    fs::write(&path, &draft.text).in_file(&path)?;
    draft.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    let mut text = format!("Wrote {}, with these guesses.\n{}", path.display(), draft.report);
    if !draft.questions.is_empty() {
        text += "\nTo settle first\n";
        draft.questions.iter().for_each(|question| text += &format!("  - {question}\n"));
    }
    caller.give(&draft.questions)?;
    caller.tell(&format!("{text}\nNext: elbowroom run {}", path.display()))
}
