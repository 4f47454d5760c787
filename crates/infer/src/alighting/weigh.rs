//! Shares a party out among its choices, by its clues and by similar riders.

use super::choices::{Block, Choice, REST};
use super::flows::Destinations;
use super::lanes::{Lanes, WIDTH, lanes};
use super::onboard::{Alighting, Onboard};
use crate::day::Clock;
use crate::records::{Clue, Method};

impl Onboard<'_> {
    /// By its exit or its own chain alone. The probabilities may sum to less than 1.
    pub(super) fn weigh_own_day(&mut self) {
        if self.settle_on_exit().is_none() {
            let link = self.boarding.party.link().map(|link| Clue { visits: None, ..link });
            self.follow(link.into_iter(), |_| [1.0; WIDTH]);
        }
    }

    /// By all the evidence. `similar` has the destinations of similar riders from each start but
    /// an onward one: only a clue takes a rider past the end of a run.
    pub(super) fn weigh(&mut self, similar: &[&Destinations]) -> Alighting {
        if let Some(exit) = self.settle_on_exit() {
            return exit;
        }
        let weighing = &self.day.parameters.weighing;
        let open = self.follow(self.boarding.party.clues_with_habit(), |block| {
            similar.get(block.start).map_or([1.0; WIDTH], |similar| similar.tie_break(block.first))
        });
        // Nobody is still on board when their card taps somewhere else.
        let longest = self.day.spare_seconds(&self.boarding.party);
        let too_long = weighing.too_long;
        self.choices.share(REST, open, |block| {
            let Some(similar) = similar.get(block.start) else { return [0.0; WIDTH] };
            let riders = similar.riders(self.starts[block.start].position, block.first);
            lanes(|lane| riders[lane] * if block.seconds[lane] > longest { too_long } else { 1.0 })
        });
        let (choice, mut confidence) = self.likeliest();
        if self.may_change_unseen() {
            confidence *= 1.0 - weighing.changing_unseen * open;
        }
        if self.boarding.party.place.stop_margin.is_some() {
            let (by_seconds, by_minutes) = weighing.estimated_boarding;
            confidence *= if self.day.clock == Clock::Seconds { by_seconds } else { by_minutes };
        }
        let method = self.main_evidence(&choice);
        Alighting { choice, stop: self.stop_of(&choice), is_elsewhere: false, confidence, method }
    }

    /// Lets each clue take its trusted share of what the earlier ones have left. Returns the share
    /// that no clue has taken.
    #[inline]
    fn follow(
        &mut self,
        clues: impl Iterator<Item = Clue>,
        tie_break: impl Fn(&Block) -> Lanes,
    ) -> f32 {
        let weighing = &self.day.parameters.weighing;
        let mut open = 1.0;
        for (slot, clue) in clues.enumerate() {
            let Some(walk) = self.approach(clue) else { continue };
            let trusted = open * self.model.trust_with_visits(&clue, walk);
            let spread = self.spread(clue.kind, walk);
            self.choices.share_by_effort(slot, trusted, spread, &tie_break);
            open -= trusted;
            if open < weighing.negligible {
                break;
            }
        }
        open
    }

    /// With no vehicle, the line may be a gated one that is not known as such. If it has branches,
    /// a rider can then go where the first train does not.
    fn may_change_unseen(&self) -> bool {
        self.boarding.party.vehicle.is_none()
            && self.day.city.patterns_of_line(self.boarding.line).len() > 2
    }

    /// The likeliest stop's likeliest ride, and the probability of that stop over all rides.
    fn likeliest(&self) -> (Choice, f32) {
        let best = self.choices.likeliest();
        if matches!(self.starts, [only] if !self.day.city.sequence(only.pattern).has_loop) {
            return (best, best.probability);
        }
        let least = self.day.parameters.weighing.contender * best.probability;
        let mut winner = (best, 0.0);
        for choice in self.choices.all().filter(|choice| choice.probability >= least) {
            let stop = self.stop_of(&choice);
            let to_stop = self.choices.all().filter(|other| self.stop_of(other) == stop);
            let at_stop: f32 = to_stop.map(|other| other.probability).sum();
            if (at_stop, choice.probability) > (winner.1, winner.0.probability) {
                winner = (choice, at_stop);
            }
        }
        winner
    }

    /// What gave a ride the most of its probability.
    fn main_evidence(&self, choice: &Choice) -> Method {
        let mut method = Method::SimilarRiders;
        let mut most = self.choices.given(REST, choice);
        for (slot, clue) in self.boarding.party.clues().enumerate() {
            let given = self.choices.given(slot, choice);
            if given > most {
                most = given;
                method = clue.kind.method();
            }
        }
        method
    }
}
