//! Finds the raw files that are new or changed, and stores their rows.

mod read;
mod revise;
pub mod rows;
mod withdraw;

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use chrono::NaiveDate;
use chrono_tz::Tz;
use elbowroom_input::{Pipeline, Source};
use elbowroom_model::{Context, Result};
use elbowroom_store::StoredFiles;
use elbowroom_store::system::change_stamp;
use elbowroom_store::{Draft, RowCounts};

use crate::card_key::CardKey;
use crate::progress::Progress;
use crate::state::{FileRecord, Input, State, fingerprint};
use read::{Fate, Reader};
pub use withdraw::Withdrawal;

/// A raw file as it is now.
pub struct RawFile<'a> {
    path: PathBuf,
    source: &'a Source,
    /// With no rows yet.
    record: FileRecord,
    is_settled: bool,
}

impl RawFile<'_> {
    /// Whether it holds what was stored, under that name or another.
    pub fn holds(&self, stored: &FileRecord) -> bool {
        (self.record.input, &self.record.checksum) == (stored.input, &stored.checksum)
    }

    pub fn is(&self, stored: &FileRecord) -> bool {
        self.holds(stored) && self.record.name == stored.name
    }
}

/// The files that the pipeline's globs match now.
pub fn survey<'a>(
    pipeline: &'a Pipeline,
    timezone: Tz,
    known: &State,
    warnings: &mut Vec<String>,
) -> Result<Vec<RawFile<'a>>> {
    let mut found = Vec::new();
    for (input, source) in
        Input::ALL.into_iter().filter_map(|input| Some((input, input.source(pipeline)?)))
    {
        let (paths, reading) =
            (source.files()?, fingerprint(&(source.reading_fingerprint(), timezone.name()))?);
        if paths.is_empty() && known.files.iter().all(|file| file.input != input) {
            warnings.push(format!(
                "[{}] files: nothing matches {}; paths are relative to the pipeline file",
                input.name(),
                source.describe()
            ));
        }
        for path in paths {
            let (name, metadata) = (pipeline.name_of(&path), fs::metadata(&path).in_file(&path)?);
            let stamp = change_stamp(&metadata);
            let checksum =
                match known.files.iter().rfind(|file| file.name == name && file.stamp == stamp) {
                    Some(file) => file.checksum.clone(),
                    None => checksum(&path, metadata.len())?,
                };
            let age = metadata.modified().ok().and_then(|time| time.elapsed().ok());
            let is_settled = age
                .is_none_or(|age| age >= Duration::from_secs(source.settle_seconds))
                || known.files.iter().any(|file| file.checksum == checksum);
            let record = FileRecord {
                input,
                name,
                checksum,
                bytes: metadata.len(),
                stamp,
                reading: reading.clone(),
                ..FileRecord::default()
            };
            found.push(RawFile { path, source, record, is_settled });
        }
    }
    Ok(found)
}

/// Of the first `bytes` of a file.
fn checksum(path: &Path, bytes: u64) -> Result<String> {
    let mut hasher = blake3::Hasher::new();
    File::open(path)
        .and_then(|file| hasher.update_reader(file.take(bytes)).map(drop))
        .in_file(path)?;
    Ok(hasher.finalize().to_hex()[..32].to_owned())
}

pub struct Ingest<'a> {
    pub draft: &'a Draft<'a>,
    pub timezone: Tz,
    pub key: Option<&'a CardKey>,
}

