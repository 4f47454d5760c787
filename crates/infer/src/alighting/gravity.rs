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

impl<'a> Gravity<'a> {
    pub(super) fn new(
        priors: &'a Flows,
        sequence: &'a StopSequence,
        density: &BoardingDensity,
    ) -> Self {
        let by_boardings = |&point| (1.0 + density.around(point)).powf(priors.boardings_power);
        let mut attraction: Vec<f32> = sequence.points.iter().map(by_boardings).collect();
        let mean = attraction.iter().sum::<f32>() / attraction.len() as f32;
        attraction.iter_mut().for_each(|attraction| *attraction /= mean);
        let class =
            |metres| priors.length_classes.iter().filter(|&&end| metres > end).count() as u8;
        let metres = &sequence.metres;
        let classes = metres.iter().flat_map(|from| metres.iter().map(move |to| class(to - from)));
        let popularity = priors.popularity.to_vec();
        Self { priors, sequence, length_classes: classes.collect(), attraction, popularity }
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

    /// Fits both sets of factors in turn: iterative proportional fitting. `flows` are by boarding,
    /// then alighting position.
    pub(super) fn fitted_to_day(&self, flows: &[f32]) -> Self {
        let mut fitted = self.clone();
        for _ in 0..self.priors.rounds {
            fitted.refit(Factors::Attraction, flows, &self.attraction, self.priors.day_prior);
            fitted.refit(Factors::Popularity, flows, &self.popularity, self.priors.length_prior);
        }
        fitted
    }

    /// In a part of the day, other stops attract, but rides are as long.
    pub(super) fn fitted_to_part(&self, flows: &[f32]) -> Self {
        let mut fitted = self.clone();
        for _ in 0..self.priors.rounds {
            fitted.refit(Factors::Attraction, flows, &self.attraction, self.priors.part_prior);
        }
        fitted
    }

    /// Scales each factor by the riders seen over those expected. Its prior counts as some riders.
    fn refit(&mut self, which: Factors, flows: &[f32], priors: &[f32], prior_riders: f32) {
        let stops = self.sequence.stops();
        let mut seen = vec![0.0; priors.len()];
        let mut expected = vec![0.0; priors.len()];
        for (from, row) in flows.chunks(stops).enumerate() {
            let scale = row.iter().sum::<f32>() / self.weight_ahead(from).max(1e-20);
            if scale <= 0.0 {
                continue;
            }
            for (to, riders) in row.iter().enumerate().skip(from + 1) {
                let factor = match which {
                    Factors::Attraction => to,
                    Factors::Popularity => self.length_class(from, to),
                };
                seen[factor] += riders;
                expected[factor] += scale * self.weight(from, to);
            }
        }
        let factors = match which {
            Factors::Attraction => &mut self.attraction,
            Factors::Popularity => &mut self.popularity,
        };
        for (index, factor) in factors.iter_mut().enumerate() {
            *factor = (seen[index] + prior_riders)
                / (expected[index] / *factor + prior_riders / priors[index]);
        }
    }

    #[inline]
    fn length_class(&self, from: usize, to: usize) -> usize {
        self.length_classes[from * self.sequence.stops() + to].into()
    }
}
