//! Keeps the stored days in step with the files and settings, redoing no more than it must.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Days, NaiveDate};
use elbowroom_infer::Budget;
use elbowroom_infer::parameters::Dates;
use elbowroom_model::Result;
use elbowroom_store::tables::{HISTORY_TABLES, day_part};
use elbowroom_store::{Draft, StoredFiles};

use crate::clocks;
use crate::day::{self, Job, Settings};
use crate::networks::Networks;
use crate::progress::Progress;
use crate::state::{
    DayRecord, FileRecord, Input, State, fingerprint, flows_name, rows_folder, traces_name,
};

pub(crate) struct History<'a> {
    pub draft: &'a Draft<'a>,
    pub networks: &'a Networks<'a, Draft<'a>>,
    pub settings: &'a Settings<'a>,
    pub budget: &'a Budget,
}

/// What a day should be made from.
struct Plan {
    network: String,
    is_wrong_clock: bool,
    own_fingerprint: String,
}

#[derive(Default)]
pub(crate) struct Redone {
    pub days: Vec<NaiveDate>,
    /// Those among them whose own rows or network changed.
    pub changed: Vec<NaiveDate>,
}

impl History<'_> {
    pub(crate) fn update(&self, state: &mut State) -> Result<Redone> {
        let plans = self.plans(state)?;
        for date in Vec::from_iter(state.days.keys().copied()) {
            if !plans.contains_key(&date) {
                self.remove_results(date)?;
                state.days.remove(&date);
            }
        }
        let is_due = |date, state: &State| match state.days.get(&date) {
            Some(day) => Ok(!day.report.expired
                && day.fingerprint != self.fingerprint(date, &plans, state, day)?),
            None => Result::Ok(true),
        };
        let due: Vec<bool> =
            plans.keys().map(|&date| is_due(date, state)).collect::<Result<_>>()?;
        let progress = Progress::new("Inferring", due.iter().filter(|&&is_due| is_due).count());
        let mut redone = Redone::default();
        for &date in plans.keys() {
            // A day that was just redone may have left other rows or counts for this one.
            if !is_due(date, state)? {
                continue;
            }
            let plan = &plans[&date];
            let city = self.networks.get(&plan.network)?;
            self.remove_results(date)?;
            let job = Job::new(self.draft, date, state, &city, self.settings, self.budget);
            let mut record = if plan.is_wrong_clock {
                day::reject_day(&job)
            } else {
                progress.step(&date.to_string(), || day::write_day(&job))
            }?;
            record.fingerprint = self.fingerprint(date, &plans, state, &record)?;
            record.own_fingerprint = plan.own_fingerprint.clone();
            record.network = plan.network.clone();
            let before = state.days.insert(date, record);
            redone.changed.extend(
                before
                    .is_none_or(|day| day.own_fingerprint != plan.own_fingerprint)
                    .then_some(date),
            );
            redone.days.extend((!plan.is_wrong_clock).then_some(date));
        }
        let no_rows = State::default();
        let job = Job::new(
            self.draft,
            NaiveDate::default(),
            &no_rows,
            &self.networks.current,
            self.settings,
            self.budget,
        );
        day::write_empty_tables(&job)?;
        Ok(redone)
    }

    fn plans(&self, state: &State) -> Result<BTreeMap<NaiveDate, Plan>> {
        let dates = clocks::dates(state);
        let wrong = clocks::judge(&dates, &self.settings.parameters.dates).wrong;
        let settings = self.settings.inference_fingerprint()?;
        let mut plans = BTreeMap::new();
        // An expired day's loads are all that is left of it, whatever became of its files.
        let expired = state.real_days().filter(|(_, day)| day.report.expired).map(|(date, _)| date);
        for date in dates.into_keys().chain(expired) {
            let plan = match state.days.get(&date).filter(|day| day.report.expired) {
                Some(day) => Plan {
                    network: day.network.clone(),
                    is_wrong_clock: day.is_wrong_clock,
                    own_fingerprint: day.own_fingerprint.clone(),
                },
                None => {
                    let is_wrong_clock = wrong.contains(&date);
                    let network = if is_wrong_clock {
                        self.networks.current_digest.clone()
                    } else {
                        self.networks.for_day(date, state)?
                    };
                    // A run that crosses 03:00 makes each of its two days depend on the other's files.
                    let day_before =
                        date.pred_opt().filter(|&before| !state.overnight_files(before).is_empty());
                    let files = [
                        day_before.map(|before| contents(&state.files_on(before), before)),
                        Some(contents(&state.files_on(date), date)),
                        date.succ_opt().map(|next| contents(&state.overnight_files(date), next)),
                    ];
                    Plan {
                        own_fingerprint: fingerprint(&(
                            files,
                            &network,
                            is_wrong_clock,
                            &settings,
                        ))?,
                        network,
                        is_wrong_clock,
                    }
                }
            };
            plans.insert(date, plan);
        }
        Ok(plans)
    }

    fn fingerprint(
        &self,
        date: NaiveDate,
        plans: &BTreeMap<NaiveDate, Plan>,
        state: &State,
        day: &DayRecord,
    ) -> Result<String> {
        let earlier = self.settings.earlier_dates(date).into_iter();
        let seen: Vec<_> = earlier
            .filter_map(|(date, is_alike)| Some((&plans.get(&date)?.own_fingerprint, is_alike)))
            .collect();
        fingerprint(&(
            &plans[&date].own_fingerprint,
            seen,
            day::inherited(state, self.settings, date),
            self.settings.loads_fingerprint(day)?,
        ))
    }

    fn remove_results(&self, date: NaiveDate) -> Result<()> {
        let tables = HISTORY_TABLES.map(|table| day_part(table, date));
        tables
            .into_iter()
            .chain([traces_name(date), flows_name(date)])
            .try_for_each(|name| self.draft.remove(&name))
    }
}

