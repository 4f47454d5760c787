//! `status`: the current snapshot, its age and its data.

use chrono::Utc;
use elbowroom_model::spelling::command;
use elbowroom_model::{Error, Failure};
use elbowroom_store::{Snapshot, Status};
use serde::Serialize;

use crate::city::City;
use crate::error::Result;

/// Its JSON is that of the current snapshot.
#[derive(Debug, Serialize)]
#[serde(transparent)]
pub struct OutputStatus {
    pub current: Status,
    /// The ids of the other snapshots, which could be restored.
    #[serde(skip)]
    pub also_kept: Vec<String>,
    /// How many files are stored, if all were checked.
    #[serde(skip)]
    pub verified_files: Option<usize>,
}

impl City {
    /// Fails if a file that routing reads is damaged, or with `verify` if any is.
    pub fn status(&self, verify: bool) -> Result<OutputStatus> {
        let output = self.pipeline()?.output;
        let snapshot = Snapshot::open(&output)?;
        match verify {
            true => check_every_file(&snapshot)?,
            false => snapshot.verify_for_routing()?,
        }
        let current = snapshot.status(Utc::now());
        let folders = Snapshot::folders(&output);
        let ids = folders.iter().filter_map(|folder| folder.file_name()?.to_str());
        Ok(OutputStatus {
            also_kept: ids.filter(|&id| id != current.snapshot).map(str::to_owned).collect(),
            verified_files: verify.then(|| snapshot.manifest().files.len()),
            current,
        })
    }
}

fn check_every_file(snapshot: &Snapshot) -> Result<()> {
    let damaged = snapshot.damaged_files()?;
    if damaged.is_empty() {
        return Ok(());
    }
    let cause = format!(
        "these files are damaged or missing; {} mends them:\n  {}",
        command("run", &["verify"]),
        damaged.join("\n  ")
    );
    Err(Error::in_file(snapshot.folder(), cause).of_kind(Failure::Snapshot).into())
}
