//! A run from start to end: ingest what is new, redo the days that it affects, publish.

use chrono::NaiveDate;
use elbowroom_input::{Feed, Pipeline, read_network};
use elbowroom_model::{Error, Result, Timetable, thread_pool};
use elbowroom_store::{Draft, Output, Report, Rules, is_damage};

use crate::infer::day::Settings;
use crate::infer::history::History;
use crate::infer::{held, retention};
use crate::ingest::Networks;
use crate::ingest::card_key::CardKey;
use crate::ingest::streets::{Extract, off_the_streets};
use crate::ingest::{self, Ingest, RawFile};
use crate::options::Options;
use crate::outcome::{Notes, Summary, date_ranges};
use crate::quality::inspector::Inspector;
use crate::quality::unusable;
use crate::recover::previous::Previous;
use crate::recover::salvage;
use crate::state::{Input, State, fingerprint};
use crate::summaries::Districts;
use crate::summarise::{self, occupancy};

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
    let Feed { network, timetable, timezone, warnings: network_warnings } = read_network(pipeline)?;
    notes.warnings.extend(network_warnings);
    let settings = Settings::read(pipeline, timezone)?;
    let districts = Districts::new(&network, pipeline.districts.as_ref())?;
    notes.warnings.extend(settings.unknown_lines(&network));

    let output = Output::lock(&pipeline.output)?;
    let (previous, mut state) = match Previous::open(&output, options, notes)? {
        Some(Previous { snapshot, state }) => (Some(snapshot), state),
        None => (None, State::default()),
    };
    let raw = ingest::survey(pipeline, timezone, &state, &mut notes.warnings)?;
    let draft = Draft::begin(&output)?;
    let mut damage = None;
    match &previous {
        Some(previous) if !options.full => {
            damage = salvage::carry_over(&output, &draft, previous, &mut state, options.verify)?;
            notes.warnings.extend(damage.clone());
            held::revive(&draft, &mut state, &raw);
            let zones = (previous.rules().timezone, timezone);
            notes.warnings.extend(ingest::follow_zone_rules(pipeline, &draft, &mut state, zones)?);
        }
        _ => state = start_afresh(&raw, &state, options, notes)?,
    }
    if let Some(withdrawal) = &options.withdraw {
        notes.deleted.push(withdrawal.apply(pipeline, &draft, &raw, &mut state)?);
    }
    let files_read = read_new_files(&settings, options, &draft, &raw, &mut state, notes)?;

    let streets = Extract::store(pipeline, &draft, previous.as_ref(), &mut state)?;
    let networks = Networks::store(&draft, network, timetable, streets.as_ref(), &state)?;
    notes.warnings.extend(off_the_streets(&networks.current));
    if options.drop_missing {
        held::give_up(&draft, &networks, &mut state, notes);
    }
    let budget = options.budget(&output.scratch());
    let redone =
        History { draft: &draft, networks: &networks, settings: &settings, budget: &budget }
            .update(&mut state)?;
    let spilled_bytes = budget.spilled_bytes();
    drop(budget);
    if !redone.removed.is_empty() {
        notes.deleted.push(format!(
            "the tables of {}, which no file in use has rows of",
            date_ranges(&redone.removed)
        ));
    }
    if let Some(days) = pipeline.privacy.retention_days {
        retention::expire(&draft, &mut state, days, &settings.parameters.dates, notes)?;
    }
    summarise::catch_up(&draft, &networks, &mut state, &pipeline.profile.calendar)?;
    networks.drop_unused(&state)?;

    let timetable_dates = networks.current.timetable.as_ref().and_then(Timetable::date_range);
    let inspector = Inspector::new(&state, pipeline);
    let mut unsettled = held::warnings(&draft, &networks, &state);
    unsettled.extend(pipeline.is_zone_unconfirmed.then(|| format!(
        "the time zone {timezone} is only a guess of `elbowroom init`. Set `timezone` to your city's, or \
         confirm it by removing `unconfirmed_zone`"
    )));
    notes.warnings.extend(inspector.warnings(&redone.changed, timetable_dates));
    notes.warnings.extend(unsettled.iter().cloned());
    if !options.ignore_quality {
        inspector.enforce(&redone.changed, files_read)?;
    }

    let rules = Rules {
        timezone,
        calendar: pipeline.profile.calendar.clone(),
        walking: pipeline.walking,
        degrees: pipeline.degrees,
        standards: pipeline.standards,
    };
    let built_from = fingerprint(&(
        fingerprint_of(&state, &rules, pipeline, &networks.current_digest)?,
        &unsettled,
        &districts,
    ))?;
    let unusable = unusable::find(&state, &redone.changed, files_read);
    let is_unchanged = built_from == state.fingerprint
        && damage.is_none()
        && files_read == 0
        && redone.days.is_empty();
    let mut summary = Summary {
        unusable: unusable.into_iter().map(|found| found.text).collect(),
        files_read,
        days_redone: redone.days,
        spilled_bytes,
        ..Summary::default()
    };
    if let Some(previous) =
        previous.filter(|previous| is_unchanged && previous.verify_for_routing().is_ok())
    {
        summary.snapshot = previous.manifest().id.clone();
        summary.report = previous.manifest().report.clone();
    } else {
        summary.report = Report { timetable: timetable_dates, ..inspector.report() };
        occupancy::write_matrices(&draft, &networks, &state, &settings, &mut summary)?;
        summarise::write_window(
            &draft,
            &networks,
            &state,
            (&pipeline.profile, &rules),
            &districts,
        )?;
        summary.report.warnings =
            [unsettled, standing_warnings(&inspector, &summary.report)].concat();
        summary.days_on_earlier_networks =
            state.real_days().filter(|(_, day)| day.network != networks.current_digest).count();
        state.fingerprint = built_from;
        state.write(&draft)?;
        drop(networks);
        summary.snapshot = draft.publish(rules, summary.report.clone())?;
        summary.is_published = true;
    }
    // Also with nothing new, as the last run may have been killed just before this.
    tidy(pipeline, &output, &state, notes);
    Ok(summary)
}