/// What tells some files' rows of a date from any others.
fn contents<'a>(files: &[&'a FileRecord], date: NaiveDate) -> Vec<(Input, [&'a String; 3], u64)> {
    let of_file = |file: &&'a FileRecord| {
        (file.input, [&file.name, &file.checksum, &file.reading], file.days[&date].rows)
    };
    files.iter().map(of_file).collect()
}

/// How the names of a day's card-level files start.
fn card_level(date: NaiveDate) -> [String; 5] {
    [
        day_part("legs", date),
        day_part("rides", date),
        rows_folder(date),
        traces_name(date),
        flows_name(date),
    ]
}

/// Marks the days whose rows an older snapshot lost to retention, before it was restored.
pub(crate) fn note_scrubbed(draft: &Draft, state: &mut State) {
    for (&date, day) in &mut state.days {
        day.report.expired |= draft.names(&rows_folder(date)).is_empty();
    }
}

/// Removes the card-level rows of all but the newest `days`. Their loads stay.
pub(crate) fn expire(draft: &Draft, state: &mut State, days: u32, limits: &Dates) -> Result<()> {
    // Removal cannot be undone, so a few rows that are dated ahead must not bring it on.
    let newest = clocks::judge(&clocks::dates(state), limits).newest_solid;
    let Some(last) = newest.and_then(|newest| newest.checked_sub_days(Days::new(days.into())))
    else {
        return Ok(());
    };
    for file in state.files.iter_mut().filter(|file| file.is_left_out) {
        for (date, _) in file.days.extract_if(..=last, |_, _| true) {
            draft.remove(&rows_folder(date))?;
        }
    }
    // Rows from a clock that ran ahead are as old as their file.
    let old_files =
        state.files.iter().filter(|file| file.busiest_day().is_some_and(|date| date <= last));
    let in_old_file: BTreeSet<NaiveDate> =
        old_files.flat_map(|file| file.days.keys().copied()).collect();
    for (&date, day) in &mut state.days {
        if date <= last && !day.is_wrong_clock {
            day.report.expired = true;
        }
        if day.report.expired || day.is_wrong_clock && in_old_file.contains(&date) {
            day.report.expired = true;
            card_level(date).iter().try_for_each(|prefix| draft.remove(prefix))?;
        }
        // They derive from cards, and only the next day needs them.
        if date < last && day.report.expired {
            day.overnight_rows.clear();
        }
    }
    Ok(())
}

/// Tells the files that retention has removed from the newest snapshot, and so must from all.
pub(crate) fn is_expired_file(state: &State) -> impl Fn(&str) -> bool {
    let prefixes: Vec<String> = state
        .days
        .iter()
        .filter(|(_, day)| day.report.expired)
        .flat_map(|(&date, _)| card_level(date))
        .collect();
    move |name| prefixes.iter().any(|prefix| name.starts_with(prefix))
}
