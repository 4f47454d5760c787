//! Adds up the loads of a window's days.
//!
//! Each day's digest is kept from run to run, so that a new night does not read the whole window
//! again. Digests are only a cache: one that is missing, or was made for another network, other
//! bands or other parameters, is made anew from the loads.

use chrono::{Days, NaiveDate};
use elbowroom_forecast::{BandCell, Digest, Evidence, Forecaster, Parameters};
use elbowroom_infer::{City, in_order};
use elbowroom_input::ProfileSettings;
use elbowroom_model::{Calendar, Result, Service};
use elbowroom_store::{Draft, StoredFiles};

use super::hop_loads::LoadReader;
use crate::state::{State, fingerprint, join_lists, split_lists};

const FOLDER: &str = "state/digests/";

pub(crate) fn forecaster<'a>(
    city: &'a City,
    settings: &'a ProfileSettings,
    parameters: &'a Parameters,
) -> Forecaster<'a> {
    let ProfileSettings { calendar, assumed_occupancy, .. } = settings;
    Forecaster::new(
        &city.network,
        city.timetable.as_ref(),
        calendar,
        assumed_occupancy.unwrap_or(0.5),
        parameters,
    )
}

/// The day types for which a service's trips have a forecast.
pub(crate) fn own_day_types(service: &Service, calendar: &Calendar) -> [bool; 3] {
    elbowroom_forecast::own_day_types(service, calendar, &Parameters::default())
}

/// Digests the days on all cores, and holds only a few digests at a time.
pub(crate) fn gather<'a>(
    forecaster: &'a Forecaster,
    dates: &[NaiveDate],
    digest_of: impl Fn(NaiveDate) -> Result<Digest> + Sync,
) -> Result<Evidence<'a>> {
    let mut evidence = Evidence::new(forecaster);
    let digest = |day: usize| Ok((dates[day], digest_of(dates[day])?));
    in_order(dates.len(), digest, |(date, digest)| {
        evidence.add(date, &digest);
        Ok(())
    })?;
    Ok(evidence)
}

/// The same through the draft's cache, which is left with the digests of these dates alone.
pub(super) fn gather_cached<'a>(
    forecaster: &'a Forecaster,
    dates: &[NaiveDate],
    reader: &LoadReader<Draft>,
    made_with: (&Calendar, &Parameters),
) -> Result<Evidence<'a>> {
    let LoadReader { stored: draft, networks, state } = *reader;
    let name_of = |date: NaiveDate| {
        let day = &state.days[&date];
        let layout = (env!("CARGO_PKG_VERSION"), size_of::<BandCell>());
        let made_from =
            (date, &day.fingerprint, &day.parameters_fingerprint, &networks.current_digest);
        Ok(format!("{FOLDER}{}.bin", fingerprint(&(layout, made_from, made_with))?))
    };
    let wanted: Vec<String> = dates.iter().map(|&date| name_of(date)).collect::<Result<_>>()?;
    for name in draft.names(FOLDER).iter().filter(|name| !wanted.contains(name)) {
        draft.remove(name)?;
    }
    gather(forecaster, dates, |date| {
        let name = name_of(date)?;
        if let Some((bands, trips)) = draft.read(&name).ok().and_then(|bytes| split_lists(&bytes)) {
            return Ok(Digest { bands, trips });
        }
        let digest = Digest::new(forecaster, date, &reader.read(date)?);
        draft.write(&name, &join_lists(&digest.bands, &digest.trips))?;
        Ok(digest)
    })
}

/// The days with loads among the `window_days` that end on `last`, and the window's first date.
pub(crate) fn window(
    state: &State,
    last: NaiveDate,
    settings: &ProfileSettings,
) -> (NaiveDate, Vec<NaiveDate>) {
    let first = last
        .checked_sub_days(Days::new(u64::from(settings.window_days.saturating_sub(1))))
        .unwrap_or(NaiveDate::MIN);
    let days = state
        .real_days()
        .filter(|(date, day)| (first..=last).contains(date) && day.report.runs > 0);
    (first, days.map(|(date, _)| date).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::example::{days_of_month, history, march, pipeline};

    #[test]
    fn a_window_counts_dates_and_has_only_the_believed_days_with_loads() {
        let mut state = history("3:100 4:100 5:100 6:100 8:100 9:100");
        state.day(5).report.runs = 0;
        state.day(6).is_wrong_clock = true;
        let (first, dates) =
            window(&state, march(8), &pipeline("[profile]\nwindow_days = 5").profile);
        assert_eq!((first, days_of_month(&dates)), (march(4), vec![4, 8]));
    }
}
