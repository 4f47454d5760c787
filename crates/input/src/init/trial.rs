//! Reads one file with the drafted settings, as `run` will.

use std::collections::BTreeMap;
use std::path::Path;

use chrono_tz::Tz;

use super::writer::Writer;
use crate::{BadRow, Batch, Count, Pipeline, Position, Tap, TapKind, read_taps};

/// Rows by what becomes of them.
#[derive(Default)]
struct Outcomes(BTreeMap<&'static str, u64>);

impl Outcomes {
    fn add(&mut self, outcome: &'static str, rows: u64) {
        *self.0.entry(outcome).or_default() += rows;
    }
}

impl Batch for Outcomes {
    fn reject(&mut self, row: BadRow) {
        self.add(row.reason.name(), 1);
    }

    fn tap(&mut self, tap: &Tap<'_>) {
        self.add(if tap.kind == TapKind::Exit { "exits" } else { "boardings" }, 1);
    }

    fn position(&mut self, _: &Position<'_>) {}

    fn count(&mut self, _: &Count<'_>) {}
}

impl Writer {
    pub(super) fn trial(&mut self, pipeline: &Pipeline, file: &Path, timezone: Tz) {
        let Some(source) = &pipeline.taps else { return };
        let mut all = Outcomes::default();
        let read = read_taps(file, source, timezone, Outcomes::default, |batch| {
            batch.0.into_iter().for_each(|(outcome, rows)| all.add(outcome, rows));
            Ok(())
        });
        match read {
            Ok(summary) => {
                self.say(format!("\nRows of {} with these settings", file.display()));
                all.0.into_iter().for_each(|(outcome, rows)| self.guessed(outcome, rows));
                self.draft.warnings.extend(summary.warnings);
            }
            Err(error) => self.ask(format!("The taps cannot be read yet. {error}")),
        }
    }
}