/// A failure here does not undo the publishing, and the next run tries again.
fn tidy(pipeline: &Pipeline, output: &Output, state: &State, notes: &mut Notes) {
    match output.prune(pipeline.keep_snapshots) {
        Ok(pruned) => notes
            .deleted
            .extend(pruned.iter().map(|id| format!("the snapshot {id}, by [snapshots] keep"))),
        Err(error) => notes.warnings.push(format!("an old snapshot could not be removed: {error}")),
    }
    if let Err(error) = output.scrub(retention::is_expired_file(state)) {
        notes
            .warnings
            .push(format!("an old snapshot still holds expired card-level rows: {error}"));
    }
}

/// Returns how many there were.
fn read_new_files(
    settings: &Settings,
    options: &Options,
    draft: &Draft,
    raw: &[RawFile],
    state: &mut State,
    notes: &mut Notes,
) -> Result<usize> {
    let pipeline = settings.pipeline;
    let stored_key = state.key_check.clone();
    let load_key = || {
        CardKey::load(
            &pipeline.privacy.key_file,
            stored_key.as_deref().filter(|_| !options.new_key),
        )
    };
    let key = (!pipeline.taps.is_empty()).then(load_key).transpose()?;
    if key.as_ref().zip(stored_key).is_some_and(|(key, stored)| key.check != stored) {
        state.files.iter_mut().for_each(|file| file.has_earlier_key = true);
        notes.warnings.push("the stored days keep their cards' old hashes, so no card is followed from them into later days".to_owned());
    }
    let ingest = Ingest { draft, timezone: settings.timezone, key: key.as_ref() };
    let files_read = ingest.catch_up(raw, state, notes)?;
    ingest::leave_out_unnamed(pipeline, draft, raw, state, &mut notes.warnings)?;
    if let Some(key) = key
        && state.files.iter().any(|file| file.input == Input::Taps)
    {
        state.key_check = Some(key.check);
    }
    Ok(files_read)
}

fn start_afresh(
    raw: &[RawFile],
    known: &State,
    options: &Options,
    notes: &mut Notes,
) -> Result<State> {
    let gone: Vec<_> = known
        .files
        .iter()
        .filter(|stored| !stored.days.is_empty() && !raw.iter().any(|raw| raw.holds(stored)))
        .collect();
    let dates = gone.iter().filter_map(|file| file.busiest_day());
    match (gone.first(), dates.clone().min().zip(dates.max())) {
        (Some(file), Some((first, last))) if !options.drop_missing => Err(Error::new(format!(
            "--full would drop the rows of {} raw files that are gone or overwritten ({} is one), from {first} to {last}; \
             put the files back, or add --drop-missing to give those days up",
            gone.len(),
            file.name
        ))),
        (Some(_), Some((first, last))) => {
            notes.deleted.push(format!(
                "the rows of {} raw files that are gone, from {first} to {last}, by --drop-missing",
                gone.len()
            ));
            Ok(State::default())
        }
        _ => Ok(State::default()),
    }
}

fn fingerprint_of(
    state: &State,
    rules: &Rules,
    pipeline: &Pipeline,
    network: &str,
) -> Result<String> {
    let files: Vec<_> = state
        .files
        .iter()
        .map(|file| (file.number, file.is_left_out, &file.name, &file.checksum, &file.reading))
        .collect();
    let days: Vec<_> =
        state.days.values().map(|day| (&day.fingerprint, day.report.expired)).collect();
    fingerprint(&(
        env!("CARGO_PKG_VERSION"),
        files,
        days,
        rules,
        &pipeline.profile,
        network,
        &state.key_check,
    ))
}

/// The warnings that `status` repeats: those of the days in the window.
fn standing_warnings(inspector: &Inspector, report: &Report) -> Vec<String> {
    let is_recent = |date: NaiveDate| report.window.is_none_or(|(first, _)| date >= first);
    let files =
        inspector.state.files_in_use().filter(|file| file.busiest_day().is_none_or(is_recent));
    let mut dates: Vec<NaiveDate> =
        files.clone().flat_map(|file| file.days.keys().copied()).collect();
    dates.sort();
    dates.dedup();
    files
        .flat_map(|file| file.warnings.clone())
        .chain(inspector.warnings(&dates, report.timetable))
        .collect()
}
