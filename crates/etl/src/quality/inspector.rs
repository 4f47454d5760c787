//! The account of the data, and what looks wrong in it.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_infer::FaultKind;
use elbowroom_input::{Pipeline, Quality};
use elbowroom_model::{Calendar, Error, Failure, RejectReason, Result};
use elbowroom_store::{DayReport, Report, RowCounts};

use crate::clocks::{self, Dated};
use crate::quality::faults;
use crate::quality::unusable::{self, is_alarming};
use crate::state::{DayRecord, Input, State};

/// Where a night is named although no limit is set.
const WARNING_LIMITS: Quality = Quality {
    min_share_of_usual_taps: Some(0.5),
    max_share_of_rejects: Some(0.1),
    max_share_of_silent_vehicles: Some(0.0),
};
/// "Usual" is what this many earlier days of the same type had.
const USUAL_DAYS: usize = 5;
/// A vehicle is expected if it worked on all the usual days, and there are at least this many.
const FEWEST_DAYS_TO_EXPECT: usize = 3;
/// Fleets rotate, so expected vehicles are only missed when this share of them is absent.
const ABSENT_SHARE: f64 = 0.1;
/// With fewer rows, the share of rejects says nothing of a day that no file was exported for.
const SCRAP_ROWS: u64 = 20;
const NAMED_VEHICLES: usize = 8;

