//! How far each kind of clue is believed, by the walk that it asks for.

use crate::parameters::{Parameters, Trust};
use crate::records::{Clue, ClueKind, Method};

pub(super) const KINDS: usize = ClueKind::ALL.len();
/// The class of the walks that are longer than all others, or impossible.
pub(super) const FAR: usize = 11;

/// The chance that a clue is true, by its class of walk.
pub(super) type ByWalk = [f32; FAR + 1];

pub(crate) struct ClueModel<'a> {
    parameters: &'a Parameters,
    /// By kind.
    pub(super) trust: [ByWalk; KINDS],
    /// Scales how widely riders spread over the stops near a place.
    pub(super) spread: f32,
    /// Of a stop at each class of distance, in the city as a whole.
    pub(super) popularity: Vec<f32>,
}

impl<'a> ClueModel<'a> {
    /// As it is before any data.
    pub(super) fn unfitted(parameters: &'a Parameters) -> Self {
        let Trust { odds, kind_odds, spreads, .. } = &parameters.trust;
        let chance = |odds: f32| 1.0 - 1.0 / (1.0 + odds);
        let trust = kind_odds.map(|kind| {
            std::array::from_fn(|class| odds.get(class).map_or(0.0, |odds| chance(odds * kind)))
        });
        Self {
            parameters,
            trust,
            spread: spreads[0],
            popularity: parameters.flows.popularity.to_vec(),
        }
    }

    #[inline]
    pub(super) fn class_of(&self, walk: Option<f32>) -> usize {
        let ends: &[f32; FAR] = &self.parameters.trust.walk_classes;
        walk.map_or(FAR, |walk| ends.iter().filter(|&&end| walk > end).count())
    }

    #[inline]
    pub(super) fn trust(&self, kind: ClueKind, walk: f32) -> f32 {
        self.trust[kind as usize][self.class_of(Some(walk))]
    }

    /// A place of the day itself is the likelier to be a destination if the card is often there.
    #[inline]
    pub(super) fn trust_with_visits(&self, clue: &Clue, walk: f32) -> f32 {
        let trust = self.trust(clue.kind, walk);
        if clue.kind.method() == Method::Habit {
            return trust;
        }
        let raised = trust * clue.odds_by_visits(&self.parameters.trust.visit_odds);
        raised / (raised + 1.0 - trust)
    }

    /// The scale, in metres of extra effort, on which stops become less likely. A boarding places
    /// the rider's door only to within a stop's catchment, and a transfer more closely. The
    /// further a place is from the line, the less it tells one stop from the next.
    #[inline]
    pub(super) fn spread(&self, kind: ClueKind, walk: f32, stop_spacing: f32) -> f32 {
        let weighing = &self.parameters.weighing;
        let catchment = stop_spacing.clamp(weighing.catchment.0, weighing.catchment.1);
        let catchments = if kind == ClueKind::Transfer {
            weighing.transfer_spread
        } else {
            weighing.stay_spread
        };
        let by_walk = walk * (weighing.walk_spread + walk / weighing.long_walk);
        self.spread * (catchment * catchments + by_walk)
    }
}
