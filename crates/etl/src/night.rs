//! A night from start to end: the stages, one after the other.

use elbowroom_input::{NetworkReader, Pipeline, Zones};
use elbowroom_model::{Result, Timezone, holidays_in_words, thread_pool};
use elbowroom_store::{Output, Snapshot, is_damage};

use crate::infer::day::Settings;
use crate::infer::{Inferred, expired_files, infer};
use crate::ingest::{
    Ingested, Networks, assign, drop_unused, ingest, off_the_streets, store_versions,
};
use crate::options::Options;
use crate::outcome::{Notes, Summary};
use crate::publish::{publish, snapshot_fingerprint, tidy};
use crate::quality::{find_gaps, judge};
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
    let feeds = NetworkReader::of(pipeline).feeds()?;
    let settings = Settings::read(pipeline, Timezone::utc())?;
    if let Some(districts) = &pipeline.districts {
        Zones::read(&districts.file, districts.id.as_deref())?;
    }
    let output = Output::lock(&pipeline.output)?;
    let mut tonight = Tonight::begin(pipeline, options, &output)?;

    let Recovered { previous, mut state, was_damaged } = recover(&tonight, notes)?;
    let versions = store_versions(&tonight, &feeds, &mut state, notes)?;
    tonight.rules.timezone = versions.timezone;
    let Ingested { mut state, files_read, streets } =
        ingest(&tonight, previous.as_ref(), state, notes)?;
    let assignment = assign(&tonight, &versions, streets.as_ref(), &mut state, notes)?;
    tonight.rules.calendar = assignment.calendar.clone();
    tonight.draft.networks = assignment.serving.clone();
    let settings = settings.under(&tonight.rules);
    tell_calendar(&tonight, previous.as_ref());

    let networks = Networks::publish(&tonight.draft, &assignment.current, &state)?;
    let districts = Districts::new(&networks.current.network, pipeline.districts.as_ref())?;
    notes.warnings.extend(settings.unknown_lines(&networks.current.network));
    notes.warnings.extend(off_the_streets(&networks.current));
    let Inferred { mut state, redone, spilled_bytes } =
        infer(&tonight, &settings, &networks, &assignment, state, notes)?;
    drop_unused(&tonight.draft, &assignment, &mut state)?;
    let state = find_gaps(&tonight, &networks, state)?;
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

/// Tells what the feeds have added to the settings' calendar, unless the last snapshot had that too.
fn tell_calendar(tonight: &Tonight, previous: Option<&Snapshot>) {
    let (found, set) = (&tonight.rules.calendar, &tonight.pipeline.profile.calendar);
    let known = previous.map_or(set, |previous| &previous.rules().calendar);
    if found.week != set.week && found.week != known.week {
        tracing::info!("The weekend, by the timetable: {}", found.week.weekend().join(" and "));
    }
    let mut holidays = found.special_days();
    holidays.retain(|&date, _| set.listed_type(date).is_none());
    holidays.retain(|&date, &mut day_type| known.day_type(date) != day_type);
    if !holidays.is_empty() {
        tracing::info!("Holidays, by the timetable: {}", holidays_in_words(&holidays));
    }
}
