//! Means of occupancies, and how far to shrink them toward a prior.

use bytemuck::{Pod, Zeroable};
use elbowroom_model::{Estimate, Source, rounded};

use crate::parameters::Parameters;

/// The occupancies of some runs, as the sums that give their mean and scatter.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
pub(crate) struct Sample {
    pub runs: f64,
    pub sum: f64,
    squares: f64,
    /// Of the shares by which the runs were over capacity.
    excess: f64,
}

impl Sample {
    pub(crate) fn of(load_factor: f64) -> Self {
        let occupancy = load_factor.min(1.0);
        Self {
            runs: 1.0,
            sum: occupancy,
            squares: occupancy * occupancy,
            excess: load_factor - occupancy,
        }
    }

    pub(crate) fn add(&mut self, other: Self) {
        *self = Self {
            runs: self.runs + other.runs,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
            excess: self.excess + other.excess,
        };
    }

    pub(crate) fn mean(&self) -> Option<f64> {
        (self.runs > 0.0).then(|| self.sum / self.runs)
    }

    /// The mean, to four decimals, with a prior that counts as `weight` runs and rests on `source`.
    pub(crate) fn estimate(&self, prior: f64, weight: f64, source: Source) -> Estimate {
        let (mean, source) = match self.runs > 0.0 {
            true => ((self.sum + weight * prior) / (self.runs + weight), Source::Observed),
            false => (prior, source),
        };
        Estimate {
            occupancy: rounded(mean, 4),
            excess_thousandths: (1000.0 * self.excess / self.runs.max(1.0)).round() as u16,
            runs: self.runs as u32,
            source,
        }
    }
}

/// How many runs a prior is worth, by empirical Bayes: the scatter among a cell's runs, over the
/// scatter of the cells' true means about their priors. It stays within `bounds`.
pub(crate) fn prior_weight(
    cells: impl Iterator<Item = (Sample, f64)>,
    bounds: (f64, f64),
    parameters: &Parameters,
) -> f64 {
    let mut within = 0.0;
    let mut repeats = 0.0;
    let mut misses = 0.0;
    let mut noise = 0.0;
    let mut count = 0.0;
    for (sample, mean, prior) in
        cells.filter_map(|(sample, prior)| Some((sample, sample.mean()?, prior)))
    {
        within += sample.squares - sample.sum * mean;
        repeats += sample.runs - 1.0;
        misses += (mean - prior).powi(2);
        noise += 1.0 / sample.runs;
        count += 1.0;
    }
    if repeats < parameters.fewest_repeats {
        return parameters.unfitted_prior;
    }
    let within = within / repeats;
    (within / ((misses - within * noise) / count).max(1e-9)).clamp(bounds.0, bounds.1)
}
