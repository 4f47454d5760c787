//! A gravity model of one pattern: riders choose a stop by its attraction, times the popularity of
//! rides of that length. It stands in where few riders were seen.

use std::rc::Rc;

use super::density::BoardingDensity;
use crate::city::StopSequence;
use crate::parameters::Flows;

#[derive(Clone)]
pub(super) struct Gravity<'a> {
    priors: &'a Flows,
    sequence: &'a StopSequence,
    /// By boarding, then alighting position.
    length_classes: Rc<[u8]>,
    /// By position.
    pub attraction: Vec<f32>,
    /// By class of length.
    popularity: Vec<f32>,
}

/// One of the model's two sets of factors.
#[derive(Clone, Copy)]
enum Factors {
    Attraction,
    Popularity,
}

/// What a set of factors is fitted to.
struct Target<'a> {
    /// By position.
    boardings: &'a [f32],
    /// Those same riders, by factor.
    riders: &'a [f32],
    priors: &'a [f32],
    /// What each prior counts as.
    prior_riders: f32,
}

#[inline]
pub(super) fn length_class(priors: &Flows, metres: f32) -> usize {
    priors.length_classes.iter().filter(|&&end| metres > end).count()
}

impl<'a> Gravity<'a> {
    pub(super) fn new(
        priors: &'a Flows,
        sequence: &'a StopSequence,
        density: &BoardingDensity,
        popularity: &[f32],
    ) -> Self {
        let by_boardings = |&point| (1.0 + density.around(point)).powf(priors.boardings_power);
        let mut attraction: Vec<f32> = sequence.points.iter().map(by_boardings).collect();
        let mean = attraction.iter().sum::<f32>() / attraction.len() as f32;
        attraction.iter_mut().for_each(|attraction| *attraction /= mean);
        let metres = &sequence.metres;
        let classes = metres
            .iter()
            .flat_map(|from| metres.iter().map(move |to| length_class(priors, to - from) as u8));
        Self {
            priors,
            sequence,
            length_classes: classes.collect(),
            attraction,
            popularity: popularity.to_vec(),
        }
    }

    #[inline]
    pub(super) fn weight(&self, from: usize, to: usize) -> f32 {
        if self.sequence.can_alight[to] {
            self.attraction[to] * self.popularity[self.length_class(from, to)]
        } else {
            0.0
        }
    }

    /// The sum of the weights from a position.
    #[inline]
    pub(super) fn weight_ahead(&self, from: usize) -> f32 {
        (from + 1..self.sequence.stops()).map(|to| self.weight(from, to)).sum()
    }

    /// Fits the attractions so that these boardings give about these alightings, both by position.
    pub(super) fn fitted_to_margins(&self, boardings: &[f32], alightings: &[f32]) -> Self {
        let target = Target {
            boardings,
            riders: alightings,
            priors: &self.attraction,
            prior_riders: self.priors.mirror_prior,
        };
        let mut fitted = self.clone();
        for _ in 0..self.priors.rounds {
            fitted.refit(Factors::Attraction, &target);
        }
        fitted
    }

    /// Fits both sets of factors in turn: iterative proportional fitting. `flows` are by boarding,
    /// then alighting position.
    pub(super) fn fitted_to_day(&self, flows: &[f32]) -> Self {
        let [boardings, by_stop, by_length] = &self.sums(flows);
        let stops = Target {
            boardings,
            riders: by_stop,
            priors: &self.attraction,
            prior_riders: self.priors.day_prior,
        };
        let lengths = Target {
            boardings,
            riders: by_length,
            priors: &self.popularity,
            prior_riders: self.priors.length_prior,
        };
        let mut fitted = self.clone();
        for _ in 0..self.priors.rounds {
            fitted.refit(Factors::Attraction, &stops);
            fitted.refit(Factors::Popularity, &lengths);
        }
        fitted
    }

    /// In a part of the day, other stops attract, but rides are as long.
    pub(super) fn fitted_to_part(&self, flows: &[f32]) -> Self {
        let [boardings, by_stop, _] = &self.sums(flows);
        let stops = Target {
            boardings,
            riders: by_stop,
            priors: &self.attraction,
            prior_riders: self.priors.part_prior,
        };
        let mut fitted = self.clone();
        for _ in 0..self.priors.rounds {
            fitted.refit(Factors::Attraction, &stops);
        }
        fitted
    }

    /// Some flows' riders by boarding position, by alighting position, and by class of length.
    fn sums(&self, flows: &[f32]) -> [Vec<f32>; 3] {
        let stops = self.sequence.stops();
        let [mut boardings, mut by_stop, mut by_length] =
            [stops, stops, self.popularity.len()].map(|sums| vec![0.0; sums]);
        for (from, row) in flows.chunks(stops).enumerate() {
            for (to, riders) in row.iter().enumerate().skip(from + 1) {
                boardings[from] += riders;
                by_stop[to] += riders;
                by_length[self.length_class(from, to)] += riders;
            }
        }
        [boardings, by_stop, by_length]
    }

    /// Scales each factor by the riders seen over those expected.
    fn refit(&mut self, which: Factors, target: &Target) {
        let mut expected = vec![0.0; target.priors.len()];
        for (from, &boardings) in
            target.boardings.iter().enumerate().filter(|(_, riders)| **riders > 0.0)
        {
            let scale = boardings / self.weight_ahead(from).max(1e-20);
            for to in from + 1..self.sequence.stops() {
                let factor = match which {
                    Factors::Attraction => to,
                    Factors::Popularity => self.length_class(from, to),
                };
                expected[factor] += scale * self.weight(from, to);
            }
        }
        let factors = match which {
            Factors::Attraction => &mut self.attraction,
            Factors::Popularity => &mut self.popularity,
        };
        for (index, factor) in factors.iter_mut().enumerate() {
            *factor = (target.riders[index] + target.prior_riders)
                / (expected[index] / *factor + target.prior_riders / target.priors[index]);
        }
    }

    #[inline]
    fn length_class(&self, from: usize, to: usize) -> usize {
        self.length_classes[from * self.sequence.stops() + to].into()
    }
}
