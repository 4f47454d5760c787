//! The load of each scheduled trip at the coming level: its own recent runs, shrunk toward its prior.
//!
//! Each recent run is also forecast from the trip's other runs, at the level that was expected on the
//! eve of its day. Those misses show how much the trip scatters, and give the spread.

use elbowroom_model::{DayType, Estimate, LineIx, PatternIx, Period, Profile, Source, rounded};

use crate::fleet::{Fleet, fleets};
use crate::forecaster::Forecaster;
use crate::priors::{Prior, Similar, Variances, similar};
use crate::spread::{Miss, TripDetail, width};
use crate::sums::{Evidence, PastRun, PatternSums, TripSums};

/// The forecast of one trip on one day type.
pub(crate) struct TripForecast {
    pub day_type: DayType,
    /// An index into the timetable.
    pub trip: usize,
    pub hops: Vec<Estimate>,
    pub detail: TripDetail,
}

/// A trip on one day type, with all that is known of it.
struct KnownTrip<'a> {
    sums: &'a TripSums,
    similar: &'a Similar,
    priors: Vec<Prior>,
    fullest_hop: usize,
    /// Of its runs' errors on its fullest hop: their number, and the sum of their squares.
    errors: (f64, f64),
    /// The mean square of the same over its line.
    line_variance: f64,
}

/// By day type, then trip of the pattern.
type KnownTrips<'a> = [Vec<KnownTrip<'a>>; 3];

/// `patterns` are those of the line. `profiles` are by period, with every pattern. One run in
/// `stride` gives its misses.
pub(crate) fn forecast_line(
    evidence: &Evidence,
    (line, patterns): (LineIx, &[PatternIx]),
    profiles: &[Profile],
    stride: usize,
) -> (Vec<TripForecast>, Vec<Miss>) {
    let forecaster = evidence.forecaster;
    let sums = Vec::from_iter(patterns.iter().map(|&pattern| evidence.sums(pattern)));
    let similar = Vec::from_iter(sums.iter().map(|sums| similar(forecaster, sums)));
    let all = sums
        .iter()
        .zip(&similar)
        .flat_map(|(sums, similar)| sums.by_trip.iter().flatten().zip(similar.iter().flatten()));
    let variances = Variances::new(&forecaster.parameters.trips, &Vec::from_iter(all));
    let mut known =
        Vec::from_iter(sums.iter().zip(&similar).map(|(sums, similar)| -> KnownTrips {
            std::array::from_fn(|day_type| {
                let trips = sums.by_trip[day_type].iter().zip(&similar[day_type]);
                trips.map(|(sums, similar)| KnownTrip::new(&variances, sums, similar)).collect()
            })
        }));
    let recent_runs = |pattern| evidence.runs_of(pattern).filter(|run| run.is_recent);
    find_scatter(evidence, line, patterns.iter().map(|&it| recent_runs(it)), &mut known);

    let mut forecasts = Vec::new();
    let mut misses = Vec::new();
    for (sums, known) in sums.iter().zip(&known) {
        let fleets = fleets(forecaster, evidence.days, sums.pattern, patterns);
        for day_type in DayType::ALL {
            let trips = known[day_type as usize].iter().zip(&fleets[day_type as usize]);
            forecasts.extend(sums.trips.clone().zip(trips).filter_map(|(index, (trip, fleet))| {
                trip.forecast(forecaster, profiles, sums, (day_type, index), fleet)
            }));
        }
        let sample = recent_runs(sums.pattern).filter(|run| {
            run.cell.is_own() && (sums.trips.start + run.trip + run.day).is_multiple_of(stride)
        });
        for run in sample {
            let trip = &known[run.day_type as usize][run.trip];
            trip.add_misses(forecaster, &run, evidence.levels.expected(run.day, line), &mut misses);
        }
    }
    (forecasts, misses)
}

/// A trip's scatter leans on its line's, and that on what is usual anywhere. `runs` are by pattern.
fn find_scatter<'a>(
    evidence: &Evidence,
    line: LineIx,
    runs: impl Iterator<Item = impl Iterator<Item = PastRun<'a>>>,
    known: &mut [KnownTrips],
) {
    let forecaster = evidence.forecaster;
    let (mut count, mut squares) = (0.0, 0.0);
    for (runs, known) in runs.zip(known.iter_mut()) {
        for run in runs {
            let trip = &mut known[run.day_type as usize][run.trip];
            if let Some(error) =
                trip.error(forecaster, &run, evidence.levels.expected(run.day, line))
            {
                trip.errors = (trip.errors.0 + 1.0, trip.errors.1 + error * error);
                (count, squares) = (count + 1.0, squares + error * error);
            }
        }
    }
    let half_known = forecaster.parameters.spread.own_scatter;
    let of_line = (squares + half_known) / (count + half_known);
    known.iter_mut().flatten().flatten().for_each(|trip| trip.line_variance = of_line);
}

