//! From the window's loads to the profiles, the forecasts, M and D.

mod forecast;
mod profile;
mod service;
mod sightings;

use chrono::{Days, NaiveDate};
use elbowroom_input::{Pipeline, ProfileSettings};
use elbowroom_model::store::Draft;
use elbowroom_model::tables::{self, RidesWriter, Shelf};
use elbowroom_model::{DayType, Forecast, Period, Profile, Result, Rides, Timetable, Walks};
use rayon::prelude::*;

pub use forecast::TripEvidence;
pub use profile::BandEvidence;
pub use sightings::{Hops, Sighter, Sighting};

use crate::networks::Networks;
use crate::progress::Progress;
use crate::run::Summary;
use crate::spool::in_order;
use crate::state::State;

/// The mean of some occupancies, and their scatter.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    runs: u32,
    sum: f64,
    squares: f64,
}

impl Tally {
    fn add(&mut self, occupancy: f64) {
        *self = Self {
            runs: self.runs + 1,
            sum: self.sum + occupancy,
            squares: self.squares + occupancy * occupancy,
        };
    }

    fn mean(&self) -> f64 {
        self.sum / f64::from(self.runs.max(1))
    }

    /// The mean, with a prior that counts as `weight` runs, to four decimals.
    fn shrunk(&self, prior: f64, weight: f64) -> f64 {
        let mean = if self.runs == 0 {
            prior
        } else {
            (self.sum + weight * prior) / (f64::from(self.runs) + weight)
        };
        (mean * 1e4).round() / 1e4
    }
}

/// How many runs a prior is worth, by empirical Bayes: the scatter among a cell's runs, over the
/// scatter of the cells' true means about their priors. `None` if too few cells have two runs.
fn prior_weight(cells: impl Iterator<Item = (Tally, f64)>) -> Option<f64> {
    const FEWEST_REPEATS: f64 = 200.0;
    let (mut within, mut repeats, mut misses, mut noise, mut count) = (0.0, 0.0, 0.0, 0.0, 0.0);
    for (tally, prior) in cells.filter(|cell| cell.0.runs > 0) {
        within += tally.squares - tally.sum * tally.mean();
        repeats += f64::from(tally.runs - 1);
        misses += (tally.mean() - prior).powi(2);
        noise += 1.0 / f64::from(tally.runs);
        count += 1.0;
    }
    let within = within / repeats;
    (repeats >= FEWEST_REPEATS).then(|| within / ((misses - within * noise) / count).max(1e-9))
}

/// All that the loads of some days show, on today's network.
pub struct Evidence<'a> {
    pub bands: BandEvidence<'a>,
    pub trips: Option<TripEvidence<'a>>,
}

impl<'a> Evidence<'a> {
    pub fn gather<S: Shelf + Sync>(
        sighter: &Sighter<'a, S>,
        settings: &'a ProfileSettings,
        dates: &[NaiveDate],
    ) -> Result<Self> {
        let hops = sighter.hops;
        let timetable = hops.map.timetable.as_ref();
        let mut evidence = Self {
            bands: BandEvidence::new(hops, settings),
            trips: timetable
                .map(|timetable| TripEvidence::new(hops, timetable, &settings.calendar)),
        };
        in_order(
            dates.len(),
            |day| Ok((dates[day], sighter.read(dates[day])?)),
            |(date, sightings)| {
                evidence.bands.add(date, &sightings);
                evidence.trips.iter_mut().for_each(|trips| trips.add(date, &sightings));
                Ok(())
            },
        )?;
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
            &Sighter { shelf: draft, networks, state, hops: &hops },
            &pipeline.profile,
            &dates,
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
    crate::lap("profiles");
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
