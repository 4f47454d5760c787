//! The level and the weekly pattern of one series of days: a city's, or a line's against its city.
//!
//! The level is a Kalman filter's, with one change. A day that is far from the level hardly moves
//! it, as it may be a storm or a match. If the next working day agrees, the level jumps.

use chrono::{Datelike, NaiveDate};
use elbowroom_model::DayType;

use crate::parameters::Levels;

/// A median of a few values has about this many times the variance of their mean.
const MEDIAN_VARIANCE: f64 = 1.5;

/// One day of a series.
#[derive(Clone, Copy)]
pub(crate) struct Point {
    pub date: NaiveDate,
    pub day_type: DayType,
    /// `None` if no trip of the day was seen on another day too.
    pub measure: Option<Measure>,
}

#[derive(Clone, Copy)]
pub(crate) struct Measure {
    /// The day's riders, over those that the same trips usually have. It is above 0.
    pub ratio: f64,
    /// Of the ratio, as a share of its square, by chance alone.
    pub variance: f64,
}

/// What a series shows. All of it is on the scale of the ratios.
pub(crate) struct Course {
    /// By day type: the ratio to expect next.
    pub coming: [f64; 3],
    /// From Monday: the factor of a working day that falls on it.
    pub weekdays: [f64; 7],
    /// By point: its ratio, or that of the days around it if it has none.
    pub ratios: Vec<f64>,
    /// By point: the ratio that the level on its eve led to expect.
    pub expected: Vec<f64>,
}

/// `points` are in order of date. `drift` is the level's lasting change over one day.
pub(crate) fn follow(points: &[Point], drift: f64, limits: &Levels) -> Course {
    let measured = || points.iter().filter_map(|point| Some((point, point.measure?)));
    let has_working_days = measured().any(|(point, _)| point.day_type == DayType::Weekday);
    let is_working = |point: &Point| point.day_type == DayType::Weekday || !has_working_days;
    let variance = |point: &Point, measure: Measure| {
        let own = if is_working(point) { limits.working_day } else { limits.day_off };
        own * own + measure.variance
    };
    let working = measured().filter(|(point, _)| is_working(point));
    let working = Vec::from_iter(working.map(|(point, measure)| (point.date, measure.ratio)));
    let around = |date: NaiveDate| {
        let next = working.partition_point(|day| day.0 < date);
        let last_start = working.len().saturating_sub(limits.days_around);
        let days = &working[next.saturating_sub(limits.days_around / 2).min(last_start)..];
        median(days.iter().take(limits.days_around).map(|day| day.1).collect()).unwrap_or(1.0)
    };
    let deviations = |is_wanted: &dyn Fn(&Point) -> bool| {
        let wanted = measured().filter(|(point, _)| is_wanted(point));
        Vec::from_iter(wanted.map(|(point, measure)| {
            ((measure.ratio / around(point.date)).ln(), variance(point, measure))
        }))
    };

    // Each day type's ratios are against its own usual loads, so they need a common scale.
    let scales = DayType::ALL.map(|day_type| {
        let days = deviations(&|point| point.day_type == day_type && !is_working(point));
        factor(&days[days.len().saturating_sub(limits.weekends)..], false)
    });
    let weekdays: [f64; 7] = std::array::from_fn(|weekday| {
        let days = deviations(&|point| weekday_of(point) == Some(weekday));
        // One day alone cannot tell its day of the week from a day that was odd.
        if days.len() < 2 { 1.0 } else { factor(&days, true) }
    });
    let pattern = |point: &Point| {
        weekday_of(point).map_or(scales[point.day_type as usize], |weekday| weekdays[weekday])
    };

    let start = median(working.iter().take(3).map(|day| day.1).collect()).unwrap_or(1.0);
    let mut filter = Filter { level: start, variance: limits.day_off.powi(2), odd: 0.0 };
    let mut expected = Vec::with_capacity(points.len());
    let mut before = points.first().map(|point| point.date).unwrap_or_default();
    for point in points {
        filter.variance += drift * drift * (point.date - before).num_days() as f64;
        before = point.date;
        expected.push(filter.level * pattern(point));
        if let Some(measure) = point.measure {
            let ratio = measure.ratio / pattern(point);
            filter.add(ratio, variance(point, measure), is_working(point), limits.odd);
        }
    }
    let ratios = points.iter().map(|point| {
        point.measure.map_or_else(|| around(point.date) * pattern(point), |measure| measure.ratio)
    });
    let coming = scales.map(|scale| scale * filter.level);
    Course { coming, weekdays, ratios: ratios.collect(), expected }
}

/// From 0 for Monday, if it is a working day.
fn weekday_of(point: &Point) -> Option<usize> {
    let weekday = point.date.weekday().num_days_from_monday() as usize;
    (point.day_type == DayType::Weekday).then_some(weekday)
}

/// The factor that some days have in common, from the logarithm and the variance of each. It is 1
/// where chance would explain it. `is_doubted` adds one more day that shows none.
fn factor(days: &[(f64, f64)], is_doubted: bool) -> f64 {
    let logs = days.iter().map(|day| day.0).chain(is_doubted.then_some(0.0));
    let Some(middle) = median(logs.collect()).filter(|&middle| middle != 0.0) else { return 1.0 };
    let variance = MEDIAN_VARIANCE / days.iter().map(|day| 1.0 / day.1).sum::<f64>();
    (middle * (1.0 - variance / (middle * middle)).max(0.0)).exp()
}

pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    let last = values.len().checked_sub(1)?;
    Some(f64::midpoint(values[last / 2], values[values.len() / 2]))
}

/// Variances and surprises are shares of the level.
struct Filter {
    level: f64,
    variance: f64,
    /// The surprise of an odd day that still waits for another to agree, or 0.
    odd: f64,
}

impl Filter {
    fn add(&mut self, ratio: f64, variance: f64, is_working: bool, odd_from: f64) {
        let mut surprise = ratio / self.level - 1.0;
        let usual = (self.variance + variance).sqrt();
        let is_odd = surprise.abs() > odd_from * usual;
        if is_odd && is_working && surprise * self.odd > 0.0 {
            self.variance += surprise.abs().min(self.odd.abs()).powi(2);
            self.odd = 0.0;
        } else {
            if is_working || self.odd == 0.0 {
                self.odd = if is_odd { surprise } else { 0.0 };
            }
            if is_odd {
                surprise = usual.copysign(surprise);
            }
        }
        let gain = self.variance / (self.variance + variance);
        self.level *= 1.0 + gain * surprise;
        self.variance *= 1.0 - gain;
    }
}
