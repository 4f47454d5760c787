//! How busy each past day was on each line, and how busy the coming ones will be.
//!
//! A day's riders are set beside those that the very same trips usually have. So a day on which
//! fewer trips ran, or fewer were counted, is not taken for a quiet one.

use chrono::NaiveDate;
use elbowroom_model::{DayType, LineIx};

use crate::digest::{Digest, RunCell};
use crate::forecaster::Forecaster;
use crate::parameters;
use crate::seasons::Likeness;
use crate::series::{Course, Measure, Point, follow};

/// A past day, as evidence for one season.
pub(crate) struct Day<'a> {
    pub date: NaiveDate,
    pub day_type: DayType,
    pub likeness: Likeness,
    pub digest: &'a Digest,
}

/// Each figure is a factor on the level that is to come, for the same line and day type.
pub(crate) struct Levels {
    /// By line, then day: how busy it was.
    found: Vec<Vec<f64>>,
    /// By line, then day: how busy the days before it led to expect it.
    expected: Vec<Vec<f64>>,
    /// By line, then day of the week from Monday, for working days.
    pub weekdays: Vec<[f64; 7]>,
}

/// A run that tells of the level.
struct Witness {
    /// Numbers the runs that are alike: a trip's on one day type, or else a pattern's in a period.
    kind: u32,
    line: u32,
    load: f32,
}

/// The mean loads of some runs, added up.
#[derive(Clone, Copy, Default)]
struct Riders {
    found: f64,
    usual: f64,
}

impl Levels {
    pub(crate) fn new(forecaster: &Forecaster, days: &[Day]) -> Self {
        let limits = &forecaster.parameters.levels;
        let (riders, noise) = against_usual(forecaster, days);
        let city = Vec::from_iter(riders.iter().map(|lines| of_city(lines, noise, limits)));
        let alike =
            Vec::from_iter((0..days.len()).filter(|&at| days[at].likeness != Likeness::Unlike));
        let course = |drift: f64, measure: &dyn Fn(usize) -> Option<Measure>| -> Course {
            let points = alike.iter().map(|&at| Point {
                date: days[at].date,
                day_type: days[at].day_type,
                measure: measure(at),
            });
            follow(&Vec::from_iter(points), drift, limits)
        };
        let of_city = course(limits.city_drift, &|day| city[day]);
        let mut levels = Self { found: Vec::new(), expected: Vec::new(), weekdays: Vec::new() };
        for line in (0..forecaster.network.lines.len()).map(LineIx::new) {
            let against_city = |day: usize| riders[day][line.index()].over(city[day]?.ratio, noise);
            let own = course(limits.line_drift, &against_city);
            let on_coming = |day: usize, ratio: f64| {
                let day_type = days[day].day_type as usize;
                let factor = ratio / (of_city.coming[day_type] * own.coming[day_type]);
                factor.clamp(1.0 / limits.greatest_factor, limits.greatest_factor)
            };
            let mut found = Vec::from_iter((0..days.len()).map(|day| {
                let both = against_city(day).zip(city[day]);
                both.map_or(1.0, |(line, city)| on_coming(day, line.ratio * city.ratio))
            }));
            let mut expected = vec![1.0; days.len()];
            for (point, &day) in alike.iter().enumerate() {
                found[day] = on_coming(day, of_city.ratios[point] * own.ratios[point]);
                expected[day] = on_coming(day, of_city.expected[point] * own.expected[point]);
            }
            levels.found.push(found);
            levels.expected.push(expected);
            levels.weekdays.push(std::array::from_fn(|at| of_city.weekdays[at] * own.weekdays[at]));
        }
        levels
    }

    pub(crate) fn found(&self, day: usize, line: LineIx) -> f64 {
        self.found[line.index()][day]
    }

    pub(crate) fn expected(&self, day: usize, line: LineIx) -> f64 {
        self.expected[line.index()][day]
    }
}

impl Riders {
    /// Their ratio, over another. One more rider on each side keeps an empty day's above 0.
    fn over(self, other: f64, noise: f64) -> Option<Measure> {
        let usual = self.usual * other;
        let ratio = (self.found + 1.0) / (usual + 1.0);
        (usual > 0.0).then(|| Measure { ratio, variance: noise / usual })
    }
}

