//! A run from start to end: ingest what is new, redo the days that it affects, publish.

use std::path::Path;

use chrono::NaiveDate;
use elbowroom_input::{Feed, Pipeline, read_network};
use elbowroom_model::{Context, Error, Result, Timetable};
use elbowroom_store::StoredFiles;
use elbowroom_store::tables;
use elbowroom_store::{Draft, Output, Report, Rules, Snapshot};

use crate::card_key::CardKey;
use crate::day::Settings;
use crate::history::{self, History};
pub use crate::ingest::Withdrawal;
use crate::ingest::{self, Ingest, RawFile};
use crate::networks::Networks;
use crate::occupancy;
use crate::quality::Inspector;
use crate::spool::Budget;
use crate::state::{State, fingerprint};

/// The spools get this share of the memory limit. The rest is for the buckets in hand, the
/// network, the runs and the tables being encoded.
const SPOOL_SHARE: f64 = 0.4;

#[derive(Debug, Clone)]
pub struct Options {
    /// Read every file and redo every day, on today's network.
    pub full: bool,
    /// With `full`: give up the rows whose raw files are gone.
    pub drop_missing: bool,
    pub ignore_quality: bool,
    pub withdraw: Option<Withdrawal>,
    pub memory_limit: u64,
    /// All cores, if none is given.
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            full: false,
            drop_missing: false,
            ignore_quality: false,
            withdraw: None,
            memory_limit: 1 << 30,
            threads: None,
        }
    }
}

impl Options {
    pub(crate) fn budget(&self, folder: &Path) -> Budget {
        Budget::new((self.memory_limit as f64 * SPOOL_SHARE) as usize, folder)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Summary {
    pub snapshot: String,
    /// False if there was nothing new.
    pub is_published: bool,
    pub files_read: usize,
    pub days_redone: Vec<NaiveDate>,
    /// Days that keep an earlier network than today's.
    pub days_on_earlier_networks: usize,
    pub spilled_bytes: u64,
    pub stops: usize,
    pub patterns: usize,
    /// In the fullest band.
    pub rides: usize,
    pub walks: usize,
    pub report: Report,
}

pub fn run(pipeline: &Pipeline, options: &Options) -> Result<Summary> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(0)).build();
    let mut warnings = Vec::new();
    let summary = threads
        .context("starting threads")?
        .install(|| run_warning(pipeline, options, &mut warnings));
    // They come last, where neither a progress bar nor a long log hides them.
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    summary
}

fn run_warning(
    pipeline: &Pipeline,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Summary> {
    let Feed { network, timetable, timezone, warnings: network_warnings } = read_network(pipeline)?;
    warnings.extend(network_warnings);
    let settings = Settings::read(pipeline, timezone)?;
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
    let key = pipeline
        .taps
        .as_ref()
        .map(|_| CardKey::load(&pipeline.privacy.key_file, state.key_check.as_deref()))
        .transpose()?;
    let files_read = Ingest { draft: &draft, timezone, key: key.as_ref() }
        .catch_up(&raw, &mut state, warnings)?;
    ingest::leave_out_unnamed(pipeline, &draft, &raw, &mut state, warnings)?;
    if state.files.iter().any(|file| file.input == crate::state::Input::Taps) {
        state.key_check = key.map(|key| key.check).or(state.key_check);
    }

    let networks = Networks::store(&draft, network, timetable)?;
    let budget = options.budget(&output.scratch());
    let redone =
        History { draft: &draft, networks: &networks, settings: &settings, budget: &budget }
            .update(&mut state)?;
    let spilled_bytes = budget.spilled_bytes();
    drop(budget);
    if let Some(days) = pipeline.privacy.retention_days {
        history::expire(&draft, &mut state, days)?;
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
    match previous
        .filter(|previous| built_from == state.fingerprint && previous.verify_for_routing().is_ok())
    {
        Some(previous) => {
            (summary.snapshot, summary.report) =
                (previous.manifest().id.clone(), previous.manifest().report.clone())
        }
        None => {
            summary.report = Report { timetable: timetable_dates, ..inspector.report() };
            occupancy::write_matrices(&draft, &networks, &state, pipeline, &mut summary)?;
            summary.report.warnings = standing_warnings(&inspector, &summary.report);
            summary.days_on_earlier_networks =
                state.real_days().filter(|(_, day)| day.network != networks.current_digest).count();
            state.fingerprint = built_from;
            state.write(&draft)?;
            drop(networks);
            (summary.snapshot, summary.is_published) =
                (draft.publish(rules, summary.report.clone())?, true);
        }
    }
    // Also with nothing new, as the last run may have been killed just before this.
    output.prune(pipeline.keep_snapshots)?;
    output.scrub(history::is_expired_file(&state))?;
    Ok(summary)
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

/// Makes an earlier snapshot the current one: the named one, or else the one before. Returns its id.
pub fn restore(pipeline: &Pipeline, id: Option<&str>) -> Result<String> {
    Snapshot::folders(&pipeline.output)
        .first()
        .ok_or("there is no snapshot here")
        .in_file(&pipeline.output)?;
    let output = Output::lock(&pipeline.output)?;
    let name =
        |folder: &Path| folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let kept: Vec<String> =
        Snapshot::folders(&pipeline.output).iter().map(|folder| name(folder)).collect();
    let current = Snapshot::current_folder(&pipeline.output).map(|folder| name(&folder));
    let chosen = match id {
        Some(id) => {
            kept.iter().position(|kept| kept == id).ok_or(format!("no snapshot is named {id:?}"))
        }
        None => kept
            .iter()
            .rposition(|kept| current.as_ref().is_none_or(|current| kept < current))
            .ok_or("there is no earlier snapshot".to_owned()),
    };
    let chosen = chosen.map_err(|cause| {
        Error::in_file(&pipeline.output, format!("{cause}; those kept are {}", kept.join(", ")))
    })?;
    let snapshot = Snapshot::open(&Snapshot::folders(&pipeline.output)[chosen])?;
    snapshot.manifest().files.keys().try_for_each(|name| snapshot.verify(name))?;
    output.make_current(&kept[chosen])?;
    Ok(kept[chosen].clone())
}
