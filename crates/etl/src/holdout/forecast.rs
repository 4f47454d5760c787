//! Predicts the last day's occupancy from the days before it, in several ways.

use chrono::NaiveDate;
use elbowroom_model::{DayType, Period, Result, TripIx, rounded};
use serde::Serialize;

use super::stored::Holdout;
use crate::infer::day::parameters;
use crate::summarise::occupancy::{Evidence, HopLoad, Hops, LoadReader, window};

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

impl Holdout<'_> {
    /// `None` with fewer than two days of loads that are not stubs.
    pub fn forecast_last_day(&self) -> Result<Option<ForecastCheck>> {
        let Self { pipeline, snapshot, ref state, ref networks, ref stubs } = *self;
        let settings = &pipeline.profile;
        let mut whole_days = state.real_days().filter(|(date, _)| !stubs.contains(date));
        let Some((date, _)) = whole_days.rfind(|(_, day)| day.report.runs > 0) else {
            return Ok(None);
        };
        let calendar = &settings.calendar;
        let day_type = calendar.day_type(date);
        let mut earlier =
            date.pred_opt().map(|last| window(state, last, settings).1).unwrap_or_default();
        earlier.retain(|date| !stubs.contains(date));
        let Some(&like) =
            earlier.iter().rfind(|&&other| calendar.day_type(other) == day_type).or(earlier.last())
        else {
            return Ok(None);
        };
        let hops = Hops::new(&networks.current);
        let reader = LoadReader { stored: snapshot, networks, state, hops: &hops };
        let weights = parameters(pipeline).profiles;
        let evidence = Evidence::gather(&reader, settings, &weights, &earlier, None)?;
        let naive = Evidence::gather(&reader, settings, &weights, &[like], None)?;
        let found = reader.read(date)?;
        let profiles = evidence.bands.profiles();
        let line_means = evidence.bands.line_means();
        let all: f64 = found.iter().map(|hop| hop.occupancy).sum();
        if all == 0.0 {
            return Ok(None);
        }

        let period = |day_type, hop: &HopLoad| Period {
            day_type,
            band: calendar.band(hop.departure.into()),
        };
        let by_band = |hop: &HopLoad| {
            profiles[calendar.index(period(day_type, hop))].hops(hop.pattern)[hop.position as usize]
                .occupancy
        };
        let by_line = |hop: &HopLoad| {
            line_means[hops.city.line_of(hop.pattern).index()].unwrap_or(settings.assumed_occupancy)
        };
        let by_last = |hop: &HopLoad| {
            naive
                .bands
                .mean(period(calendar.day_type(like), hop), hop.pattern, hop.position as usize)
                .unwrap_or_else(|| by_line(hop))
        };
        let misses = |hops: &[HopLoad], predict: &dyn Fn(&HopLoad) -> f64| {
            hops.iter().map(|hop| (predict(hop) - hop.occupancy).abs()).sum::<f64>()
        };
        let trip_forecast = evidence.trips.as_ref().map(|trips| {
            let forecasts = DayType::ALL.map(|day_type| trips.forecast(day_type, &profiles));
            let by_trip = |hop: &HopLoad, trip: Option<&(DayType, TripIx)>| match trip {
                Some(&(day_type, trip)) => {
                    forecasts[day_type as usize].hops(trip)[hop.position as usize].occupancy
                }
                None => by_band(hop),
            };
            share(
                trips
                    .match_runs(date, &found)
                    .iter()
                    .map(|(run, trips)| misses(run, &|hop| by_trip(hop, trips.first())))
                    .sum(),
                all,
            )
        });
        let [band_profile, naive, line_mean] =
            [&by_band as &dyn Fn(&HopLoad) -> f64, &by_last, &by_line]
                .map(|predict| share(misses(&found, predict), all));
        Ok(Some(ForecastCheck {
            date,
            earlier_days: earlier.len(),
            departures: found.len(),
            trip_forecast,
            band_profile,
            naive,
            line_mean,
        }))
    }
}

fn share(part: f64, whole: f64) -> f64 {
    rounded(part / whole, 4)
}
