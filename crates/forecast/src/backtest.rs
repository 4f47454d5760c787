//! Forecasts a past day from those before it, as its eve's night would have, and keeps the score.

use chrono::{Datelike, NaiveDate};
use elbowroom_model::{Crowding, DayType, rounded};
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::digest::Digest;
use crate::fit::Fit;
use crate::forecaster::Forecaster;
use crate::outlook::{SeasonOutlook, doubt, on_weekday};
use crate::seasons::{History, Season};
use crate::spread::filling;

/// How some days' forecasts have fared. A *departure* is one run of a trip leaving one stop.
#[derive(Debug, Clone, Serialize)]
pub struct Backtest {
    pub days: usize,
    pub first_date: NaiveDate,
    pub last_date: NaiveDate,
    #[serde(flatten)]
    pub all: Accuracy,
    /// The sum of the forecasts, over that of the loads.
    pub load_total: Option<f64>,
    /// The mean distance of `seat_chance` from how often a seat was free, by tenths of it.
    pub seat_gap: f64,
    pub seat_chances: Vec<ChanceBin>,
    /// The same for `full_chance`.
    pub full_gap: f64,
    pub full_chances: Vec<ChanceBin>,
    pub by_day: Vec<DayScore>,
}

/// The errors are of the departures whose trip has a 28-day mean, and `None` without any.
#[derive(Debug, Clone, Serialize)]
pub struct Accuracy {
    pub departures: u64,
    /// The mean absolute error of `load`, in riders.
    pub error: Option<f64>,
    /// The same for the trip's mean over the 28 days before, on days of the same type.
    pub trip_mean_error: Option<f64>,
    /// The first over the second.
    pub error_ratio: Option<f64>,
    /// The share of the loads from `load_p10` to `load_p90`, both included.
    pub coverage: f64,
}

#[derive(Debug, Clone, Serialize)]
pub struct DayScore {
    pub date: NaiveDate,
    #[serde(flatten)]
    pub accuracy: Accuracy,
}

/// The departures whose chance lay in one tenth.
#[derive(Debug, Clone, Serialize)]
pub struct ChanceBin {
    pub from: f64,
    pub to: f64,
    pub departures: u64,
    /// Their mean chance.
    pub claimed: f64,
    /// The share of them on which it was so.
    pub found: f64,
}

/// The sums behind the figures.
#[derive(Debug, Clone, Default)]
pub struct Scores {
    departures: u64,
    covered: u64,
    forecast: f64,
    found: f64,
    compared: u64,
    errors: f64,
    errors_of_mean: f64,
    seats: Tenths,
    full: Tenths,
}

/// For each tenth: the departures, their chances, and those on which it was so.
#[derive(Debug, Clone, Default)]
struct Tenths([(u64, f64, u64); 10]);

/// `history` ends before the date, and `season` is the date's in it. `digest_of` knows the date, the
/// season's dates and [`Scores::days_of_mean`].
pub fn score<'a>(
    forecaster: &Forecaster,
    (history, season): (History, &Season),
    date: NaiveDate,
    digest_of: impl Fn(NaiveDate) -> &'a Digest,
) -> Scores {
    let Forecaster { network, calendar, settings, .. } = forecaster;
    let digests = Vec::from_iter(season.dates().into_iter().map(&digest_of));
    let fit = Fit::new(forecaster, season, &digests);
    let outlook = SeasonOutlook::of(&fit);
    let doubt = doubt(forecaster, history, season, date);
    let alike = Scores::days_of_mean(forecaster, history, date).into_iter().map(&digest_of);
    let means = trip_sums(forecaster, alike);
    let levels = settings.crowding_levels;
    let found = digest_of(date);
    let mut scores = Scores::default();
    for (run, (day_type, trip)) in found.own_runs().filter_map(|run| Some((run, run.trip()?))) {
        let table = &fit.tables[day_type as usize];
        let line = network.patterns[run.pattern()].line;
        let is_working = [day_type, calendar.day_type(date)] == [DayType::Weekday; 2];
        let factor = if is_working { outlook.factor(date.weekday(), line) } else { 1.0 };
        let full = filling(run.capacity() * levels.start_of(Crowding::Full));
        for (position, load) in run.positions().zip(found.hops_of(run).iter().map(|hop| hop.load()))
        {
            let hop = on_weekday(&table.forecast.hops(trip)[position], factor);
            let Some(hop) = outlook.spread(&hop, &table.details[trip.index()], doubt) else {
                continue;
            };
            scores.departures += 1;
            scores.covered += u64::from((hop.load_p10..=hop.load_p90).contains(&load));
            scores.forecast += hop.load;
            scores.found += load;
            scores.seats.count(hop.seat_chance, load < filling(run.seats(levels)));
            scores.full.count(hop.full_chance, load >= full);
            let sums = means.get(&trip.0).map(|hops| hops[position]);
            if let Some((sum, runs)) = sums.filter(|sums| sums.1 > 0.0) {
                scores.compared += 1;
                scores.errors += (hop.load - load).abs();
                scores.errors_of_mean += (sum / runs - load).abs();
            }
        }
    }
    scores
}

