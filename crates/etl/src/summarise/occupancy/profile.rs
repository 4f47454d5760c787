//! The occupancy of each hop in each period. Thin evidence leans on the hop at other times and on
//! its line; a hop with none is never taken for empty.

use elbowroom_infer::parameters::Profiles;
use elbowroom_input::ProfileSettings;
use elbowroom_model::{DayType, Estimate, PatternIx, Period, Profile, Source};
use rayon::prelude::*;

use super::cells::BandCell;
use super::hops::Hops;
use super::tally::{Tally, prior_weight};

pub(crate) struct BandEvidence<'a> {
    hops: &'a Hops<'a>,
    settings: &'a ProfileSettings,
    weights: &'a Profiles,
    /// By period, then hop.
    tallies: Vec<Vec<Tally>>,
}

/// What the rest of the evidence says about one hop in one period.
struct Prior {
    occupancy: f64,
    /// From 0, for no evidence, toward 1.
    support: f64,
    source: Source,
}

impl<'a> BandEvidence<'a> {
    pub(crate) fn new(
        hops: &'a Hops,
        settings: &'a ProfileSettings,
        weights: &'a Profiles,
    ) -> Self {
        Self {
            hops,
            settings,
            weights,
            tallies: settings
                .calendar
                .periods()
                .map(|_| vec![Tally::default(); hops.count()])
                .collect(),
        }
    }

    pub(crate) fn add(&mut self, day_type: DayType, cells: &[BandCell]) {
        for cell in cells {
            let period =
                self.settings.calendar.index(Period { day_type, band: cell.band as usize });
            self.tallies[period][cell.hop as usize].add(cell.tally);
        }
    }

    /// The plain mean of a hop's runs in a period, if it had any.
    pub(crate) fn mean(&self, period: Period, pattern: PatternIx, position: usize) -> Option<f64> {
        self.tallies[self.settings.calendar.index(period)][self.hops.of(pattern).start + position]
            .mean()
    }

    /// Each line's mean over all hops and periods.
    pub(crate) fn line_means(&self) -> Vec<Option<f64>> {
        let mut lines = vec![Tally::default(); self.hops.city.network.lines.len()];
        for period in self.line_tallies() {
            lines.iter_mut().zip(period).for_each(|(line, tally)| line.add(tally));
        }
        lines.iter().map(Tally::mean).collect()
    }

    /// By period, then line.
    fn line_tallies(&self) -> Vec<Vec<Tally>> {
        let network = &self.hops.city.network;
        let periods = self.tallies.iter().map(|tallies| {
            let mut lines = vec![Tally::default(); network.lines.len()];
            for pattern in network.pattern_indexes() {
                let line = &mut lines[network.patterns[pattern].line.index()];
                tallies[self.hops.of(pattern)].iter().for_each(|&hop| line.add(hop));
            }
            lines
        });
        periods.collect()
    }

    /// By period, with every pattern, whether or not it runs then.
    pub(crate) fn profiles(&self) -> Vec<Profile> {
        let network = &self.hops.city.network;
        let lines = self.line_tallies();
        let periods: Vec<Period> = self.settings.calendar.periods().collect();
        let priors: Vec<Vec<Prior>> =
            periods.par_iter().map(|&period| self.priors(period, &periods, &lines)).collect();
        let cells = self
            .tallies
            .iter()
            .flatten()
            .zip(priors.iter().flatten())
            .filter(|cell| cell.1.source == Source::NearbyBands);
        let weight = prior_weight(
            cells.map(|(tally, prior)| (*tally, prior.occupancy)),
            self.weights.band_prior,
            self.weights,
        );
        let estimate = |(tally, prior): (&Tally, &Prior)| Estimate {
            occupancy: tally.shrunk(prior.occupancy, weight * prior.support),
            excess_thousandths: tally.excess_thousandths(),
            runs: tally.runs as u32,
            source: if tally.runs > 0.0 { Source::Observed } else { prior.source },
        };
        let profiles = self.tallies.iter().zip(&priors).map(|(tallies, priors)| {
            let of_pattern = |pattern| {
                tallies[self.hops.of(pattern)]
                    .iter()
                    .zip(&priors[self.hops.of(pattern)])
                    .map(estimate)
                    .collect()
            };
            Profile { patterns: network.pattern_indexes().map(of_pattern).collect() }
        });
        profiles.collect()
    }

    fn priors(&self, period: Period, periods: &[Period], lines: &[Vec<Tally>]) -> Vec<Prior> {
        let network = &self.hops.city.network;
        let own = self.settings.calendar.index(period);
        let nearness: Vec<f64> =
            periods.iter().map(|&other| nearness(self.weights, period, other)).collect();
        let mut priors = Vec::with_capacity(self.hops.count());
        for (pattern, hops) in network
            .pattern_indexes()
            .map(|pattern| (&network.patterns[pattern], self.hops.of(pattern)))
        {
            let line_tallies = || {
                lines.iter().map(|lines| lines[pattern.line.index()]).zip(nearness.iter().copied())
            };
            let line_now = blend(line_tallies());
            let line_at_other_times = blend(
                line_tallies().enumerate().filter(|other| other.0 != own).map(|other| other.1),
            );
            priors.extend(hops.zip(&pattern.stops).map(|(hop, call)| {
                let others = (0..periods.len())
                    .filter(|&other| other != own)
                    .map(|other| (self.tallies[other][hop], nearness[other]));
                match (blend(others), line_at_other_times, line_now) {
                    (Some((nearby, weight)), line, _) => {
                        let (line, line_weight) = line.map_or((0.0, 0.0), |(line, weight)| {
                            (line, self.weights.line_mean * weight.min(1.0))
                        });
                        let occupancy =
                            (nearby * weight + line * line_weight) / (weight + line_weight);
                        Prior {
                            occupancy,
                            support: weight / (weight + self.weights.half_sure),
                            source: Source::NearbyBands,
                        }
                    }
                    // An observed hop is not pulled toward a mean that it is itself part of.
                    (None, Some((line, weight)), _) if self.tallies[own][hop].runs > 0.0 => Prior {
                        occupancy: line,
                        support: self.weights.line_prior * weight.min(1.0),
                        source: Source::Line,
                    },
                    (None, _, Some((line, _))) => {
                        Prior { occupancy: line, support: 0.0, source: Source::Line }
                    }
                    (None, _, None) => Prior {
                        occupancy: call.occupancy.unwrap_or(self.settings.assumed_occupancy),
                        support: 0.0,
                        source: Source::Assumed,
                    },
                }
            }));
        }
        priors
    }
}

/// 1 for the period itself, and falling quickly with each band between.
fn nearness(weights: &Profiles, period: Period, other: Period) -> f64 {
    let day_type = if period.day_type == other.day_type { 1.0 } else { weights.other_day_type };
    day_type / (1.0 + period.band.abs_diff(other.band).pow(weights.band_power) as f64)
}

/// The weighted mean of the tallies' means, and the weight behind it; `None` if they have no run.
fn blend(tallies: impl Iterator<Item = (Tally, f64)>) -> Option<(f64, f64)> {
    let (sum, weight) =
        tallies.filter(|(tally, _)| tally.runs > 0.0).fold((0.0, 0.0), |all, (tally, nearness)| {
            // More runs make a mean surer, but no nearer.
            let weight = nearness / (tally.runs + 1.0);
            (all.0 + weight * tally.sum, all.1 + weight * tally.runs)
        });
    (weight > 0.0).then(|| (sum / weight, weight))
}
