//! Predicts one day's occupancy from the days before it, in several ways.

use chrono::{Datelike, NaiveDate};
use elbowroom_model::{DayType, LineIx, Period, rounded};
use serde::Serialize;

use crate::digest::{Digest, RunCell};
use crate::fit::Fit;
use crate::forecaster::Forecaster;
use crate::outlook::{SeasonOutlook, on_weekday};
use crate::profile::BandEvidence;
use crate::seasons::Season;

/// Each error is the sum of |predicted - found occupancy| over the sum found, on the same hops.
#[derive(Debug, Clone, Serialize)]
pub struct ForecastCheck {
    pub date: NaiveDate,
    pub earlier_days: usize,
    pub departures: usize,
    /// The date's forecast. `None` with no timetable.
    pub trip_forecast: Option<f64>,
    pub band_profile: f64,
    /// The band's mean on the last day of the same type, or else on the day before.
    pub naive: f64,
    pub line_mean: f64,
}

/// A run's departure from one stop.
struct Departure<'a> {
    run: &'a RunCell,
    line: LineIx,
    position: usize,
    period: Period,
    occupancy: f64,
}

/// `earlier` are the digests of the season's dates. `None` if there are none, or nobody rode on the
/// date.
pub fn check(
    forecaster: &Forecaster,
    (season, earlier): (&Season, &[&Digest]),
    (date, found): (NaiveDate, &Digest),
) -> Option<ForecastCheck> {
    let Forecaster { network, timetable, calendar, hops, .. } = forecaster;
    let day_type = calendar.day_type(date);
    let day_types = season.dates().into_iter().map(|date| calendar.day_type(date));
    let days = Vec::from_iter(day_types.zip(earlier.iter().copied()));
    let last = days.iter().rfind(|day| day.0 == day_type).or(days.last())?;
    let departures = Vec::from_iter(found.own_runs().flat_map(|run| {
        run.positions().zip(found.hops_of(run)).map(move |(position, hop)| Departure {
            run,
            line: network.patterns[run.pattern()].line,
            position,
            period: Period { day_type, band: hop.band() },
            occupancy: (hop.load() / run.capacity()).min(1.0),
        })
    }));
    let all: f64 = departures.iter().map(|it| it.occupancy).sum();
    if all == 0.0 {
        return None;
    }

    let fit = Fit::new(forecaster, season, earlier);
    let outlook = SeasonOutlook::of(&fit);
    let last_day = BandEvidence::new(forecaster, &[(day_type, last.1)], |_, _| 1.0);
    let line_means = BandEvidence::new(forecaster, &days, |_, _| 1.0).line_means();
    let by_band = |it: &Departure| {
        fit.profiles[calendar.index(it.period)].hops(it.run.pattern())[it.position].occupancy
    };
    let by_line = |it: &Departure| line_means[it.line.index()].unwrap_or_else(|| by_band(it));
    let by_last_day = |it: &Departure| {
        let hop = hops.of(it.run.pattern()).start + it.position;
        last_day.mean(it.period, hop).unwrap_or_else(|| by_line(it))
    };
    let by_trip = |it: &Departure| {
        let Some((own, trip)) = it.run.trip() else { return by_band(it) };
        let is_working = [own, day_type] == [DayType::Weekday; 2];
        let factor = if is_working { outlook.factor(date.weekday(), it.line) } else { 1.0 };
        on_weekday(&fit.tables[own as usize].forecast.hops(trip)[it.position], factor).occupancy
    };
    let error = |predict: &dyn Fn(&Departure) -> f64| {
        let misses = departures.iter().map(|it| (predict(it) - it.occupancy).abs());
        rounded(misses.sum::<f64>() / all, 4)
    };
    Some(ForecastCheck {
        date,
        earlier_days: days.len(),
        departures: departures.len(),
        trip_forecast: timetable.map(|_| error(&by_trip)),
        band_profile: error(&by_band),
        naive: error(&by_last_day),
        line_mean: error(&by_line),
    })
}
