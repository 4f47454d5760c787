//! `--pairs`: a file of questions, answered as one JSON object a line, in order.

use std::collections::BTreeSet;
use std::path::Path;

use elbowroom_input::{TableRow, asked_times, read_table};
use elbowroom_model::{Context, Error, Result, Timezone};
use elbowroom_router::{ErrorKind, StopMatch, Time};
use rayon::prelude::*;
use serde_json::json;

use super::answer::{Answer, Format};
use super::time::time_of;
use crate::console;

/// Rows answered side by side before they are printed.
const BATCH: usize = 256;

/// Past this many different warnings, the rest are only in the answers.
const WARNINGS: usize = 5;

struct Pair {
    row: u64,
    from: String,
    to: String,
    /// `None` for an empty cell.
    at: Option<Result<Time, String>>,
}

/// A line of output, and what standard error should hear of it.
struct Reply {
    line: String,
    warnings: Vec<String>,
    failed: bool,
}

pub(super) fn answer<A: Answer>(
    file: &Path,
    timezone: Timezone,
    default_time: Time,
    format: Format,
    ask: impl Fn(&str, &str, Time) -> elbowroom_router::Result<A> + Sync,
) -> Result<()> {
    let pairs = read(file, timezone)?;
    if pairs.is_empty() {
        tracing::warn!("{} has no rows, so there is nothing to answer", file.display());
    }
    let reply = |pair: &Pair| match pair.at.clone().unwrap_or(Ok(default_time)) {
        Ok(at) => pair.reply(file, format, ask(&pair.from, &pair.to, at)),
        Err(cause) => Ok(pair.refusal(file, &cause, &[])),
    };
    let mut failures = 0;
    let mut warned = BTreeSet::new();
    let mut fatal = Ok(());
    console::print_with(|out| {
        let batches = pairs.chunks(BATCH);
        for reply in batches.flat_map(|batch| batch.par_iter().map(reply).collect::<Vec<_>>()) {
            let Ok(reply) = reply.map_err(|error| fatal = Err(error)) else { break };
            writeln!(out, "{}", console::escaped_json(&reply.line))?;
            failures += usize::from(reply.failed);
            for warning in reply.warnings {
                if warned.len() < WARNINGS && warned.insert(warning.clone()) {
                    tracing::warn!("{warning}");
                }
            }
        }
        Ok(())
    })?;
    if failures > 0 {
        tracing::warn!("{failures} of {} rows got an `error` in place of an answer", pairs.len());
    }
    fatal
}

impl Pair {
    /// Only a fault of the snapshot stops the other rows.
    fn reply(
        &self,
        file: &Path,
        format: Format,
        answer: elbowroom_router::Result<impl Answer>,
    ) -> Result<Reply> {
        match answer {
            Ok(answer) => {
                let line = match format {
                    Format::Geojson => answer.geojson().to_string(),
                    _ => serde_json::to_string(&answer).context("writing JSON")?,
                };
                Ok(Reply { line, warnings: answer.warnings().to_vec(), failed: false })
            }
            Err(error) if error.kind() == ErrorKind::Snapshot => Err(error.into()),
            Err(error) => Ok(self.refusal(file, &error.to_string(), error.candidates())),
        }
    }

    fn refusal(&self, file: &Path, cause: &str, candidates: &[StopMatch]) -> Reply {
        let line = json!({
            "from": self.from, "to": self.to, "row": self.row,
            "error": cause, "candidates": candidates,
        });
        let warning = Error::in_row(file, self.row, cause).to_string();
        Reply { line: line.to_string(), warnings: vec![warning], failed: true }
    }
}

fn read(file: &Path, timezone: Timezone) -> Result<Vec<Pair>> {
    let rows = read_table(file, &["from", "to"], &["at"])?;
    let times = asked_times(&rows, 2, timezone);
    let pairs = rows.into_iter().zip(times).map(|(TableRow { row, mut cells, .. }, read)| {
        let [from, to, at] = [0, 1, 2].map(|column| std::mem::take(&mut cells[column]));
        Pair { row, from, to, at: (!at.is_empty()).then(|| time_of(&at, read)) }
    });
    Ok(pairs.collect())
}
