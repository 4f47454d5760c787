//! The pipeline file, checked, with its paths resolved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use chrono_tz::Tz;
use elbowroom_model::{Calendar, Degrees, Result, Walking};
use serde::Serialize;

#[derive(Debug, Clone)]
pub struct Pipeline {
    pub path: PathBuf,
    pub timezone: Option<Tz>,
    pub output: PathBuf,
    pub network: NetworkSource,
    pub taps: Option<Source>,
    pub positions: Option<Source>,
    pub counts: Option<Source>,
    pub vehicles: Vehicles,
    pub walking: Walking,
    pub degrees: Degrees,
    pub profile: ProfileSettings,
    pub inference: Inference,
    pub loads: Loads,
    pub quality: Quality,
    pub privacy: Privacy,
    /// `[snapshots] keep`: at least 1, and 3 by default.
    pub keep_snapshots: usize,
}

#[derive(Debug, Clone)]
pub enum NetworkSource {
    Gtfs(PathBuf),
    Tables(PathBuf),
    Izmir(PathBuf),
}

/// The files of `[taps]`, `[positions]` or `[counts]`, and how to read them.
#[derive(Debug, Clone)]
pub struct Source {
    /// Files changed less than this many seconds ago wait for the next run. 0 by default.
    pub settle_seconds: u64,
}

/// From the export's ids to the network's. Both sides have been through `normalize_id`.
#[derive(Debug, Clone, Default, Serialize)]
pub struct IdMaps {
    pub line_id: BTreeMap<String, String>,
    pub stop_id: BTreeMap<String, String>,
    pub vehicle_id: BTreeMap<String, String>,
    pub direction: BTreeMap<String, String>,
}

#[derive(Debug, Clone)]
pub struct Vehicles {
    /// 90 by default.
    pub default_capacity: f64,
    /// By line, for vehicles that the file does not list.
    pub line_capacity: BTreeMap<String, f64>,
}

#[derive(Debug, Clone, Serialize)]
pub struct ProfileSettings {
    /// 28 by default.
    pub window_days: u32,
    pub calendar: Calendar,
    /// Where nothing at all is known. 0.5 by default.
    pub assumed_occupancy: f64,
}

#[derive(Debug, Clone, Serialize)]
pub struct Inference {
    /// How many days back a day's inference looks: 0 to 28, and 7 by default.
    pub history_days: u32,
    /// The longest wait that still counts as a transfer. 30 by default.
    pub transfer_minutes: f64,
    /// The kinds of evidence to leave out: `next_boarding`, `first_boarding`, `habit` and
    /// `similar_riders`. None by default.
    pub without: Vec<String>,
}

/// Riders for each rider who taps.
#[derive(Debug, Clone, Serialize)]
pub struct Loads {
    /// 1 by default.
    pub scale: f64,
    pub line_scale: BTreeMap<String, f64>,
}

/// Shares from 0 to 1, past which `run` fails. None is set by default.
#[derive(Debug, Clone, Serialize)]
pub struct Quality {
    pub min_share_of_usual_taps: Option<f64>,
    pub max_share_of_rejects: Option<f64>,
    pub max_share_of_silent_vehicles: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Privacy {
    /// Never inside the output folder. By default it lies beside it, as `OUTPUT.key`.
    pub key_file: PathBuf,
    /// At least 1. By default card-level rows are kept.
    pub retention_days: Option<u32>,
}

impl Pipeline {
    /// Reads the pipeline file alone: no file that it names is opened.
    pub fn read(_path: &Path) -> Result<Self> {
        todo!()
    }

    /// A file's name in tables and messages: relative to the pipeline file's folder.
    pub fn name_of(&self, _file: &Path) -> String {
        todo!()
    }
}

impl Source {
    /// The files that the globs match now, sorted and each once. There may be none.
    pub fn files(&self) -> Result<Vec<PathBuf>> {
        todo!()
    }

    /// The globs as the user wrote them, for messages.
    pub fn describe(&self) -> String {
        todo!()
    }

    /// Changes exactly when a setting changes the rows that reading a file gives.
    pub fn reading_fingerprint(&self) -> String {
        todo!()
    }

    /// The `ids` table, with its files read. Readers do not apply it: the pipeline does, later.
    pub fn id_maps(&self) -> Result<IdMaps> {
        todo!()
    }
}
