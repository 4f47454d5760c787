//! The patterns that would do for a leg. A rider takes whichever comes first.

use elbowroom_model::{Network, PatternIx, StopIx};
use rustc_hash::FxHashMap;

use crate::Seconds;
use crate::paths::Leg;
use crate::schedule::usual_times;
use crate::town::Home;

const MOST_CHOICES: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub pattern: PatternIx,
    pub from: usize,
    pub to: usize,
    pub usual_seconds: Seconds,
}

pub(crate) struct Choices(FxHashMap<(StopIx, StopIx), Box<[Choice]>>);

impl Choices {
    pub(crate) fn new(network: &Network, trips_a_day: &[f64], homes: &[Home]) -> Self {
        let calls = network.calls();
        let times: Vec<_> = network.patterns.iter().map(usual_times).collect();
        let choices_for = |leg: &Leg| {
            let boardings = calls[leg.board.index()].iter();
            let running = boardings.filter(|(pattern, _)| trips_a_day[pattern.index()] > 0.0);
            let choices = running.filter_map(|&(pattern, from)| {
                let mut alightings = calls[leg.alight.index()].iter();
                let &(_, to) = alightings.find(|&&(other, to)| {
                    other == pattern && network.patterns[pattern].allows_ride(from, to)
                })?;
                let usual_seconds = times[pattern.index()][to] - times[pattern.index()][from];
                Some(Choice { pattern, from, to, usual_seconds })
            });
            shortlist(choices.collect(), trips_a_day)
        };
        let outings = homes.iter().flatten();
        let journeys = outings.flat_map(|outing| [&outing.there, &outing.back, &outing.across]);
        let mut choices = FxHashMap::default();
        for leg in journeys.flat_map(|journey| journey.legs()) {
            choices.entry((leg.board, leg.alight)).or_insert_with(|| choices_for(leg));
        }
        Self(choices)
    }

    pub(crate) fn of(&self, leg: &Leg) -> &[Choice] {
        &self.0[&(leg.board, leg.alight)]
    }
}

/// The most frequent of those that make no long detour.
fn shortlist(mut choices: Vec<Choice>, trips_a_day: &[f64]) -> Box<[Choice]> {
    let quickest = choices.iter().map(|choice| choice.usual_seconds).min().unwrap_or(0);
    choices.retain(|choice| choice.usual_seconds <= quickest + quickest / 3 + 300);
    let trips = |choice: &Choice| trips_a_day[choice.pattern.index()];
    // Among equals, each leg has its own favourites: otherwise the first lines would take all.
    let tie_break =
        |choice: &Choice| (choice.pattern.index() * 31 + choice.from * 17 + choice.to) % 13;
    choices.sort_by(|a, b| trips(b).total_cmp(&trips(a)).then(tie_break(a).cmp(&tie_break(b))));
    choices.truncate(MOST_CHOICES);
    choices.into()
}
