//! Each trip's past loads, added up hop by hop.

use std::ops::Range;

use elbowroom_model::{DayType, PatternIx};

use crate::digest::{HopCell, RunCell};
use crate::forecaster::Forecaster;
use crate::levels::{Day, Levels};
use crate::seasons::Likeness;

/// The runs of one trip on one hop.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    pub load: f64,
    /// Of the days' levels. A run on a day with half the coming riders is half a run's evidence.
    pub exposure: f64,
    pub runs: u32,
    weight: f32,
    /// Of the squared loads, each over its day's level.
    squares: f64,
}

/// By hop. A list is empty if it has no run.
#[derive(Clone, Default)]
pub(crate) struct TripSums {
    /// On the days in the window of its season.
    pub recent: Vec<Sums>,
    /// On any others.
    pub earlier: Vec<Sums>,
}

pub(crate) struct PatternSums {
    pub pattern: PatternIx,
    pub hops: usize,
    /// Indexes into the timetable.
    pub trips: Range<usize>,
    /// By day type, then trip of the pattern.
    pub by_trip: [Vec<TripSums>; 3],
}

/// One run in a trip's sums.
pub(crate) struct PastRun<'a> {
    pub day: usize,
    pub day_type: DayType,
    /// Among those of its pattern.
    pub trip: usize,
    pub is_recent: bool,
    pub weight: f64,
    /// That of its line on its day.
    pub level: f64,
    pub cell: &'a RunCell,
    pub hops: &'a [HopCell],
}

/// The days of a season, with how busy each was.
pub(crate) struct Evidence<'a> {
    pub forecaster: &'a Forecaster<'a>,
    pub days: &'a [Day<'a>],
    pub levels: &'a Levels,
    /// By day.
    weights: Vec<f64>,
}

impl Sums {
    /// At the coming level, if there was any run.
    pub(crate) fn mean(&self) -> Option<f64> {
        (self.runs > 0).then(|| self.load / self.exposure)
    }

    /// The runs' squared deviations from their mean, and what chance alone would make of those.
    pub(crate) fn deviations(&self) -> (f64, f64) {
        let Some(mean) = self.mean().filter(|_| self.runs > 1) else { return (0.0, 0.0) };
        let repeats = f64::from(self.weight) * (1.0 - 1.0 / f64::from(self.runs));
        ((self.squares - self.load * mean).max(0.0), mean * repeats)
    }
}

impl TripSums {
    pub(crate) fn is_seen(&self) -> bool {
        !(self.recent.is_empty() && self.earlier.is_empty())
    }

    /// The recent ones and the earlier ones.
    pub(crate) fn at(&self, hop: usize) -> [Sums; 2] {
        [&self.recent, &self.earlier].map(|hops| hops.get(hop).copied().unwrap_or_default())
    }
}

impl<'a> Evidence<'a> {
    pub(crate) fn new(forecaster: &'a Forecaster, days: &'a [Day], levels: &'a Levels) -> Self {
        let mut weights = vec![1.0; days.len()];
        let recent = weights.iter_mut().zip(days).filter(|(_, day)| day.likeness == Likeness::Same);
        for (age, (weight, _)) in recent.rev().enumerate() {
            *weight = 0.5_f64.powf(age as f64 / forecaster.parameters.trips.half_life);
        }
        Self { forecaster, days, levels, weights }
    }

    /// Those that were matched to a trip, day by day.
    pub(crate) fn runs_of(&self, pattern: PatternIx) -> impl Iterator<Item = PastRun<'a>> {
        let line = self.forecaster.network.patterns[pattern].line;
        let first_trip = self.forecaster.trips_of(pattern).start;
        self.days.iter().enumerate().flat_map(move |(day, &Day { likeness, digest, .. })| {
            digest.runs_of(pattern).iter().filter_map(move |cell| {
                let (day_type, trip) = cell.trip()?;
                Some(PastRun {
                    day,
                    day_type,
                    trip: trip.index() - first_trip,
                    is_recent: likeness == Likeness::Same,
                    weight: self.weights[day],
                    level: self.levels.found(day, line),
                    cell,
                    hops: digest.hops_of(cell),
                })
            })
        })
    }

    pub(crate) fn sums(&self, pattern: PatternIx) -> PatternSums {
        let trips = self.forecaster.trips_of(pattern);
        let hops = self.forecaster.hops.of(pattern).len();
        let mut by_trip: [_; 3] = std::array::from_fn(|_| vec![TripSums::default(); trips.len()]);
        for run in self.runs_of(pattern) {
            let trip = &mut by_trip[run.day_type as usize][run.trip];
            let sums = if run.is_recent { &mut trip.recent } else { &mut trip.earlier };
            sums.resize(hops, Sums::default());
            let per_level = run.weight / run.level;
            for (sums, hop) in sums[run.cell.positions()].iter_mut().zip(run.hops) {
                sums.load += run.weight * hop.load();
                sums.exposure += run.weight * run.level;
                sums.runs += 1;
                sums.weight += run.weight as f32;
                sums.squares += per_level * hop.load() * hop.load();
            }
        }
        PatternSums { pattern, hops, trips, by_trip }
    }
}
