//! The folder that a simulation owns.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use chrono::NaiveDate;
use elbowroom_model::{Context, Error, Result};
use elbowroom_store::Output;

use crate::faults::Faults;

/// Says that the data is simulated, and marks the folder as one that may be replaced.
const NOTE_FILE: &str = "SIMULATED.txt";
const NOTE_TITLE: &str = "Simulated by Elbowroom. No rider, card, tap or vehicle here is real.";
const NOTE: &str = "
taps/          What the fare system would export, a file a day
positions/     Where the vehicles were, if asked for
vehicles.csv   Each vehicle's capacity
truth/         Where riders really got on and off, and the real loads
pipeline.toml  Runs the pipeline on these files, into derived/

Simulating into this folder again replaces all of these, and derived/.
";

const OUTPUT: &str = "derived";

/// Only a simulation with faults writes it.
pub(crate) const FAULTS_FILE: &str = "faults.parquet";

/// The exports that are written besides the taps.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    pub(crate) positions: bool,
    pub(crate) counts: bool,
}

impl Extras {
    /// The positions if they are asked for, and any export in which one of the faults would show.
    pub fn new(positions: bool, faults: Faults) -> Self {
        Self { positions: positions || faults.need_positions(), counts: faults.need_counts() }
    }
}

pub struct Folder(PathBuf);

impl Folder {
    pub fn is_simulated(path: &Path) -> bool {
        fs::read_to_string(path.join(NOTE_FILE)).is_ok_and(|text| text.starts_with(NOTE_TITLE))
    }

    /// Refuses a folder unless it is new, empty or an earlier simulation's.
    pub fn check(path: &Path) -> Result<()> {
        let is_empty = match fs::read_dir(path) {
            Ok(mut entries) => entries.next().is_none(),
            Err(cause) if cause.kind() == ErrorKind::NotFound => true,
            Err(cause) => return Err(Error::in_file(path, cause)),
        };
        if !is_empty && !Self::is_simulated(path) {
            return Err(Error::in_file(
                path,
                "this folder holds files that no simulation wrote; name a new or empty folder",
            ));
        }
        Ok(())
    }

    /// Takes a folder over, and clears what an earlier simulation left in it.
    pub fn claim(path: &Path) -> Result<Self> {
        Self::check(path)?;
        let note = path.join(NOTE_FILE);
        fs::create_dir_all(path).in_file(path)?;
        fs::write(&note, format!("{NOTE_TITLE}\n{NOTE}")).in_file(&note)?;
        let folder = Self(path.to_owned());
        folder.clear()?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn pipeline_file(&self) -> PathBuf {
        self.0.join("pipeline.toml")
    }

    /// `tables` is the TOML of `[network]`, and of any other settings to keep.
    pub fn write_pipeline(&self, timezone: &str, tables: &str, extras: Extras) -> Result<()> {
        let mut text = format!(
            "# {NOTE_TITLE}\ntimezone = \"{timezone}\"\noutput = \"{OUTPUT}\"\n\n{tables}\n\
             [taps]\nfiles = \"taps/*.csv\"\n\n[vehicles]\nfile = \"vehicles.csv\"\n"
        );
        if extras.positions {
            text += "\n[positions]\nfiles = \"positions/*.csv.gz\"\n";
        }
        if extras.counts {
            text += "\n[counts]\nfiles = \"counts/*.csv\"\n";
        }
        fs::write(self.pipeline_file(), text).in_file(&self.pipeline_file())
    }

    pub(crate) fn subfolder(&self, name: &str) -> Result<PathBuf> {
        let path = self.0.join(name);
        fs::create_dir_all(&path).in_file(&path)?;
        Ok(path)
    }

    /// The pipeline file goes first and is written last, so that no half of a simulation is run.
    fn clear(&self) -> Result<()> {
        let output = self.0.join(OUTPUT);
        let lock = output.exists().then(|| Output::lock(&output)).transpose()?;
        let days = ["taps", "positions", "counts"]
            .into_iter()
            .flat_map(|name| fs::read_dir(self.0.join(name)));
        let days = days.flatten().flatten().map(|entry| entry.path()).filter(|path| is_day(path));
        let others = [self.pipeline_file(), self.0.join("truth").join(FAULTS_FILE)];
        for file in others.into_iter().filter(|file| file.exists()).chain(days) {
            fs::remove_file(&file).in_file(&file)?;
        }
        lock.map_or(Ok(()), |_lock| fs::remove_dir_all(&output).in_file(&output))
    }
}

fn is_day(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    matches!(NaiveDate::parse_and_remainder(&name, "%Y-%m-%d"), Ok((_, ".csv" | ".csv.gz")))
}
