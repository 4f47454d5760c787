//! Writes the profiles, the forecasts, M and D.

use elbowroom_forecast::Parameters;
use elbowroom_model::{DayType, Period, Profile, Result, Rides, Timetable, Walks};
use elbowroom_store::Draft;
use elbowroom_store::tables::{self, RidesWriter};
use rayon::prelude::*;

use super::evidence::{forecaster, gather_cached, window};
use super::hop_loads::LoadReader;
use crate::infer::day::Settings;
use crate::ingest::Networks;
use crate::outcome::Summary;
use crate::progress::Progress;
use crate::state::State;

pub(crate) fn write_matrices(
    draft: &Draft,
    networks: &Networks<Draft>,
    state: &State,
    settings: &Settings,
    summary: &mut Summary,
) -> Result<()> {
    let pipeline = settings.pipeline;
    let calendar = &pipeline.profile.calendar;
    let city = &*networks.current;
    let network = &city.network;
    let progress = Progress::new("Building", 2);
    let (first, dates) =
        state.newest_day().map(|last| window(state, last, &pipeline.profile)).unwrap_or_default();
    summary.report.window = state.newest_day().map(|last| (first, last));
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
    for hop in profiles.iter().flat_map(|profile| profile.patterns.iter().flatten()) {
        match summary.report.hops.get_mut(hop.source.name()) {
            Some(hops) => *hops += 1,
            None => drop(summary.report.hops.insert(hop.source.name().to_owned(), 1)),
        }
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
    summary.stops = network.stops.len();
    summary.patterns = network.patterns.len();
    summary.rides = rides.into_iter().max().unwrap_or(0);
    summary.walks = walks.stops.iter().map(Vec::len).sum();
    Ok(())
}
