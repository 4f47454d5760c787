//! Learns from a day's own taps how far each kind of clue can be trusted.
//!
//! No truth is needed. A true clue lies near the line, and a false one lies as near as any other
//! rider's place does. Clues that are far from the line show how many are false, and the rest
//! follows by subtraction.

use super::choices::Choices;
use super::gravity::length_class;
use super::lanes::WIDTH;
use super::onboard::Onboard;
use super::starts::{Start, StartFinder};
use super::trust::{ByWalk, ClueModel, FAR, KINDS};
use crate::city::Point;
use crate::day::Day;
use crate::parameters::{CLUES, Trust};
use crate::records::{Boarding, Clue, ClueKind};
use crate::runs::Assigned;

/// A sampled party, and where it may have got on.
pub(crate) struct Example {
    boarding: Boarding,
    starts: Vec<Start<'static>>,
}

impl Example {
    /// A bucket's share of the examples of a day with so many parties, chosen by their contents.
    pub(crate) fn sample(day: &Day, assigned: &Assigned, parties: u64) -> Vec<Self> {
        let one_in = parties / day.parameters.trust.examples + 1;
        let mut finder = StartFinder::new(day, &assigned.runs);
        let boardings = assigned.boardings.iter();
        let chosen =
            boardings.filter(|boarding| boarding.party.sampling_key().is_multiple_of(one_in));
        let examples = chosen.map(|&boarding| {
            let (starts, _) = finder.find(&boarding);
            Self { boarding, starts: starts.iter().map(Start::untimed).collect() }
        });
        examples.collect()
    }
}

pub(crate) fn fit<'a>(day: &Day<'a>, mut examples: Vec<Example>) -> ClueModel<'a> {
    // The examples are shuffled, so that each can be paired with a stranger, but alike in every run.
    examples.sort_by_cached_key(|Example { boarding, .. }| {
        (boarding.party.sampling_key(), boarding.party.order)
    });
    let mut model = ClueModel::unfitted(day.parameters);
    let starting = model.trust;
    let walks = classify_walks(day, &model, &examples);
    // Later clues only matter where earlier ones fail, so they are judged on those parties.
    for _ in 0..day.parameters.trust.rounds {
        let counts = count_clues(&model, &walks);
        model.trust =
            std::array::from_fn(|kind| counts[kind].trust(&day.parameters.trust, starting[kind]));
    }
    model.spread = spread_of_exits(day, &model, &examples).unwrap_or(model.spread);
    model.popularity = popularity(day, &model, &examples);
    model
}

/// How popular a stop at each distance is, by the rides that exits and chains show.
fn popularity(day: &Day, model: &ClueModel, examples: &[Example]) -> Vec<f32> {
    let priors = &day.parameters.flows;
    let mut choices = Choices::default();
    let mut seen = priors.popularity.map(|_| 0.0);
    // Each known ride, and the stops of each class that it could have ended at.
    let mut rides = Vec::new();
    for Example { boarding, starts } in examples {
        let [start] = starts.as_slice() else { continue };
        Onboard::new(day, model, boarding, starts, &mut choices).weigh_own_day();
        let metres = &day.city.sequence(start.pattern).metres;
        let mut stops = priors.popularity.map(|_| 0.0);
        let mut riders = 0.0;
        for choice in choices.all() {
            let class = length_class(priors, metres[choice.to] - metres[start.position]);
            stops[class] += 1.0;
            seen[class] += choice.probability;
            riders += choice.probability;
        }
        rides.extend((riders > 0.0).then_some((riders, stops)));
    }
    let mut popularity = priors.popularity;
    for _ in 0..priors.rounds {
        let mut offered = priors.popularity.map(|_| 0.0);
        for (riders, stops) in &rides {
            let total: f32 =
                stops.iter().zip(popularity).map(|(stops, popularity)| stops * popularity).sum();
            offered.iter_mut().zip(stops).for_each(|(sum, stops)| *sum += riders * stops / total);
        }
        popularity = std::array::from_fn(|class| {
            (seen[class] + priors.length_prior)
                / (offered[class] + priors.length_prior / priors.popularity[class])
        });
    }
    popularity.to_vec()
}

