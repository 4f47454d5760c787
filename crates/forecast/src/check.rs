//! Predicts one day's occupancy from the days before it, in several ways.

use chrono::NaiveDate;
use elbowroom_model::{DayType, Period, Result, rounded};
use serde::Serialize;

use crate::digest::Digest;
use crate::evidence::Evidence;
use crate::forecaster::Forecaster;
use crate::hops::HopLoad;
use crate::matching::{MatchedRun, match_runs};
use crate::profile::BandEvidence;

/// Each error is the sum of |predicted - found occupancy| over the sum found, on the same hops.
#[derive(Debug, Clone, Serialize)]
pub struct ForecastCheck {
    pub date: NaiveDate,
    pub earlier_days: usize,
    pub departures: usize,
    /// The `forecasts` table. `None` with no timetable.
    pub trip_forecast: Option<f64>,
    pub band_profile: f64,
    /// The band's mean on the last day of the same type, or else on the day before.
    pub naive: f64,
    pub line_mean: f64,
}

/// `None` if there are no earlier days, or nobody rode on the date.
pub fn check(
    earlier: &Evidence,
    date: NaiveDate,
    loads_on: impl Fn(NaiveDate) -> Result<Vec<HopLoad>>,
) -> Result<Option<ForecastCheck>> {
    let forecaster = earlier.forecaster;
    let Forecaster { network, timetable, calendar, assumed_occupancy, .. } = *forecaster;
    let day_type = calendar.day_type(date);
    let alike = earlier.dates.iter().rfind(|&&other| calendar.day_type(other) == day_type);
    let Some(&last) = alike.or(earlier.dates.last()) else { return Ok(None) };
    let mut last_day = BandEvidence::new(forecaster);
    last_day.add(day_type, &Digest::new(forecaster, last, &loads_on(last)?).bands);
    let found = loads_on(date)?;
    let all: f64 = found.iter().map(|load| load.occupancy).sum();
    if all == 0.0 {
        return Ok(None);
    }

    let outlook = earlier.outlook();
    let line_means = earlier.bands.line_means();
    let period = |load: &HopLoad| Period { day_type, band: calendar.band(load.departure.0.into()) };
    let by_band = |load: &HopLoad| {
        let profile = &outlook.profiles[calendar.index(period(load))];
        profile.hops(load.pattern)[load.position as usize].occupancy
    };
    let by_line = |load: &HopLoad| {
        line_means[network.patterns[load.pattern].line.index()].unwrap_or(assumed_occupancy)
    };
    let by_last_day =
        |load: &HopLoad| last_day.mean(period(load), load).unwrap_or_else(|| by_line(load));
    let error = |misses: f64| rounded(misses / all, 4);
    let trip_forecast = timetable.map(|timetable| {
        let forecasts = DayType::ALL.map(|day_type| outlook.forecast(day_type));
        let of_run = |run: MatchedRun| match run.trips.first() {
            Some(&(day_type, trip)) => misses(run.loads, |load| {
                forecasts[day_type as usize].hops(trip)[load.position as usize].occupancy
            }),
            None => misses(run.loads, by_band),
        };
        error(match_runs(forecaster, timetable, date, &found).map(of_run).sum())
    });
    Ok(Some(ForecastCheck {
        date,
        earlier_days: earlier.dates.len(),
        departures: found.len(),
        trip_forecast,
        band_profile: error(misses(&found, by_band)),
        naive: error(misses(&found, by_last_day)),
        line_mean: error(misses(&found, by_line)),
    }))
}

fn misses(loads: &[HopLoad], predict: impl Fn(&HopLoad) -> f64) -> f64 {
    loads.iter().map(|load| (predict(load) - load.occupancy).abs()).sum()
}