/// By day, then line. With them, the variance of a run's load for each rider expected.
///
/// What is usual for a trip depends on the levels of the days on which it was seen, and those on
/// what is usual, so the two are fitted in turns.
fn against_usual(forecaster: &Forecaster, days: &[Day]) -> (Vec<Vec<Riders>>, f64) {
    let (witnesses, kinds) = witnesses(forecaster, days);
    let lines = forecaster.network.lines.len();
    let mut factors = vec![vec![1.0; lines]; days.len()];
    let mut riders = vec![vec![Riders::default(); lines]; days.len()];
    let mut usual = vec![0.0; kinds];
    for _ in 0..forecaster.parameters.levels.rounds {
        let mut sums = vec![(0.0, 0.0); kinds];
        for (runs, factors) in witnesses.iter().zip(&factors) {
            for run in runs {
                let (load, exposure) = &mut sums[run.kind as usize];
                *load += f64::from(run.load);
                *exposure += factors[run.line as usize];
            }
        }
        usual = Vec::from_iter(sums.iter().map(|&(load, exposure)| load / exposure));
        for ((runs, riders), factors) in witnesses.iter().zip(&mut riders).zip(&mut factors) {
            riders.fill(Riders::default());
            for run in runs {
                riders[run.line as usize].found += f64::from(run.load);
                riders[run.line as usize].usual += usual[run.kind as usize];
            }
            let ratios = riders.iter().map(|line| (line.found + 1.0) / (line.usual + 1.0));
            *factors = ratios.collect();
        }
    }

    let (mut squares, mut expected, mut runs) = (0.0, 0.0, 0.0);
    for (witnesses, factors) in witnesses.iter().zip(&factors) {
        for run in witnesses {
            let load = usual[run.kind as usize] * factors[run.line as usize];
            squares += (f64::from(run.load) - load).powi(2);
            expected += load;
            runs += 1.0;
        }
    }
    let fitted = usual.iter().filter(|load| load.is_finite()).count()
        + riders.iter().flatten().filter(|line| line.usual > 0.0).count();
    let repeats = (runs - fitted as f64).max(0.0);
    let shown = if expected > 0.0 { runs * squares / expected } else { 0.0 };
    let half_known = forecaster.parameters.trips.half_known;
    (riders, (shown + half_known) / (repeats + half_known))
}

/// By day, with the number of kinds. A kind that was seen on one day alone tells nothing.
fn witnesses(forecaster: &Forecaster, days: &[Day]) -> (Vec<Vec<Witness>>, usize) {
    let Forecaster { network, calendar, parameters, .. } = forecaster;
    let (trips, bands) = (forecaster.trips().len(), calendar.bands.len());
    let kinds = DayType::ALL.len() * (trips + network.patterns.len() * bands);
    let witness = |day: &Day, run: &RunCell| {
        let pattern = &network.patterns[run.pattern()];
        let (day_type, alike) = match run.trip() {
            Some((day_type, trip)) => (day_type, trip.index()),
            None => {
                let band = day.digest.hops_of(run)[0].band();
                (day.day_type, trips + run.pattern().index() * bands + band)
            }
        };
        let kind = (alike * DayType::ALL.len() + day_type as usize) as u32;
        let share = run.positions().len() as f64 / pattern.hops() as f64;
        let witness = Witness { kind, line: pattern.line.0, load: run.mean_load() as f32 };
        (share >= parameters.levels.whole_run).then_some(witness)
    };
    let of_day =
        |day: &Day| Vec::from_iter(day.digest.own_runs().filter_map(|run| witness(day, run)));
    let mut all = Vec::from_iter(days.iter().map(of_day));
    let mut first_days = vec![None; kinds];
    let mut is_repeated = vec![false; kinds];
    for (day, runs) in all.iter().enumerate() {
        for kind in runs.iter().map(|run| run.kind as usize) {
            is_repeated[kind] |= *first_days[kind].get_or_insert(day) != day;
        }
    }
    all.iter_mut().for_each(|runs| runs.retain(|run| is_repeated[run.kind as usize]));
    (all, kinds)
}

/// A line that goes its own way, as when its road is closed, is left out of the city's figure.
fn of_city(lines: &[Riders], noise: f64, limits: &parameters::Levels) -> Option<Measure> {
    let measured = lines.iter().filter_map(|line| Some((line, line.over(1.0, noise)?)));
    let mut lines = Vec::from_iter(measured);
    lines.sort_by(|one, other| one.1.ratio.total_cmp(&other.1.ratio));
    let mut rest = lines.iter().map(|(line, _)| line.usual).sum::<f64>() / 2.0;
    let (_, middle) = *lines.iter().find(|(line, _)| {
        rest -= line.usual;
        rest <= 0.0
    })?;
    let mut city = Riders::default();
    for (line, Measure { ratio, variance }) in &lines {
        let deviation = (limits.working_day.powi(2) + variance / middle.ratio).sqrt();
        if (ratio / middle.ratio - 1.0).abs() <= limits.odd * deviation {
            city.found += line.found;
            city.usual += line.usual;
        }
    }
    city.over(1.0, noise)
}