impl Ingest<'_> {
    /// Reads the files whose rows are not stored as they are. Their records come last in the state;
    /// returns how many there are.
    pub fn catch_up(
        &self,
        raw: &[RawFile],
        state: &mut State,
        warnings: &mut Vec<String>,
    ) -> Result<usize> {
        let is_stored = |raw: &RawFile| {
            state.files.iter().any(|stored| raw.is(stored) && stored.reading == raw.record.reading)
        };
        let (due, unsettled): (Vec<&RawFile>, Vec<_>) =
            raw.iter().filter(|raw| !is_stored(raw)).partition(|raw| raw.is_settled);
        warnings.extend(unsettled.iter().map(|raw| {
            format!("{}: changed within settle_seconds; it waits for the next run", raw.record.name)
        }));
        let progress = Progress::new("Reading", due.len());
        for file in &due {
            progress.step(&file.record.name, || self.add(file, raw, state, warnings))?;
        }
        let is_stale = |stored: &&FileRecord| {
            raw.iter()
                .any(|raw| raw.record.input == stored.input && raw.record.reading != stored.reading)
        };
        if let Some(stale) = state.files.iter().find(is_stale).filter(|_| !due.is_empty()) {
            warnings.push(format!("{} and any other archived files stay as earlier settings read them; put them back to have them read again", stale.name));
        }
        Ok(due.len())
    }

    fn add(
        &self,
        file: &RawFile,
        raw: &[RawFile],
        state: &mut State,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let number = state.files.iter().map(|stored| stored.number + 1).max().unwrap_or(0);
        let mut new = FileRecord { number, ..file.record.clone() };
        let is_earlier = |stored: &FileRecord| {
            (stored.input, &stored.name) == (file.record.input, &file.record.name)
        };
        let last_version =
            state.files.iter().rfind(|stored| is_earlier(stored) && stored.bytes < new.bytes);
        let grown = last_version
            .filter(|old| checksum(&file.path, old.bytes).is_ok_and(|start| start == old.checksum))
            .map(|old| old.number);
        // The same contents, read again with other settings, under a new name, or with more after them.
        let is_replaced = |stored: &FileRecord| {
            file.is(stored)
                || grown == Some(stored.number)
                || file.holds(stored) && !raw.iter().any(|raw| raw.is(stored))
        };
        let was_counted = |date: NaiveDate| {
            state.files.iter().any(|stored| {
                (is_replaced(stored) || is_earlier(stored)) && stored.days.contains_key(&date)
            })
        };
        let fate = |date| match state.days.get(&date) {
            Some(day) if day.report.expired && was_counted(date) => Fate::Counted,
            Some(day) if day.report.expired => Fate::Expired,
            _ => Fate::Store,
        };
        Reader {
            draft: self.draft,
            source: file.source,
            timezone: self.timezone,
            key: self.key,
            fate: &fate,
        }
        .read(&file.path, &mut new)?;
        let counted: Vec<NaiveDate> =
            state.days.keys().copied().filter(|&date| fate(date) == Fate::Counted).collect();
        warnings.extend(new.warnings.iter().cloned());
        for mut old in std::mem::take(&mut state.files) {
            if is_replaced(&old) {
                // Their rows are gone, but the next version must know that they were counted.
                new.days
                    .extend(counted.iter().filter_map(|date| Some((*date, *old.days.get(date)?))));
                forget(self.draft, &old)?;
                continue;
            }
            if is_earlier(&old) && !self.outlives(&mut old, &new, warnings)? {
                continue;
            }
            state.files.push(old);
        }
        state.files.push(new);
        Ok(())
    }

    /// Whether anything of a file's earlier version stays.
    fn outlives(
        &self,
        old: &mut FileRecord,
        new: &FileRecord,
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        if revise::revise(self.draft, old, new, self.timezone)? || old.days.is_empty() {
            self.draft.remove(&old.rejects_name())?;
            (old.rejects, old.warnings) = (RowCounts::default(), Vec::new());
        }
        if let Some(date) = old.busiest_day().filter(|&date| new.busiest_day() == Some(date)) {
            warnings.push(format!(
                "{}: {} rows of {date} that only an earlier version of this file had are kept; if they are wrong, remove them with `elbowroom withdraw`",
                old.name, old.days[&date].rows
            ));
        }
        Ok(!old.days.is_empty())
    }
}

/// A file that is gone counts as archived. One that is still there but no longer matches, or whose
/// table was taken out of the pipeline file, was meant to be left out.
pub fn leave_out_unnamed(
    pipeline: &Pipeline,
    draft: &Draft,
    raw: &[RawFile],
    state: &mut State,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let mut left_out = Vec::new();
    for file in &mut state.files {
        let is_named =
            raw.iter().any(|raw| (raw.record.input, &raw.record.name) == (file.input, &file.name));
        let is_there = pipeline.path.with_file_name(&file.name).exists();
        let has_table = file.input.source(pipeline).is_some();
        file.is_unmatched = if has_table {
            !is_named && (is_there || file.is_unmatched)
        } else {
            file.is_unmatched
        };
        let is_left_out = !has_table || file.is_unmatched;
        let (was_left_out, rejects) = (file.is_left_out, file.rejects_name());
        file.is_left_out = is_left_out;
        if is_left_out != was_left_out && file.rejects.rows > 0 {
            draft.write(&file.rejects_name(), &draft.read(&rejects)?)?;
            draft.remove(&rejects)?;
        }
        left_out.extend((is_left_out && !was_left_out).then(|| file.name.clone()));
    }
    if let Some(first) = left_out.first() {
        warnings.push(format!("{} files that the pipeline no longer names, such as {first}, are now left out; name them again to have them back", left_out.len()));
    }
    Ok(())
}

fn forget(draft: &Draft, file: &FileRecord) -> Result<()> {
    file.days.keys().try_for_each(|&date| draft.remove(&file.rows_prefix(date)))?;
    draft.remove(&file.rejects_name())
}
