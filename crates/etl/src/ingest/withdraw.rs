//! Takes a wrong file's rows out of the history.

use std::path::{Path, PathBuf};

use chrono::NaiveDate;
use elbowroom_input::Pipeline;
use elbowroom_model::{Error, Result};
use elbowroom_store::Draft;

use super::survey::RawFile;
use crate::state::{FileRecord, State};

/// A stored file whose rows are to be taken out.
#[derive(Debug, Clone)]
pub struct Withdrawal {
    /// A path, or the name in `rejects`.
    pub file: PathBuf,
    /// Which version, if the file was overwritten: the one that is mostly of this day.
    pub day: Option<NaiveDate>,
}

impl Withdrawal {
    /// Returns what it has deleted, in words.
    pub(crate) fn apply(
        &self,
        pipeline: &Pipeline,
        draft: &Draft,
        raw: &[RawFile],
        state: &mut State,
    ) -> Result<String> {
        let names = [self.file.display().to_string(), pipeline.name_of(&self.file)];
        let mut versions: Vec<&FileRecord> =
            state.files.iter().filter(|file| names.contains(&file.name)).collect();
        if versions.is_empty() {
            // The file is gone, so its path may not resolve as it once did.
            versions.extend(
                state
                    .files
                    .iter()
                    .filter(|file| Path::new(&file.name).file_name() == self.file.file_name()),
            );
        }
        versions.retain(|file| self.day.is_none() || file.busiest_day() == self.day);
        let (in_place, gone): (Vec<&FileRecord>, Vec<_>) =
            versions.into_iter().partition(|file| raw.iter().any(|raw| raw.is(file)));
        let refusal = |cause: &str| Err(Error::in_file(&self.file, cause));
        let is_one_export = |first: &FileRecord| {
            gone.iter()
                .all(|file| (&file.name, file.busiest_day()) == (&first.name, first.busiest_day()))
        };
        match gone.first() {
            _ if !in_place.is_empty()
                && self.day.is_none()
                && !gone.iter().any(|file| file.busiest_day() == in_place[0].busiest_day()) =>
            {
                return refusal(
                    "the file is still where the pipeline reads it; move it away first, or name an earlier version with --day",
                );
            }
            None if !in_place.is_empty() => {
                return refusal(
                    "the file is still where the pipeline reads it; move it away first",
                );
            }
            None => {
                return refusal(
                    "no such file is stored; `elbowroom status` and the `rejects` table give the names",
                );
            }
            Some(first) if !is_one_export(first) => {
                let versions = gone.iter().map(|file| {
                    format!(
                        "{} of {}",
                        file.name,
                        file.busiest_day().map_or("no day".to_owned(), |date| date.to_string())
                    )
                });
                return refusal(&format!(
                    "several versions are stored ({}); choose one with --day",
                    versions.collect::<Vec<_>>().join(", ")
                ));
            }
            Some(_) => {}
        }
        let is_expired = |date: &&NaiveDate| {
            state.days.get(date).is_some_and(|day| day.report.expired && !day.is_wrong_clock)
        };
        let numbers: Vec<u32> = gone.iter().map(|file| file.number).collect();
        let expired = Vec::from_iter(
            gone.iter().flat_map(|file| file.days.keys()).filter(is_expired).copied(),
        );
        // An expired day cannot be redone, but one that only this file made can go whole.
        let is_shared = |date: &&NaiveDate| {
            state.files_on(**date).iter().any(|file| !numbers.contains(&file.number))
        };
        if let Some(date) = expired.iter().find(is_shared) {
            return refusal(&format!(
                "{date} is past the retention period and cannot be redone; only `elbowroom run --full` can take its rows out"
            ));
        }
        gone.iter().try_for_each(|file| file.remove_from(draft))?;
        let rows: u64 = gone.iter().flat_map(|file| file.days.values()).map(|day| day.rows).sum();
        let deleted = format!("the {rows} stored rows of {}, which is withdrawn", gone[0].name);
        state.files.retain(|file| !numbers.contains(&file.number));
        expired.into_iter().for_each(|date| state.forget(date));
        Ok(deleted)
    }
}
