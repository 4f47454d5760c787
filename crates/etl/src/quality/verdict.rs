//! Whether tonight's data may be published, and what the user is told of it.

use std::collections::BTreeSet;

use chrono::NaiveDate;
use elbowroom_infer::City;
use elbowroom_model::spelling::{Spelling, command, switch};
use elbowroom_model::{Calendar, Error, Failure, Result, Timetable};
use elbowroom_store::Report;

use super::inspector::Inspector;
use super::unusable::unusable;
use crate::outcome::Notes;
use crate::recover::held;
use crate::state::{Listing, State};
use crate::tonight::Tonight;

pub(crate) struct Verdict {
    /// The new nights and files of which no row could be used.
    pub unusable: Vec<String>,
    /// The warnings that stand until the user acts on them.
    pub unsettled: Vec<String>,
    /// The first and last date of today's timetable.
    timetable: Option<(NaiveDate, NaiveDate)>,
    /// The user's limit on a day's share of the usual taps.
    least_share: Option<f64>,
}

/// Fails if one of the `changed` days, or of the files that were read last, is past a limit that
/// the user has set.
pub(crate) fn judge(
    tonight: &Tonight,
    today: &City,
    state: &State,
    changed: &[NaiveDate],
    files_read: usize,
    notes: &mut Notes,
) -> Result<Verdict> {
    let Tonight { pipeline, options, draft, rules, .. } = tonight;
    let timetable = today.timetable.as_ref().and_then(Timetable::date_range);
    let inspector = Inspector::new(state, &rules.calendar);
    let losses = held::losses(state, &Listing::of(draft));
    let unsettled = || {
        let mut warnings = in_words(&losses);
        warnings.extend(pipeline.is_zone_unconfirmed.then(|| format!(
            "the time zone {} is only a guess of {}. Set `timezone` to your city's, or confirm it \
             by removing `unconfirmed_zone`",
            rules.timezone,
            command("init", &[])
        )));
        warnings
    };
    notes.warnings.extend(in_words(&inspector.findings(changed, timetable)));
    let least_share = pipeline.quality.min_share_of_usual_taps;
    notes
        .warnings
        .extend(in_words(&inspector.incomplete_below(least_share, |date| changed.contains(&date))));
    notes.warnings.extend(unsettled());
    // The snapshot stores these words, and must not depend on who ran the night.
    let unsettled = Spelling::Flags.apply(unsettled);

    let breaches = inspector.breaches(changed, files_read, &pipeline.quality);
    if !breaches.is_empty() && !options.ignore_quality {
        let lines = breaches.iter().map(|(found, key)| format!("{found} (past [quality] {key})\n"));
        let cause = format!(
            "{}Nothing was published. Mend or remove the files, or accept them with {}.",
            String::from_iter(lines),
            switch("ignore_quality")
        );
        return Err(Error::new(cause).of_kind(Failure::Quality));
    }
    Ok(Verdict {
        unusable: in_words(&unusable(state, changed, files_read)),
        unsettled,
        timetable,
        least_share,
    })
}

impl Verdict {
    /// All but the hops. Its warnings are those that `status` repeats: the unsettled ones, and those
    /// of the days from the window's first on.
    pub(crate) fn report(
        &self,
        state: &State,
        calendar: &Calendar,
        window: Option<(NaiveDate, NaiveDate)>,
    ) -> Report {
        let first = window.map_or(NaiveDate::MIN, |(first, _)| first);
        let mut warnings = self.unsettled.clone();
        warnings.extend(warnings_between((first, NaiveDate::MAX), state, calendar, self.timetable));
        let inspector = Inspector::new(state, calendar);
        warnings
            .extend(in_words(&inspector.incomplete_below(self.least_share, |date| date >= first)));
        Report { window, timetable: self.timetable, warnings, ..inspector.account() }
    }
}

/// Those of the days between two dates, and of their files. A file that gave no day counts as
/// coming after the newest. `timetable` is the first and last date of today's.
pub(crate) fn warnings_between(
    (first, last): (NaiveDate, NaiveDate),
    state: &State,
    calendar: &Calendar,
    timetable: Option<(NaiveDate, NaiveDate)>,
) -> Vec<String> {
    let is_misdated = |date: &NaiveDate| state.days.get(date).is_some_and(|day| day.is_wrong_clock);
    let is_in_period = |date: &NaiveDate| (first..=last).contains(date);
    let has_newest = state.newest_day().is_none_or(|newest| newest <= last);
    let files = state.files_in_use().filter(|file| {
        let mut dates = file.days.keys().filter(|date| !is_misdated(date)).peekable();
        match dates.peek() {
            Some(_) => dates.any(is_in_period),
            None => has_newest && file.busiest_day().is_none_or(|date| date >= first),
        }
    });
    let dates = files.clone().flat_map(|file| file.days.keys().copied());
    let dates = BTreeSet::from_iter(dates.filter(|date| is_in_period(date) || is_misdated(date)));
    let findings = Inspector::new(state, calendar).findings(&Vec::from_iter(dates), timetable);
    files.flat_map(|file| file.warnings.clone()).chain(in_words(&findings)).collect()
}

fn in_words(findings: &[impl ToString]) -> Vec<String> {
    findings.iter().map(ToString::to_string).collect()
}
