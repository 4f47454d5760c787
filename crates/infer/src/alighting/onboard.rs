//! A party on board, about to choose its stop.

use elbowroom_model::StopIx;

use super::choices::{Approach, Choice, Choices};
use super::starts::Start;
use super::trust::ClueModel;
use crate::day::Day;
use crate::records::{Boarding, Clue, ClueKind, Method};

/// Where a party got off, as well as can be told.
pub(super) struct Alighting {
    pub choice: Choice,
    pub stop: StopIx,
    /// No ride goes to the stop: the rider changed behind the gates, and `choice` comes nearest.
    pub is_elsewhere: bool,
    pub confidence: f32,
    pub method: Method,
}

pub(super) struct Onboard<'a> {
    pub day: &'a Day<'a>,
    pub model: &'a ClueModel<'a>,
    pub boarding: &'a Boarding,
    pub starts: &'a [Start<'a>],
    /// The rides from those starts.
    pub choices: &'a mut Choices,
}

impl<'a> Onboard<'a> {
    #[inline]
    pub(super) fn new(
        day: &'a Day,
        model: &'a ClueModel,
        boarding: &'a Boarding,
        starts: &'a [Start],
        choices: &'a mut Choices,
    ) -> Self {
        choices.open(day.city, starts);
        Self { day, model, boarding, starts, choices }
    }

    pub(super) fn stop_of(&self, choice: &Choice) -> StopIx {
        self.day.city.stop_at(self.starts[choice.start].pattern, choice.to)
    }

    /// Rates the choices for a clue. Returns the shortest walk, if any ride helps to get there.
    pub(super) fn approach(&mut self, clue: Clue) -> Option<f32> {
        let weighing = &self.day.parameters.weighing;
        let is_due = clue.kind.method() == Method::NextBoarding;
        let is_changing = clue.kind == ClueKind::Transfer;
        let approach = Approach {
            goal: clue.point,
            spare_seconds: if is_due {
                self.day.spare_seconds(&self.boarding.party)
            } else {
                f32::INFINITY
            },
            brisk_metres_a_second: weighing
                .brisk_walk
                .max(self.day.parameters.settings.walking_speed),
            tiring_metres: weighing.tiring_walk,
            riding_effort: if is_changing {
                weighing.transfer_riding
            } else {
                weighing.stay_riding
            },
        };
        let city = self.day.city;
        let Some(goal) = city.detours.stop_at(clue.point) else {
            return self.choices.rate(approach, |_, _| ());
        };
        self.choices.rate(approach, |block, metres| {
            let calls =
                &city.network.patterns[self.starts[block.start].pattern].stops[block.first..];
            for (call, metres) in calls.iter().zip(metres) {
                *metres = city.detours.weighed(goal, call.stop, *metres);
            }
        })
    }

    pub(super) fn spread(&self, kind: ClueKind, walk: f32) -> f32 {
        self.model.spread(kind, walk, self.day.city.sequence(self.starts[0].pattern).spacing)
    }
}