pub(crate) struct Inspector<'a> {
    pub state: &'a State,
    pipeline: &'a Pipeline,
    dates: BTreeMap<NaiveDate, Dated>,
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(state: &'a State, pipeline: &'a Pipeline) -> Self {
        Self { state, pipeline, dates: clocks::dates(state) }
    }

    /// All but the window, the timetable and the hops.
    pub(crate) fn report(&self) -> Report {
        let mut taps = RowCounts::default();
        self.state.days.values().for_each(|day| taps.add(&day.report.taps));
        self.state
            .files_in_use()
            .filter(|file| file.input == Input::Taps)
            .for_each(|file| taps.add(&file.rejects));
        let days = self.state.real_days().map(|(date, day)| DayReport {
            silent_vehicles: self.silent_vehicles(date, day),
            ..day.report.clone()
        });
        let days: Vec<DayReport> = days.collect();
        let missing = days.windows(2).flat_map(|pair| {
            pair[0].date.iter_days().skip(1).take_while(|&date| date < pair[1].date)
        });
        Report { taps, missing_days: missing.collect(), days, ..Report::default() }
    }

    /// What a person should know about these days.
    pub(crate) fn warnings(
        &self,
        dates: &[NaiveDate],
        timetable: Option<(NaiveDate, NaiveDate)>,
    ) -> Vec<String> {
        let days: Vec<(NaiveDate, &DayRecord)> =
            dates.iter().filter_map(|date| Some((*date, self.state.days.get(date)?))).collect();
        let (wrong, days): (Vec<_>, Vec<_>) =
            days.into_iter().partition(|(_, day)| day.is_wrong_clock);
        let mut warnings: Vec<String> = days
            .iter()
            .flat_map(|&(date, day)| self.faults(date, day, &WARNING_LIMITS))
            .map(|fault| fault.0)
            .collect();
        if !wrong.is_empty() {
            let rows: u64 =
                wrong.iter().map(|(_, day)| day.report.taps.rejects + day.other_rejects).sum();
            warnings.push(format!("{rows} rows are dated {}, far from the rest of the data, and are rejects; check the validators' clocks", span(&wrong)));
        }
        let uncovered: Vec<_> =
            days.iter().copied().filter(|(_, day)| day.is_off_timetable).collect();
        if let (false, Some((first, last))) = (uncovered.is_empty(), timetable) {
            warnings.push(format!(
                "the feed covers {first} to {last}, but not {}; runs were found without the timetable and matched to no trip; use the feed that was in force",
                span(&uncovered)
            ));
        }
        let coarse = Vec::from_iter(days.iter().copied().filter(|(_, day)| day.has_only_hours));
        if !coarse.is_empty() {
            warnings.push(format!(
                "{}: the times show only the hour, so which run a rider took, and its times, are guesses; export the minutes if you can",
                span(&coarse)
            ));
        }
        warnings.extend(unmatched_ids(&days));
        let has_two_keys = |&(date, _): &(NaiveDate, &DayRecord)| {
            let taps = Vec::from_iter(
                self.state.files_on(date).into_iter().filter(|file| file.input == Input::Taps),
            );
            taps.iter().any(|file| file.has_earlier_key != taps[0].has_earlier_key)
        };
        let mixed = Vec::from_iter(days.iter().copied().filter(has_two_keys));
        warnings.extend((!mixed.is_empty()).then(|| format!("{}: some rows were read under the earlier card key and some under today's, so a card's taps are neither chained nor known as duplicates between them", span(&mixed))));
        warnings.extend(faults::warnings(&days, span));
        let in_flows: u64 = days.iter().map(|(_, day)| day.legs_in_flows).sum();
        if in_flows > 0 {
            warnings.push(format!("{in_flows} legs are on gated lines with no timetable; they are in `flows`, and in loads only once [inference] has their `headway_minutes`"));
        }
        let (unrun, others) = days.iter().fold((0, 0), |sum, (_, day)| {
            (sum.0 + day.legs_without_run, sum.1 + day.other_rejects)
        });
        if unrun > 0 {
            warnings.push(format!("{unrun} legs have no vehicle and fit no scheduled trip; they have an alighting stop, but are in no load"));
        }
        if others > 0 {
            warnings.push(format!(
                "{others} rows of counts were set aside; the `rejects` table has them"
            ));
        }
        warnings
    }

    /// Fails if one of these days, or of the newest files, is past a limit that the user has set.
    pub(crate) fn enforce(&self, dates: &[NaiveDate], newest_files: usize) -> Result<()> {
        let days = self.state.real_days().filter(|(date, _)| dates.contains(date));
        let faults = days.flat_map(|(date, day)| self.faults(date, day, &self.pipeline.quality));
        let limits_rejects =
            self.pipeline.quality.max_share_of_rejects.is_some_and(|limit| limit < 1.0);
        let unusable = unusable::find(self.state, dates, newest_files).into_iter();
        let unusable = unusable.filter(|found| found.is_alarming && limits_rejects);
        let faults = unusable.map(|found| (found.text, "max_share_of_rejects")).chain(faults);
        let faults: Vec<String> =
            faults.map(|(fault, limit)| format!("{fault} (past [quality] {limit})")).collect();
        if faults.is_empty() {
            return Ok(());
        }
        Err(Error::new(format!(
            "{}\nNothing was published. Mend or remove the files, or accept them with --ignore-quality.",
            faults.join("\n")
        ))
        .of_kind(Failure::Quality))
    }

    fn calendar(&self) -> &Calendar {
        &self.pipeline.profile.calendar
    }

    fn usual_days(&self, date: NaiveDate) -> Vec<&DayRecord> {
        let earlier = self.state.days.range(..date).rev().filter(|(_, day)| !day.is_wrong_clock);
        let alike = earlier.filter(|(other, _)| {
            self.calendar().day_type(**other) == self.calendar().day_type(date)
        });
        alike.take(USUAL_DAYS).map(|(_, day)| day).collect()
    }

    fn silent_vehicles(&self, date: NaiveDate, day: &DayRecord) -> Vec<String> {
        // In a sample of cards, most vehicles are missed by chance.
        if day.report.faults.contains_key(FaultKind::CardSample.name()) {
            return Vec::new();
        }
        let usual = self.usual_days(date);
        let fleet = usual
            .first()
            .filter(|_| usual.len() >= FEWEST_DAYS_TO_EXPECT)
            .into_iter()
            .flat_map(|day| &day.vehicles);
        let expected: Vec<&String> =
            fleet.filter(|id| usual.iter().all(|day| day.vehicles.contains(*id))).collect();
        let mut silent: Vec<String> = expected
            .iter()
            .filter(|id| !day.vehicles.contains(**id))
            .map(|id| (*id).clone())
            .collect();
        if (silent.len() as f64) < ABSENT_SHARE * expected.len() as f64 {
            silent.clear();
        }
        silent.extend(day.silent_vehicles.iter().cloned());
        silent.sort();
        silent.dedup();
        silent
    }

    /// Each fault, with the setting that limits it.
    fn faults(
        &self,
        date: NaiveDate,
        day: &DayRecord,
        limits: &Quality,
    ) -> Vec<(String, &'static str)> {
        let mut faults = Vec::new();
        let mut usual: Vec<u64> =
            self.usual_days(date).iter().map(|day| day.report.taps.legs).collect();
        usual.sort_unstable();
        let legs = day.report.taps.legs;
        // An export that is cut at another hour than 03:00 has the edge of the day beside its own.
        let is_spill_over =
            self.dates.get(&date).is_some_and(|day| !day.is_exported && day.rows.in_daytime == 0);
        if let (Some(&usual), Some(limit)) =
            (usual.get(usual.len() / 2), limits.min_share_of_usual_taps)
            && !is_spill_over
            && (legs as f64) < limit * usual as f64
        {
            let day_type = self.calendar().day_type(date).name();
            faults.push((format!("{date}: far fewer taps than usual: {legs} boardings, where a {day_type} has {usual}"), "min_share_of_usual_taps"));
        }
        let rows = self.rows_of_night(date, day);
        let reasons = rows.rejects_by_reason.iter().filter(|(reason, _)| is_alarming(reason));
        let rejects: u64 = reasons.clone().map(|(_, rows)| rows).sum();
        let all = rows.legs + rows.exits + rejects;
        let is_scrap =
            all < SCRAP_ROWS && self.dates.get(&date).is_some_and(|day| !day.is_exported);
        if let Some((reason, _)) = reasons.max_by_key(|(_, rows)| **rows)
            && !is_scrap
            && limits.max_share_of_rejects.is_some_and(|limit| rejects as f64 > limit * all as f64)
        {
            faults.push((
                format!("{date}: many rejects: {rejects} of {all} rows, most of them {reason}"),
                "max_share_of_rejects",
            ));
        }
        let silent = self.silent_vehicles(date, day);
        let fleet = silent.len() + day.vehicles.len();
        if limits
            .max_share_of_silent_vehicles
            .is_some_and(|limit| silent.len() as f64 > limit * fleet as f64)
        {
            let named = silent[..silent.len().min(NAMED_VEHICLES)].join(", ")
                + if silent.len() > NAMED_VEHICLES { ", ..." } else { "" };
            faults.push((
                format!(
                    "{date}: silent validators: {} of {fleet} vehicles gave no tap ({named})",
                    silent.len()
                ),
                "max_share_of_silent_vehicles",
            ));
        }
        faults
    }

    /// A day's rows, with those of its files that have no usable date.
    fn rows_of_night(&self, date: NaiveDate, day: &DayRecord) -> RowCounts {
        let mut rows = day.report.taps.clone();
        for file in self
            .state
            .files_in_use()
            .filter(|file| file.input == Input::Taps && file.busiest_day() == Some(date))
        {
            rows.add(&file.rejects);
            let wrong = file.days.iter().filter(|(date, _)| {
                self.state.days.get(date).is_some_and(|day| day.is_wrong_clock)
            });
            wrong.for_each(|(_, day)| rows.reject(RejectReason::WrongClock.name(), day.rows));
        }
        rows
    }
}