/// The class of walk that a clue asks for, and that a stranger's place would in its stead.
struct Walks {
    kind: ClueKind,
    own: usize,
    stranger: usize,
}

/// By example, then clue.
fn classify_walks(day: &Day, model: &ClueModel, examples: &[Example]) -> Vec<Vec<Walks>> {
    let mut choices = Choices::default();
    let of_examples = examples.iter().enumerate().map(|(index, example)| {
        let mut onboard =
            Onboard::new(day, model, &example.boarding, &example.starts, &mut choices);
        let of_clues = example.boarding.party.clues().enumerate().map(|(slot, clue)| {
            let stranger = (index + (slot + 1) * examples.len() / (CLUES + 1)) % examples.len();
            let point = examples[stranger].boarding.party.place.point.unwrap_or(Point::FAR_AWAY);
            Walks {
                kind: clue.kind,
                own: model.class_of(onboard.approach(clue)),
                stranger: model.class_of(onboard.approach(Clue { point, ..clue })),
            }
        });
        of_clues.collect()
    });
    of_examples.collect()
}

/// How many clues of one kind fell in each class, and how many strangers' places did.
#[derive(Clone, Copy, Default)]
struct ClueCounts {
    own: ByWalk,
    strangers: ByWalk,
}

fn count_clues(model: &ClueModel, walks: &[Vec<Walks>]) -> [ClueCounts; KINDS] {
    let mut counts = [ClueCounts::default(); KINDS];
    for clues in walks {
        let mut open = 1.0;
        for &Walks { kind, own, stranger } in clues {
            counts[kind as usize].own[own] += open;
            counts[kind as usize].strangers[stranger] += open;
            open *= 1.0 - model.trust[kind as usize][own];
        }
    }
    counts
}

impl ClueCounts {
    fn trust(&self, priors: &Trust, starting: ByWalk) -> ByWalk {
        let (own_prior, strangers_prior) = priors.false_share_prior;
        let false_share =
            ((self.own[FAR] + own_prior) / (self.strangers[FAR] + strangers_prior)).min(1.0);
        let mut ceiling = 1.0_f32;
        std::array::from_fn(|class| {
            let true_clues = (self.own[class] - false_share * self.strangers[class]).max(0.0);
            let trust = (true_clues + priors.prior_clues * starting[class])
                / (self.own[class] + priors.prior_clues);
            // A longer walk is never the better sign.
            ceiling = if class == FAR { 0.0 } else { trust.min(ceiling) };
            ceiling
        })
    }
}

/// The spread that best predicts the exits that were seen, if there are enough of them.
fn spread_of_exits(day: &Day, model: &ClueModel, examples: &[Example]) -> Option<f32> {
    let limits = &day.parameters.trust;
    let mut choices = Choices::default();
    let mut log_likelihoods = limits.spreads.map(|_| 0.0);
    let mut exits = 0;
    for Example { boarding, starts } in examples {
        let Some((link, _)) = boarding.party.link().zip(boarding.party.exit) else { continue };
        let mut onboard = Onboard::new(day, model, boarding, starts, &mut choices);
        let Some(exit) = onboard.settle_on_exit().filter(|exit| !exit.is_elsewhere) else {
            continue;
        };
        let Some(walk) = onboard.approach(link) else { continue };
        let trust = model.trust(link.kind, walk);
        let by_chance = (1.0 - trust) / onboard.choices.all().count() as f32;
        let unscaled = onboard.spread(link.kind, walk);
        for (sum, spread) in log_likelihoods.iter_mut().zip(limits.spreads) {
            onboard.choices.share_by_effort(0, trust, spread * unscaled, |_| [1.0; WIDTH]);
            let at_exit =
                onboard.choices.all().filter(|choice| onboard.stop_of(choice) == exit.stop);
            let by_link: f32 = at_exit.map(|choice| onboard.choices.given(0, &choice)).sum();
            *sum += (by_link + by_chance).ln();
        }
        exits += 1;
    }
    let rated = log_likelihoods.into_iter().zip(limits.spreads);
    let (_, spread) = rated.reduce(|best, next| if next.0 > best.0 { next } else { best })?;
    (exits >= limits.fewest_exits).then_some(spread)
}
