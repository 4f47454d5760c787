//! Means of occupancies, and how far to shrink them toward a prior.

use bytemuck::{Pod, Zeroable};
use elbowroom_infer::parameters::Profiles;
use elbowroom_model::rounded;

/// The mean of some occupancies, and their scatter.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default, Pod, Zeroable)]
pub(crate) struct Tally {
    pub runs: f64,
    pub sum: f64,
    squares: f64,
    /// Of the shares by which the runs were over capacity.
    excess: f64,
}

impl Tally {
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

    /// See [`elbowroom_model::Estimate::excess_thousandths`].
    pub(crate) fn excess_thousandths(&self) -> u16 {
        (1000.0 * self.excess / self.runs.max(1.0)).round() as u16
    }

    /// The mean, with a prior that counts as `weight` runs, to four decimals.
    pub(crate) fn shrunk(&self, prior: f64, weight: f64) -> f64 {
        let mean = if self.runs > 0.0 {
            (self.sum + weight * prior) / (self.runs + weight)
        } else {
            prior
        };
        rounded(mean, 4)
    }
}

/// How many runs a prior is worth, by empirical Bayes: the scatter among a cell's runs, over the
/// scatter of the cells' true means about their priors. It stays within `bounds`.
pub(super) fn prior_weight(
    cells: impl Iterator<Item = (Tally, f64)>,
    bounds: (f64, f64),
    weights: &Profiles,
) -> f64 {
    let mut within = 0.0;
    let mut repeats = 0.0;
    let mut misses = 0.0;
    let mut noise = 0.0;
    let mut count = 0.0;
    for (tally, mean, prior) in
        cells.filter_map(|(tally, prior)| Some((tally, tally.mean()?, prior)))
    {
        within += tally.squares - tally.sum * mean;
        repeats += tally.runs - 1.0;
        misses += (mean - prior).powi(2);
        noise += 1.0 / tally.runs;
        count += 1.0;
    }
    if repeats < weights.fewest_repeats {
        return weights.unfitted_prior;
    }
    let within = within / repeats;
    (within / ((misses - within * noise) / count).max(1e-9)).clamp(bounds.0, bounds.1)
}
