//! Reads one file with the drafted settings, as `run` will.

use std::collections::BTreeMap;
use std::path::Path;

use elbowroom_model::Timezone;

use super::writer::Writer;
use crate::{BadRow, Batch, Count, Pipeline, Position, Tap, TapKind, read_counts, read_taps};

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
        let outcome = match tap.kind {
            TapKind::Boarding => "boardings",
            TapKind::Exit => "exits",
            TapKind::Cancellation => "cancellations",
        };
        self.add(outcome, 1);
    }

    fn position(&mut self, _: &Position<'_>) {}

    fn count(&mut self, _: &Count<'_>) {
        self.add("counts", 1);
    }
}

impl Writer {
    /// `section` is that of the taps or of the counts.
    pub(super) fn trial(
        &mut self,
        pipeline: &Pipeline,
        section: &str,
        file: &Path,
        timezone: Timezone,
    ) {
        let mut all = Outcomes::default();
        let take = |batch: Outcomes| {
            batch.0.into_iter().for_each(|(outcome, rows)| all.add(outcome, rows));
            Ok(())
        };
        let read = match (section, pipeline.taps.first(), pipeline.counts.first()) {
            ("taps", Some(source), _) => read_taps(file, source, timezone, Outcomes::default, take),
            ("counts", _, Some(source)) => {
                read_counts(file, source, timezone, Outcomes::default, take)
            }
            _ => return,
        };
        match read {
            Ok(summary) => {
                self.say(format!("\nRows of {} with these settings", file.display()));
                all.0.into_iter().for_each(|(outcome, rows)| self.guessed(outcome, rows));
                self.draft.warnings.extend(summary.warnings);
            }
            Err(error) => self.ask(format!("The {section} cannot be read yet. {error}")),
        }
    }
}