/// By trip, then hop: the sum of the loads, and their number.
fn trip_sums<'a>(
    forecaster: &Forecaster,
    days: impl Iterator<Item = &'a Digest>,
) -> FxHashMap<u32, Vec<(f64, f64)>> {
    let mut trips = FxHashMap::default();
    for day in days {
        for (run, (_, trip)) in day.own_runs().filter_map(|run| Some((run, run.trip()?))) {
            let hops = forecaster.hops.of(run.pattern()).len();
            let sums = trips.entry(trip.0).or_insert_with(|| vec![(0.0, 0.0); hops]);
            for (sum, hop) in sums[run.positions()].iter_mut().zip(day.hops_of(run)) {
                *sum = (sum.0 + hop.load(), sum.1 + 1.0);
            }
        }
    }
    trips
}

impl Scores {
    /// The days of the plain mean that a date's forecast is set beside.
    pub fn days_of_mean(
        forecaster: &Forecaster,
        history: History,
        date: NaiveDate,
    ) -> Vec<NaiveDate> {
        const DAYS: i64 = 28;
        let calendar = forecaster.calendar;
        let dates = history.days.iter().map(|day| day.date);
        let recent = dates.filter(|&other| (1..=DAYS).contains(&(date - other).num_days()));
        recent.filter(|&other| calendar.day_type(other) == calendar.day_type(date)).collect()
    }

    fn add(&mut self, other: &Self) {
        self.departures += other.departures;
        self.covered += other.covered;
        self.forecast += other.forecast;
        self.found += other.found;
        self.compared += other.compared;
        self.errors += other.errors;
        self.errors_of_mean += other.errors_of_mean;
        self.seats.add(&other.seats);
        self.full.add(&other.full);
    }

    fn accuracy(&self) -> Accuracy {
        Accuracy {
            departures: self.departures,
            error: ratio(self.errors, self.compared as f64),
            trip_mean_error: ratio(self.errors_of_mean, self.compared as f64),
            error_ratio: ratio(self.errors, self.errors_of_mean),
            coverage: ratio(self.covered as f64, self.departures as f64).unwrap_or(0.0),
        }
    }
}

impl Backtest {
    /// `days` are in order. `None` if no departure of theirs had a forecast.
    pub fn new(mut days: Vec<(NaiveDate, Scores)>) -> Option<Self> {
        days.retain(|(_, scores)| scores.departures > 0);
        let mut all = Scores::default();
        days.iter().for_each(|(_, scores)| all.add(scores));
        let by_day =
            days.iter().map(|(date, day)| DayScore { date: *date, accuracy: day.accuracy() });
        Some(Self {
            days: days.len(),
            first_date: days.first()?.0,
            last_date: days.last()?.0,
            all: all.accuracy(),
            load_total: ratio(all.forecast, all.found),
            seat_gap: all.seats.gap(),
            seat_chances: all.seats.bins(),
            full_gap: all.full.gap(),
            full_chances: all.full.bins(),
            by_day: by_day.collect(),
        })
    }
}

impl Tenths {
    fn count(&mut self, chance: f64, was_so: bool) {
        let tenth = &mut self.0[((chance * 10.0) as usize).min(9)];
        *tenth = (tenth.0 + 1, tenth.1 + chance, tenth.2 + u64::from(was_so));
    }

    fn add(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = (own.0 + other.0, own.1 + other.1, own.2 + other.2);
        }
    }

    fn gap(&self) -> f64 {
        let gaps = self.0.iter().map(|&(_, claimed, found)| (claimed - found as f64).abs());
        ratio(gaps.sum(), self.0.iter().map(|tenth| tenth.0 as f64).sum()).unwrap_or(0.0)
    }

    fn bins(&self) -> Vec<ChanceBin> {
        let bins = self.0.iter().zip(0..).filter_map(|(&(departures, claimed, found), tenth)| {
            Some(ChanceBin {
                from: f64::from(tenth) / 10.0,
                to: f64::from(tenth + 1) / 10.0,
                departures,
                claimed: ratio(claimed, departures as f64)?,
                found: ratio(found as f64, departures as f64)?,
            })
        });
        bins.collect()
    }
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| rounded(part / whole, 4))
}
