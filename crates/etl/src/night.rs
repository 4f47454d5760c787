//! A night from start to end: the stages, one after the other.

use elbowroom_input::{Pipeline, read_network};
use elbowroom_model::{Result, thread_pool};
use elbowroom_store::{Output, is_damage};

use crate::infer::day::Settings;
use crate::infer::{Inferred, expired_files, infer};
use crate::ingest::{Ingested, ingest};
use crate::options::Options;
use crate::outcome::{Notes, Summary};
use crate::publish::{publish, snapshot_fingerprint, tidy};
use crate::quality::judge;
use crate::recover::{Recovered, recover};
use crate::summaries::Districts;
use crate::summarise::summarise;
use crate::tonight::Tonight;

/// After an error, the last snapshot is still the current one.
pub fn run(pipeline: &Pipeline, options: &Options) -> Result<Summary> {
    let threads = thread_pool(options.threads)?;
    let mut notes = Notes::default();
    let mut summary = threads.install(|| night(pipeline, options, &mut notes));
    if !options.verify && summary.as_ref().is_err_and(is_damage) {
        notes = Notes::default();
        let options = Options { verify: true, ..options.clone() };
        summary = threads.install(|| night(pipeline, &options, &mut notes));
    }
    // They come last, where neither a progress bar nor a long log hides them.
    notes.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    Ok(Summary { deleted: notes.deleted, ..summary? })
}

fn night(pipeline: &Pipeline, options: &Options, notes: &mut Notes) -> Result<Summary> {
    // A slip in the settings is told before the output is touched.
    let mut feed = read_network(pipeline)?;
    notes.warnings.append(&mut feed.warnings);
    let settings = Settings::read(pipeline, feed.timezone)?;
    let districts = Districts::new(&feed.network, pipeline.districts.as_ref())?;
    notes.warnings.extend(settings.unknown_lines(&feed.network));
    let output = Output::lock(&pipeline.output)?;
    let tonight = Tonight::begin(pipeline, options, &output, feed.timezone)?;

    let Recovered { previous, state, was_damaged } = recover(&tonight, notes)?;
    let Ingested { state, files_read, networks } =
        ingest(&tonight, feed, previous.as_ref(), state, notes)?;
    let Inferred { state, redone, spilled_bytes } =
        infer(&tonight, &settings, &networks, state, notes)?;
    let verdict = judge(&tonight, &networks.current, &state, &redone.changed, files_read, notes)?;

    let expired = expired_files(&state);
    let fingerprint =
        snapshot_fingerprint(&tonight, &state, &networks.current_digest, &districts, &verdict)?;
    let is_unchanged = fingerprint == state.fingerprint
        && !was_damaged
        && files_read == 0
        && redone.days.is_empty();
    let summary = match previous.filter(|last| is_unchanged && last.verify_for_routing().is_ok()) {
        Some(last) => Summary {
            snapshot: last.manifest().id.clone(),
            report: last.manifest().report.clone(),
            ..Summary::default()
        },
        None => {
            let summarised = summarise(&tonight, &networks, &districts, state)?;
            drop(networks);
            publish(tonight, summarised, &verdict, fingerprint)?
        }
    };
    // Also with nothing new, as the last run may have been killed just before this.
    tidy(&output, pipeline.keep_snapshots, &expired, notes);
    let unusable = verdict.unusable;
    Ok(Summary { unusable, files_read, days_redone: redone.days, spilled_bytes, ..summary })
}
