//! Brings the stored rows into step with the raw files.

use chrono::NaiveDate;
use elbowroom_model::Result;
use elbowroom_model::Timezone;
use elbowroom_store::{Draft, RowCounts};

use super::read::{Fate, Reader};
use super::revise::revise;
use super::survey::{RawFile, checksum};
use crate::ingest::card_key::CardKey;
use crate::outcome::Notes;
use crate::progress::Progress;
use crate::state::{FileRecord, State};

pub(crate) struct Ingest<'a> {
    pub draft: &'a Draft<'a>,
    pub timezone: Timezone,
    pub key: Option<&'a CardKey>,
}

impl Ingest<'_> {
    /// Reads the files whose rows are not stored as they are. Their records come last in the state;
    /// returns how many there are.
    pub(crate) fn catch_up(
        &self,
        raw: &[RawFile],
        state: &mut State,
        notes: &mut Notes,
    ) -> Result<usize> {
        let is_stored = |raw: &RawFile| {
            state.files.iter().any(|stored| {
                raw.is(stored) && stored.reading == raw.record.reading && !stored.is_stale
            })
        };
        let (due, unsettled): (Vec<&RawFile>, Vec<_>) =
            raw.iter().filter(|raw| !is_stored(raw)).partition(|raw| raw.is_settled);
        notes.warnings.extend(unsettled.iter().map(|raw| {
            format!("{}: changed within settle_seconds; it waits for the next run", raw.record.name)
        }));
        let progress = Progress::new("Reading", due.len());
        for file in &due {
            progress.step(&file.record.name, || self.add(file, raw, state, notes))?;
        }
        let is_stale = |stored: &&FileRecord| {
            let mut readings = raw
                .iter()
                .filter(|raw| {
                    raw.record.input == stored.input
                        && (stored.export.is_empty() || raw.record.export == stored.export)
                })
                .map(|raw| &raw.record.reading)
                .peekable();
            readings.peek().is_some() && readings.all(|reading| *reading != stored.reading)
        };
        if let Some(stale) = state.files.iter().find(is_stale).filter(|_| !due.is_empty()) {
            notes.warnings.push(format!("{} and any other archived files stay as earlier settings read them; put them back to have them read again", stale.name));
        }
        Ok(due.len())
    }

    fn add(
        &self,
        file: &RawFile,
        raw: &[RawFile],
        state: &mut State,
        notes: &mut Notes,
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
        let own_key = self.key.zip(file.source.cards()).map(|(key, system)| key.for_system(system));
        let read = Reader {
            draft: self.draft,
            source: file.source,
            timezone: self.timezone,
            key: own_key.as_ref().or(self.key),
            fate: &fate,
        }
        .read(&file.path, &mut new);
        // First, as a change explains any error in reading.
        notes.warnings.extend(file.check_unchanged()?);
        read?;
        let counted: Vec<NaiveDate> =
            state.days.keys().copied().filter(|&date| fate(date) == Fate::Counted).collect();
        notes.warnings.extend(new.warnings.iter().cloned());
        for mut old in std::mem::take(&mut state.files) {
            if is_replaced(&old) {
                // Their rows are gone, but the next version must know that they were counted.
                new.days
                    .extend(counted.iter().filter_map(|date| Some((*date, *old.days.get(date)?))));
                new.offsets.extend(
                    counted.iter().filter_map(|date| Some((*date, old.offsets.get(date)?.clone()))),
                );
                old.remove_from(self.draft)?;
                continue;
            }
            if is_earlier(&old) && !self.outlives(&mut old, &new, notes)? {
                continue;
            }
            state.files.push(old);
        }
        state.files.push(new);
        Ok(())
    }

    /// Whether anything of a file's earlier version stays.
    fn outlives(&self, old: &mut FileRecord, new: &FileRecord, notes: &mut Notes) -> Result<bool> {
        if revise(self.draft, old, new, self.timezone, &mut notes.deleted)? || old.days.is_empty() {
            self.draft.remove(&old.rejects_name())?;
            old.rejects = RowCounts::default();
            old.warnings.clear();
        }
        if let Some(date) = old.busiest_day().filter(|&date| new.busiest_day() == Some(date)) {
            notes.warnings.push(format!(
                "{}: {} rows of {date} that only an earlier version of this file had are kept; if they are wrong, remove them with `elbowroom withdraw`",
                old.name, old.days[&date].rows
            ));
        }
        Ok(!old.days.is_empty())
    }
}
