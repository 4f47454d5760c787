//! From the window's loads to the profiles, the forecasts, M and D.

mod digest;
mod forecast;
mod profile;
mod service;
mod sightings;
mod tally;

use chrono::{Days, NaiveDate};
use elbowroom_input::{Pipeline, ProfileSettings};
use elbowroom_model::{DayType, Forecast, Period, Profile, Result, Rides, Timetable, Walks};
use elbowroom_store::Draft;
use elbowroom_store::StoredFiles;
use elbowroom_store::tables::{self, RidesWriter};
use rayon::prelude::*;

pub use forecast::TripEvidence;
pub use profile::BandEvidence;
pub use sightings::{Hops, Sighter, Sighting};

use digest::Digester;
use tally::{Tally, prior_weight};

use crate::networks::Networks;
use crate::progress::Progress;
use crate::run::Summary;
use crate::spool::in_order;
use crate::state::State;

/// All that the loads of some days show, on today's network.
pub struct Evidence<'a> {
    pub bands: BandEvidence<'a>,
    pub trips: Option<TripEvidence<'a>>,
}

impl<'a> Evidence<'a> {
    pub fn gather<S: StoredFiles + Sync>(
        sighter: &Sighter<'a, S>,
        settings: &'a ProfileSettings,
        dates: &[NaiveDate],
        cache: Option<&Draft>,
    ) -> Result<Self> {
        let (hops, calendar) = (sighter.hops, &settings.calendar);
        let new_trips = || {
            hops.map
                .timetable
                .as_ref()
                .map(|timetable| TripEvidence::new(hops, timetable, calendar))
        };
        let (mut evidence, matcher) =
            (Self { bands: BandEvidence::new(hops, settings), trips: new_trips() }, new_trips());
        let digester = Digester { sighter, calendar, trips: matcher.as_ref(), cache };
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
pub fn window(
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

pub fn write_matrices(
    draft: &Draft,
    networks: &Networks<Draft>,
    state: &State,
    pipeline: &Pipeline,
    summary: &mut Summary,
) -> Result<()> {
    let (map, calendar) = (&*networks.current, &pipeline.profile.calendar);
    let (network, progress) = (&map.network, Progress::new("Building", 2));
    let (first, dates) =
        state.newest_day().map(|last| window(state, last, &pipeline.profile)).unwrap_or_default();
    summary.report.window = state.newest_day().map(|last| (first, last));
    let hops = Hops::new(map);
    let profiles = progress.step("the profiles", || {
        let evidence = Evidence::gather(
            &Sighter { stored: draft, networks, state, hops: &hops },
            &pipeline.profile,
            &dates,
            Some(draft),
        )?;
        let profiles = evidence.bands.profiles();
        DayType::ALL.into_par_iter().try_for_each(|day_type| {
            let forecast = evidence
                .trips
                .as_ref()
                .map_or_else(Forecast::default, |trips| trips.forecast(day_type, &profiles));
            tables::write_forecast(
                draft,
                network,
                map.timetable.as_ref().unwrap_or(&Timetable::default()),
                day_type,
                &forecast,
            )
        })?;
        Ok(service::only_running(profiles, map, calendar))
    })?;
    for hop in profiles.iter().flat_map(|profile| profile.patterns.iter().flatten()) {
        match summary.report.hops.get_mut(hop.source.name()) {
            Some(hops) => *hops += 1,
            None => drop(summary.report.hops.insert(hop.source.name().to_owned(), 1)),
        }
    }
    let (writer, walks) =
        (RidesWriter::new(network, calendar), Walks::new(network, &pipeline.walking));
    let periods: Vec<(Period, &Profile)> = calendar.periods().zip(&profiles).collect();
    let rides = progress.step("M and D", || {
        tables::write_walks(draft, network, &walks)?;
        let written = periods.par_iter().with_max_len(1).map(|&(period, profile)| {
            tables::write_profile(draft, network, calendar, period, profile)?;
            writer.write(draft, period, &Rides::from_profile(network, profile, &pipeline.degrees))
        });
        written.collect::<Result<Vec<usize>>>()
    })?;
    (summary.stops, summary.patterns) = (network.stops.len(), network.patterns.len());
    (summary.rides, summary.walks) =
        (rides.into_iter().max().unwrap_or(0), walks.stops.iter().map(Vec::len).sum());
    Ok(())
}
