//! `init`: a pipeline file, drafted from the user's files.

use std::fs;
use std::path::{Path, PathBuf};

use elbowroom_input::{InitRequest, draft_pipeline};
use elbowroom_model::spelling::{option, switch};
use elbowroom_model::{Context, Error, Timezone};

use crate::error::{Fault, Mistake, Result};
use crate::options::options;

options! {
    /// Paths and globs are relative to the working folder.
    pub struct InitChoices {
        /// The fare exports. Quote the glob, so that it also matches tomorrow's files
        taps: Vec<PathBuf>, placeholder("GLOB");
        /// A GTFS zip or folder, or a folder with stops.csv and lines.csv. Repeat it for several feeds,
        /// each as PATH or NAME=PATH. A quoted glob gives the versions of one feed
        network: Vec<PathBuf>, placeholder("PATH");
        /// An OpenStreetMap extract, for walks that follow the streets
        streets: PathBuf, placeholder("FILE");
        /// The vehicles' positions, for taps that have no stop or position of their own
        positions: Vec<PathBuf>, placeholder("GLOB");
        /// Passenger counts, from automatic counters or ride checks
        counts: Vec<PathBuf>, placeholder("GLOB");
        /// The vehicles' capacities, with the columns vehicle_id,capacity [default: each holds 90]
        vehicles: PathBuf, placeholder("FILE");
        /// An IANA time zone such as Europe/Riga [default: the GTFS feed's]
        timezone: Timezone, placeholder("ZONE");
        /// Replace an existing pipeline.toml
        force: bool;
    }
}

#[derive(Debug)]
pub struct Initialized {
    pub pipeline: PathBuf,
    /// What was guessed, for a person.
    pub guesses: String,
    /// What the user should settle before the first run.
    pub questions: Vec<String>,
}

/// Writes `pipeline.toml` in `folder`, which is created if need be.
pub fn init(folder: &Path, choices: InitChoices) -> Result<Initialized> {
    let request = InitRequest {
        path: folder.join("pipeline.toml"),
        taps: choices.taps.unwrap_or_default(),
        positions: choices.positions.unwrap_or_default(),
        counts: choices.counts.unwrap_or_default(),
        networks: choices.network.unwrap_or_default(),
        streets: choices.streets,
        vehicles: choices.vehicles,
        timezone: choices.timezone,
    };
    let InitRequest { path, taps, counts, networks, .. } = &request;
    if taps.is_empty() && counts.is_empty() && networks.is_empty() {
        return Err(Mistake::new("taps", Fault::MissingOneOf(&["counts", "network"])).into());
    }
    if choices.force != Some(true) && path.symlink_metadata().is_ok() {
        let cause = format!("it exists already. Add {} to replace it", switch("force"));
        return Err(Error::in_file(path, cause).into());
    }
    if folder.extension().is_some_and(|ending| ending == "toml") {
        tracing::warn!("{} is taken as a folder, to hold pipeline.toml", folder.display());
    }
    if taps.len() > 2 && taps.iter().all(|file| file.is_file()) {
        let taps = option("taps");
        tracing::warn!("{taps} lists files one by one. Quote the glob to take in later ones too");
    }
    let draft = draft_pipeline(&request)?;
    fs::create_dir_all(folder).in_file(folder)?;
    fs::write(path, &draft.text).in_file(path)?;
    draft.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    Ok(Initialized { pipeline: request.path, guesses: draft.report, questions: draft.questions })
}
