//! Writes the profiles, the forecasts, M and D.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_forecast::Parameters;
use elbowroom_input::Pipeline;
use elbowroom_model::{DayType, Period, Profile, Result, Rides, Timetable, Walks};
use elbowroom_store::Draft;
use elbowroom_store::tables::{self, RidesWriter};
use rayon::prelude::*;

use super::evidence::{forecaster, gather_cached, window};
use super::hop_loads::LoadReader;
use crate::ingest::Networks;
use crate::progress::Progress;
use crate::state::State;

/// What the router's tables were made of, and their sizes.
pub(crate) struct Matrices {
    /// The first and last day that the profiles draw on.
    pub window: Option<(NaiveDate, NaiveDate)>,
    /// The hops of the profiles, by the name of their source.
    pub hops: BTreeMap<String, u64>,
    pub stops: usize,
    pub patterns: usize,
    /// In the fullest band.
    pub rides: usize,
    pub walks: usize,
}

pub(crate) fn write_matrices(
    draft: &Draft,
    networks: &Networks<Draft>,
    state: &State,
    pipeline: &Pipeline,
) -> Result<Matrices> {
    let calendar = &pipeline.profile.calendar;
    let city = &*networks.current;
    let network = &city.network;
    let progress = Progress::new("Building", 2);
    let (first, dates) =
        state.newest_day().map(|last| window(state, last, &pipeline.profile)).unwrap_or_default();
    let profiles = progress.step("the profiles", || {
        let parameters = Parameters::default();
        let forecaster = forecaster(city, &pipeline.profile, &parameters);
        let reader = LoadReader { stored: draft, networks, state };
        let evidence = gather_cached(&forecaster, &dates, &reader, (calendar, &parameters))?;
        let outlook = evidence.outlook();
        let no_trips = Timetable::default();
        let timetable = city.timetable.as_ref().unwrap_or(&no_trips);
        DayType::ALL.into_par_iter().try_for_each(|day_type| {
            tables::write_forecast(draft, network, timetable, day_type, &outlook.forecast(day_type))
        })?;
        Ok(outlook.into_profiles())
    })?;
    let mut hops: BTreeMap<&str, u64> = BTreeMap::new();
    for hop in profiles.iter().flat_map(|profile| profile.patterns.iter().flatten()) {
        *hops.entry(hop.source.name()).or_default() += 1;
    }
    let writer = RidesWriter::new(network, calendar);
    let walks = Walks::on_streets(network, &pipeline.walking, city.street_walks());
    let periods: Vec<(Period, &Profile)> = calendar.periods().zip(&profiles).collect();
    let rides = progress.step("M and D", || {
        tables::write_walks(draft, network, &walks)?;
        let written = periods.par_iter().with_max_len(1).map(|&(period, profile)| {
            tables::write_profile(draft, network, calendar, period, profile)?;
            writer.write(draft, period, &Rides::from_profile(network, profile, &pipeline.degrees))
        });
        written.collect::<Result<Vec<usize>>>()
    })?;
    Ok(Matrices {
        window: state.newest_day().map(|last| (first, last)),
        hops: hops.into_iter().map(|(source, hops)| (source.to_owned(), hops)).collect(),
        stops: network.stops.len(),
        patterns: network.patterns.len(),
        rides: rides.into_iter().max().unwrap_or(0),
        walks: walks.stops.iter().map(Vec::len).sum(),
    })
}
