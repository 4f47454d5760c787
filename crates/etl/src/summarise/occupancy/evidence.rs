//! What the days of a window show together.

use chrono::{Days, NaiveDate};
use elbowroom_infer::in_order;
use elbowroom_infer::parameters::Profiles;
use elbowroom_input::ProfileSettings;
use elbowroom_model::Result;
use elbowroom_store::{Draft, StoredFiles};

use super::digest::Digester;
use super::forecast::TripEvidence;
use super::hop_loads::LoadReader;
use super::profile::BandEvidence;
use crate::state::State;

/// All that the loads of some days show, on today's network.
pub(crate) struct Evidence<'a> {
    pub bands: BandEvidence<'a>,
    pub trips: Option<TripEvidence<'a>>,
}

impl<'a> Evidence<'a> {
    pub(crate) fn gather<S: StoredFiles + Sync>(
        reader: &LoadReader<'a, S>,
        settings: &'a ProfileSettings,
        weights: &'a Profiles,
        dates: &[NaiveDate],
        cache: Option<&Draft>,
    ) -> Result<Self> {
        let hops = reader.hops;
        let calendar = &settings.calendar;
        let new_trips = || {
            hops.city
                .timetable
                .as_ref()
                .map(|timetable| TripEvidence::new(hops, timetable, calendar, weights))
        };
        let mut evidence =
            Self { bands: BandEvidence::new(hops, settings, weights), trips: new_trips() };
        let matcher = new_trips();
        let digester = Digester { reader, calendar, trips: matcher.as_ref(), cache };
        digester.tidy(dates)?;
        let digest = |day: usize| Ok((calendar.day_type(dates[day]), digester.digest(dates[day])?));
        in_order(dates.len(), digest, |(day_type, digest)| {
            evidence.bands.add(day_type, &digest.bands);
            evidence.trips.iter_mut().for_each(|trips| trips.add(&digest.trips));
            Ok(())
        })?;
        Ok(evidence)
    }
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
