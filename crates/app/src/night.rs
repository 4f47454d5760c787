//! `run`, `withdraw` and `restore`: the requests that change which snapshot is current.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use elbowroom_etl::{Options, Restored, Summary, Withdrawal};
use elbowroom_model::spelling::command;
use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::city::City;
use crate::error::Result;
use crate::options::{Size, options};

const MOST_THREADS: usize = 512;

options! {
    pub struct RunChoices {
        /// Read every file again and redo every day, on today's network
        full: bool;
        /// Give up what only files that are gone could bring back: damaged rows, or with `full` every
        /// archived day
        drop_missing: bool;
        /// Check every stored file, and mend what is damaged
        verify: bool;
        /// Go on under another card key, keeping every stored day
        new_key: bool;
        /// Publish even if a night is past a limit of \[quality\]
        ignore_quality: bool;
        /// The memory to stay within, such as 512MB or 2GiB; what does not fit goes to disk
        memory_limit: Size,
            placeholder("SIZE"), default(format!("{}GiB", Options::default().memory_limit >> 30));
        /// How many threads to use [default: one for each core]
        threads: NonZeroUsize, placeholder("N");
    }
}

pub struct RunOutcome {
    pub summary: Summary,
    /// The pipeline's output folder.
    pub output: PathBuf,
}

/// What a program needs of it. The report is in the status.
impl Serialize for RunOutcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (summary, mut map) = (&self.summary, serializer.serialize_map(None)?);
        map.serialize_entry("snapshot", &summary.snapshot)?;
        map.serialize_entry("published", &summary.is_published)?;
        map.serialize_entry("files_read", &summary.files_read)?;
        map.serialize_entry("days_inferred", &summary.days_redone)?;
        map.serialize_entry("unusable", &summary.unusable)?;
        map.serialize_entry("deleted", &summary.deleted)?;
        map.end()
    }
}

impl City {
    /// Ingests what is new, and publishes a snapshot.
    pub fn run(&self, choices: &RunChoices) -> Result<RunOutcome> {
        let usual = Options::default();
        self.run_with(&Options {
            full: choices.full.unwrap_or(usual.full),
            drop_missing: choices.drop_missing.unwrap_or(usual.drop_missing),
            verify: choices.verify.unwrap_or(usual.verify),
            new_key: choices.new_key.unwrap_or(usual.new_key),
            ignore_quality: choices.ignore_quality.unwrap_or(usual.ignore_quality),
            memory_limit: choices.memory_limit.map_or(usual.memory_limit, u64::from),
            threads: choices.threads.map(|threads| threads.get().min(MOST_THREADS)),
            ..usual
        })
    }

    /// Takes a wrong file's rows out of the history, and runs.
    pub fn withdraw(&self, withdrawal: Withdrawal) -> Result<RunOutcome> {
        // Taking rows out is meant, even if it leaves the night with few.
        let (withdraw, ignore_quality) = (Some(withdrawal), true);
        self.run_with(&Options { withdraw, ignore_quality, ..Options::default() })
    }

    /// Makes an earlier snapshot the current one: the named one, or else the one before.
    pub fn restore(&self, snapshot: Option<&str>) -> Result<Restored> {
        let restored = elbowroom_etl::restore(&self.pipeline()?, snapshot)?;
        if restored.damaged_files > 0 {
            let remedy = command("run", &["verify"]);
            tracing::warn!(
                "{} of its files are damaged; {remedy} mends them",
                restored.damaged_files
            );
        }
        Ok(restored)
    }

    fn run_with(&self, options: &Options) -> Result<RunOutcome> {
        let pipeline = self.pipeline()?;
        Ok(RunOutcome { summary: elbowroom_etl::run(&pipeline, options)?, output: pipeline.output })
    }
}
