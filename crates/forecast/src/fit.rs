//! The profiles and the forecasts of one season, from the digests of its days.

use elbowroom_model::{DayType, Estimate, Forecast, LineIx, Profile, rounded};
use rayon::prelude::*;

use crate::digest::Digest;
use crate::forecaster::Forecaster;
use crate::levels::{Day, Levels};
use crate::profile::BandEvidence;
use crate::seasons::{Likeness, Season};
use crate::spread::{Spread, TripDetail};
use crate::sums::Evidence;
use crate::trips::forecast_line;

/// The trips of one day type in one season, on a usual day at the coming level.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct TripTable {
    pub forecast: Forecast,
    /// By trip.
    pub details: Vec<TripDetail>,
}

pub(crate) struct Fit {
    /// By period, with every pattern, whether or not it runs then.
    pub profiles: Vec<Profile>,
    /// By day type.
    pub tables: [TripTable; 3],
    /// By line, then day of the week from Monday: the factor of a working day.
    pub weekdays: Vec<[f64; 7]>,
    /// `None` if the season has no loads at all.
    pub spread: Option<Spread>,
}

impl Fit {
    /// `digests` are those of the season's dates.
    pub(crate) fn new(forecaster: &Forecaster, season: &Season, digests: &[&Digest]) -> Self {
        let Forecaster { network, calendar, parameters, .. } = forecaster;
        let days = season.days.iter().zip(digests).map(|(&(date, likeness), &digest)| Day {
            date,
            day_type: calendar.day_type(date),
            likeness,
            digest,
        });
        let days = Vec::from_iter(days);
        let levels = Levels::new(forecaster, &days);
        let profiles = profiles(forecaster, &days, &levels);

        let mut patterns = vec![Vec::new(); network.lines.len()];
        for pattern in network.pattern_indexes().filter(|&it| !forecaster.trips_of(it).is_empty()) {
            patterns[network.patterns[pattern].line.index()].push(pattern);
        }
        let recent = || days.iter().filter(|day| day.likeness == Likeness::Same);
        let departures: usize = recent().map(|day| day.digest.hops.len()).sum();
        let stride = departures.div_ceil(parameters.spread.errors).max(1);
        let evidence = Evidence::new(forecaster, &days, &levels);
        let lines = patterns.par_iter().enumerate().map(|(line, patterns)| {
            forecast_line(&evidence, (LineIx::new(line), patterns), &profiles, stride)
        });
        let (forecasts, misses): (Vec<_>, Vec<_>) = lines.unzip();

        let trips = forecaster.trips().len();
        let mut tables: [_; 3] = std::array::from_fn(|_| TripTable {
            forecast: Forecast { trips: vec![Vec::<Estimate>::new(); trips] },
            details: vec![TripDetail::default(); trips],
        });
        for trip in forecasts.into_iter().flatten() {
            let table = &mut tables[trip.day_type as usize];
            table.forecast.trips[trip.trip] = trip.hops;
            table.details[trip.trip] = trip.detail;
        }
        let has_loads = digests.iter().any(|digest| !digest.runs.is_empty());
        let spread = || Spread::new(&parameters.spread, &misses.concat(), recent().count());
        let weekdays = levels.weekdays.iter().map(|line| line.map(|factor| rounded(factor, 3)));
        Self { profiles, tables, weekdays: weekdays.collect(), spread: has_loads.then(spread) }
    }
}

/// From the days in the window, each scaled to the coming level. A day type that has none there
/// takes any.
fn profiles(forecaster: &Forecaster, days: &[Day], levels: &Levels) -> Vec<Profile> {
    let is_in_window = |day: &Day| matches!(day.likeness, Likeness::Same | Likeness::Superseded);
    let has_own = DayType::ALL
        .map(|day_type| days.iter().any(|day| day.day_type == day_type && is_in_window(day)));
    let mut used = Vec::from_iter(0..days.len());
    used.retain(|&day| is_in_window(&days[day]) || !has_own[days[day].day_type as usize]);
    let digests = Vec::from_iter(used.iter().map(|&day| (days[day].day_type, days[day].digest)));
    BandEvidence::new(forecaster, &digests, |day, line| 1.0 / levels.found(used[day], line))
        .profiles()
}
