//! Keeps the stored days in step with the files and settings, redoing no more than it must.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_infer::Budget;

use elbowroom_model::Result;

use elbowroom_store::Draft;

use crate::clocks;
use crate::infer::day::{self, Job, Settings};
use crate::ingest::Networks;
use crate::ingest::offsets_on;
use crate::progress::Progress;
use crate::state::{DayRecord, FileRecord, Input, State, fingerprint, result_names};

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
    /// Days that no file in use has rows of any more.
    pub removed: Vec<NaiveDate>,
}

impl History<'_> {
    pub(crate) fn update(&self, state: &mut State) -> Result<Redone> {
        let plans = self.plans(state)?;
        let mut redone = Redone::default();
        for date in Vec::from_iter(state.days.keys().copied()) {
            if !plans.contains_key(&date) {
                self.remove_results(date)?;
                let day = state.days.remove(&date);
                redone.removed.extend(day.is_some_and(|day| !day.is_wrong_clock).then_some(date));
            }
        }
        let is_due = |date, state: &State| match state.days.get(&date) {
            // Without all that it was made from, a day's old results are better than new ones.
            Some(day)
                if !state.lost_files(date).is_empty()
                    || !self.networks.has(&day.network) && !day.is_wrong_clock =>
            {
                Ok(false)
            }
            Some(day) => Ok(!day.report.expired
                && day.fingerprint != self.fingerprint(date, &plans, state, day)?),
            None => Result::Ok(true),
        };
        let due: Vec<bool> =
            plans.keys().map(|&date| is_due(date, state)).collect::<Result<_>>()?;
        let progress = Progress::new("Inferring", due.iter().filter(|&&is_due| is_due).count());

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
                            offsets_on(date, self.settings.timezone),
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
        result_names(date).iter().try_for_each(|name| self.draft.remove(name))
    }
}

/// What tells some files' rows of a date from any others.
fn contents<'a>(files: &[&'a FileRecord], date: NaiveDate) -> Vec<(Input, [&'a String; 3], u64)> {
    let of_file = |file: &&'a FileRecord| {
        (file.input, [&file.name, &file.checksum, &file.reading], file.days[&date].rows)
    };
    files.iter().map(of_file).collect()
}
