//! A run from start to end: ingest what is new, redo the days that it affects, publish.

use std::path::Path;

use chrono::NaiveDate;
use elbowroom_input::{Feed, Pipeline, read_network};
use elbowroom_model::{Context, Error, Result, Timetable};
use elbowroom_store::{Draft, Output, Report, Rules, Snapshot, tables};

use crate::card_key::CardKey;
use crate::day::Settings;
use crate::history::{self, History};
use crate::ingest::{self, Ingest, RawFile};
use crate::networks::Networks;
use crate::occupancy;
use crate::options::Options;
use crate::quality::Inspector;
use crate::state::{Input, State, fingerprint};
use crate::summary::Summary;

pub fn run(pipeline: &Pipeline, options: &Options) -> Result<Summary> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    let mut warnings = Vec::new();
    let summary =
        threads.context("starting threads")?.install(|| night(pipeline, options, &mut warnings));
    // They come last, where neither a progress bar nor a long log hides them.
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    summary
}

fn night(pipeline: &Pipeline, options: &Options, warnings: &mut Vec<String>) -> Result<Summary> {
    let Feed { network, timetable, timezone, warnings: network_warnings } = read_network(pipeline)?;
    warnings.extend(network_warnings);
    let settings = Settings::read(pipeline, timezone)?;
    warnings.extend(settings.unknown_lines(&network));
    let output = Output::lock(&pipeline.output)?;
    let (previous, known) = open_previous(&pipeline.output, options)?;
    let raw = ingest::survey(pipeline, timezone, &known, warnings)?;
    let draft = Draft::begin(&output)?;
    let mut state = match &previous {
        Some(previous) if !options.full => carry_over(&draft, previous, known)?,
        _ => start_afresh(&raw, &known, options)?,
    };

    if let Some(withdrawal) = &options.withdraw {
        withdrawal.apply(pipeline, &draft, &raw, &mut state)?;
    }
    let files_read = read_new_files(&settings, &draft, &raw, &mut state, warnings)?;

    let networks = Networks::store(&draft, network, timetable, &state)?;
    let budget = options.budget(&output.scratch());
    let redone =
        History { draft: &draft, networks: &networks, settings: &settings, budget: &budget }
            .update(&mut state)?;
    let spilled_bytes = budget.spilled_bytes();
    drop(budget);
    if let Some(days) = pipeline.privacy.retention_days {
        history::expire(&draft, &mut state, days, &settings.parameters.dates)?;
    }
    networks.drop_unused(&state)?;
    let timetable_dates = networks.current.timetable.as_ref().and_then(Timetable::date_range);
    let inspector = Inspector::new(&state, pipeline);
    warnings.extend(inspector.warnings(&redone.changed, timetable_dates));
    if !options.ignore_quality {
        inspector.enforce(&redone.changed, files_read)?;
    }

    let rules = Rules {
        timezone,
        calendar: pipeline.profile.calendar.clone(),
        walking: pipeline.walking,
        degrees: pipeline.degrees,
    };
    let built_from = fingerprint_of(&state, &rules, pipeline, &networks.current_digest)?;
    let mut summary =
        Summary { files_read, days_redone: redone.days, spilled_bytes, ..Summary::default() };
    let unchanged = previous.filter(|previous| {
        built_from == state.fingerprint && previous.verify_for_routing().is_ok()
    });
    if let Some(previous) = unchanged {
        summary.snapshot = previous.manifest().id.clone();
        summary.report = previous.manifest().report.clone();
    } else {
        summary.report = Report { timetable: timetable_dates, ..inspector.report() };
        occupancy::write_matrices(&draft, &networks, &state, &settings, &mut summary)?;
        summary.report.warnings = standing_warnings(&inspector, &summary.report);
        summary.days_on_earlier_networks =
            state.real_days().filter(|(_, day)| day.network != networks.current_digest).count();
        state.fingerprint = built_from;
        state.write(&draft)?;
        drop(networks);
        summary.snapshot = draft.publish(rules, summary.report.clone())?;
        summary.is_published = true;
    }
    // Also with nothing new, as the last run may have been killed just before this.
    output.prune(pipeline.keep_snapshots)?;
    output.scrub(history::is_expired_file(&state))?;
    Ok(summary)
}

/// Returns how many there were.
fn read_new_files(
    settings: &Settings,
    draft: &Draft,
    raw: &[RawFile],
    state: &mut State,
    warnings: &mut Vec<String>,
) -> Result<usize> {
    let pipeline = settings.pipeline;
    let load_key = |_| CardKey::load(&pipeline.privacy.key_file, state.key_check.as_deref());
    let key = pipeline.taps.as_ref().map(load_key).transpose()?;
    let ingest = Ingest { draft, timezone: settings.timezone, key: key.as_ref() };
    let files_read = ingest.catch_up(raw, state, warnings)?;
    ingest::leave_out_unnamed(pipeline, draft, raw, state, warnings)?;
    if let Some(key) = key
        && state.files.iter().any(|file| file.input == Input::Taps)
    {
        state.key_check = Some(key.check);
    }
    Ok(files_read)
}

/// The current snapshot and its state. `--full` can do without them, if it may lose what they held.
fn open_previous(output: &Path, options: &Options) -> Result<(Option<Snapshot>, State)> {
    let Some(folder) = Snapshot::current_folder(output) else {
        return Ok((None, State::default()));
    };
    Snapshot::check_version(&folder)?;
    match Snapshot::open_for_history(&folder)
        .and_then(|snapshot| Ok((State::read(&snapshot)?, snapshot)))
    {
        Ok((state, snapshot)) => Ok((Some(snapshot), state)),
        Err(_) if options.full && options.drop_missing => Ok((None, State::default())),
        Err(damage) if options.full => Err(Error::new(format!(
            "{damage}\nIt cannot be told whether all its raw files are still there. Add --drop-missing to rebuild from those that are."
        ))),
        Err(damage) => Err(damage),
    }
}

/// The history passes from snapshot to snapshot. What routing reads is always made anew.
fn carry_over(draft: &Draft, previous: &Snapshot, mut state: State) -> Result<State> {
    let history = previous.manifest().files.keys().filter(|name| !tables::is_for_routing(name));
    history.into_iter().try_for_each(|name| draft.carry(previous, name))?;
    history::note_scrubbed(draft, &mut state);
    Ok(state)
}

fn start_afresh(raw: &[RawFile], known: &State, options: &Options) -> Result<State> {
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
    fingerprint(&(env!("CARGO_PKG_VERSION"), files, days, rules, &pipeline.profile, network))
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