impl<'a> KnownTrip<'a> {
    fn new(variances: &Variances, sums: &'a TripSums, similar: &'a Similar) -> Self {
        let means = sums.recent.iter().map(|hop| hop.mean().unwrap_or(0.0)).enumerate();
        let fullest = means.max_by(|one, other| one.1.total_cmp(&other.1));
        Self {
            sums,
            similar,
            priors: variances.priors(sums, similar),
            fullest_hop: fullest.map_or(0, |hop| hop.0),
            errors: (0.0, 0.0),
            line_variance: 1.0,
        }
    }

    /// `without` is the error of a run that is to be left out of it.
    fn scatter(&self, forecaster: &Forecaster, without: Option<f64>) -> f64 {
        let limits = &forecaster.parameters.spread;
        let (count, squares) = self.errors;
        let (count, squares) =
            without.map_or((count, squares), |error| (count - 1.0, squares - error * error));
        let own = (squares / count.max(1.0) / self.line_variance).max(limits.steadiest);
        (self.line_variance * own.powf(count / (count + limits.own_scatter))).sqrt()
    }

    /// The forecast of a hop of a recent run from the trip's other runs, with their number. `None`
    /// if it has no other.
    fn without(&self, run: &PastRun, hop: usize, found: f64) -> Option<(f64, u32)> {
        let [recent, earlier] = self.sums.at(hop);
        let prior = self.priors[hop];
        if recent.runs == 1 {
            return (earlier.runs > 0).then_some((prior.load, earlier.runs));
        }
        let (load, exposure) = (run.weight * found, run.weight * run.level);
        Some((prior.with(recent.load - load, recent.exposure - exposure), recent.runs - 1))
    }

    /// Of a run on the fullest hop, if it was seen there. `level` is what was expected of its day.
    fn error(&self, forecaster: &Forecaster, run: &PastRun, level: f64) -> Option<f64> {
        let found = run.hops.get(self.fullest_hop.checked_sub(run.cell.positions().start)?)?.load();
        let (load, runs) = self.without(run, self.fullest_hop, found)?;
        let deviations = &forecaster.parameters.spread.deviations;
        let width = width(deviations, level * load, Source::Observed, runs, 1.0);
        Some((found.sqrt() - (level * load).sqrt()) / width)
    }

    fn add_misses(&self, forecaster: &Forecaster, run: &PastRun, level: f64, to: &mut Vec<Miss>) {
        let deviations = &forecaster.parameters.spread.deviations;
        let scatter = self.scatter(forecaster, self.error(forecaster, run, level));
        let weight = 1.0 / (run.hops.len() as f64).sqrt();
        for (hop, found) in run.cell.positions().zip(run.hops.iter().map(|hop| hop.load())) {
            let miss = |source: Source, load: f64, runs: u32, weight: f64| {
                let expected = level * load;
                let width = width(deviations, expected, source, runs, scatter);
                Miss { source, expected, found, width, weight }
            };
            let own = self.without(run, hop, found);
            to.extend(own.map(|(load, runs)| miss(Source::Observed, load, runs, weight)));
            // Similar trips miss this one in the same way each day.
            let weight = weight / f64::from(self.sums.recent[hop].runs);
            to.extend(self.similar[hop].map(|load| miss(Source::Band, load, 0, weight)));
        }
    }

    /// `None` if the trip is not meant for the day type.
    fn forecast(
        &self,
        forecaster: &Forecaster,
        profiles: &[Profile],
        pattern: &PatternSums,
        (day_type, index): (DayType, usize),
        &Fleet { capacity, rooms }: &Fleet,
    ) -> Option<TripForecast> {
        let calendar = forecaster.calendar;
        let trip = &forecaster.trips()[index];
        let estimate = |(hop, prior): (usize, &Prior)| {
            let [recent, earlier] = self.sums.at(hop);
            let runs = if recent.runs > 0 { recent.runs } else { earlier.runs };
            if runs > 0 {
                let load = prior.with(recent.load, recent.exposure);
                return Estimate::of(load / capacity, runs, Source::Observed);
            }
            let band = calendar.band(forecaster.due(trip, hop).into());
            let band =
                profiles[calendar.index(Period { day_type, band })].hops(pattern.pattern)[hop];
            let source = band.source.max(Source::Band);
            match self.similar[hop] {
                Some(load) => Estimate::of(load / capacity, 0, source.min(Source::NearbyBands)),
                None => Estimate::of(band.load_factor(), 0, source),
            }
        };
        forecaster.is_meant_for(trip, day_type).then(|| TripForecast {
            day_type,
            trip: index,
            hops: self.priors.iter().enumerate().map(estimate).collect(),
            detail: TripDetail {
                capacity,
                scatter: rounded(self.scatter(forecaster, None), 3),
                rooms,
            },
        })
    }
}