fn span(days: &[(NaiveDate, &DayRecord)]) -> String {
    match days {
        [first, _, _, .., last] => format!("{} days from {} to {}", days.len(), first.0, last.0),
        _ => days.iter().map(|day| day.0.to_string()).collect::<Vec<_>>().join(", "),
    }
}

fn unmatched_ids(days: &[(NaiveDate, &DayRecord)]) -> Vec<String> {
    let mut columns: BTreeMap<&str, BTreeMap<&str, u64>> = BTreeMap::new();
    for (column, ids) in days.iter().flat_map(|(_, day)| &day.unmatched) {
        ids.iter().for_each(|(id, rows)| {
            *columns.entry(column).or_default().entry(id).or_default() += rows
        });
    }
    let warnings = columns.into_iter().map(|(column, ids)| {
        let mut ids: Vec<_> = ids.into_iter().collect();
        ids.sort_by_key(|(_, rows)| std::cmp::Reverse(*rows));
        let commonest: Vec<String> =
            ids.iter().take(5).map(|(id, rows)| format!("{id:?} ({rows} rows)")).collect();
        let key = column.trim_start_matches("alight_");
        let advice = match key {
            "trip_id" => "those rows' trips are told from their times".to_owned(),
            _ => format!("map them with `{key}` in [taps.ids] or [counts.ids]"),
        };
        format!(
            "the network lacks some values of {column}, most often {}; {advice}",
            commonest.join(", ")
        )
    });
    warnings.collect()
}
