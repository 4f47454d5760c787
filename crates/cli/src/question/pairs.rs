//! `--pairs`: a file of questions, answered as one JSON object a line, in order.

use std::collections::BTreeSet;
use std::path::Path;

use elbowroom_app::text::Answer;
use elbowroom_app::{At, Ends, Pair, Refusal, Result, Search, Searcher};
use elbowroom_model::{Context, Error};
use rayon::prelude::*;

use super::format::Format;
use crate::console;

/// Rows answered side by side before they are printed.
const BATCH: usize = 256;

/// Past this many different warnings, the rest are only in the answers.
const WARNINGS: usize = 5;

/// A line of output, and what standard error should hear of it.
struct Line {
    json: String,
    warnings: Vec<String>,
    is_refusal: bool,
}

pub(super) fn answer<S: Search<Answer: Answer>>(
    searcher: &Searcher,
    file: &Path,
    at: &At,
    format: Format,
    request: &(impl Fn(Ends) -> S + Sync),
) -> Result<()> {
    let pairs = searcher.read_pairs(file, at)?;
    let line = |pair: &Pair| Line::of(pair.answer(searcher, request)?, file, format);
    let mut refusals = 0;
    let mut warned = BTreeSet::new();
    let mut fatal = Ok(());
    console::print_with(|out| {
        let batches = pairs.chunks(BATCH);
        for line in batches.flat_map(|batch| batch.par_iter().map(line).collect::<Vec<_>>()) {
            let Ok(line) = line.map_err(|error| fatal = Err(error)) else { break };
            writeln!(out, "{}", console::escaped_json(&line.json))?;
            refusals += usize::from(line.is_refusal);
            for warning in line.warnings {
                if warned.len() < WARNINGS && warned.insert(warning.clone()) {
                    tracing::warn!("{warning}");
                }
            }
        }
        Ok(())
    })?;
    if refusals > 0 {
        tracing::warn!("{refusals} of {} rows got an `error` in place of an answer", pairs.len());
    }
    fatal
}

impl Line {
    fn of(answer: Result<impl Answer, Refusal>, file: &Path, format: Format) -> Result<Self> {
        let json = match (&answer, format) {
            (Ok(answer), Format::Geojson) => serde_json::to_string(&answer.geojson()),
            (Ok(answer), _) => serde_json::to_string(answer),
            (Err(refusal), _) => serde_json::to_string(refusal),
        };
        let warnings = match &answer {
            Ok(answer) => answer.warnings().to_vec(),
            Err(refusal) => vec![Error::in_row(file, refusal.row, &refusal.error).to_string()],
        };
        Ok(Self { json: json.context("writing JSON")?, warnings, is_refusal: answer.is_err() })
    }
}
