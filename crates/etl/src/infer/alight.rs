//! The probability of each stop at which a party may have got off.
//!
//! Each clue names a place. It is trusted as far as such clues have proved true at that distance
//! from the line, and the trusted share goes to the stops from which the place is easiest to
//! reach. What is not trusted passes to the next clue, and in the end to similar riders.

use elbowroom_model::StopIx;

use super::choices::{Block, Choices, REST, Ride, Start};
use super::flows::Appeal;
use super::lanes::{Lanes, WIDTH, lanes, least};
use super::learn::Model;
use super::map::{Candidate, Map};
use super::plane::Point;
use super::records::{Boarding, CLUES, ClueKind, Method, NO_TIME, NONE};

/// Estimated times at stops are this uncertain.
const TIMING_SLACK_SECONDS: f32 = 120.0;
/// An exit's position is at a stop if it is this near.
const EXIT_METRES: f32 = 400.0;
/// An exit's stop id may be that of the stop across the road.
const NAMED_EXIT_METRES: f32 = 100.0;
const WALKING_METRES: f32 = 750.0;
/// The share who change behind the gates, of those whom no nearby clue ties to their first train.
const CHANGING_UNSEEN: f32 = 0.3;
/// Less than this share is not worth another clue.
const NEGLIGIBLE: f32 = 0.02;

/// Where a party got off, as well as can be told.
pub struct Alighting {
    pub ride: Ride,
    pub stop: StopIx,
    /// No ride goes to the stop: the rider changed behind the gates, and `ride` comes nearest.
    pub is_elsewhere: bool,
    pub confidence: f32,
    pub method: Method,
}

/// A party with the calls at which it may have got on. Its choices must have been opened on them.
pub struct Party<'a> {
    pub map: &'a Map,
    pub model: &'a Model,
    pub boarding: &'a Boarding,
    pub starts: &'a [Start<'a>],
}

impl Party<'_> {
    pub fn stop_of(&self, ride: &Ride) -> StopIx {
        self.map.stop_at(self.starts[ride.start].pattern, ride.to)
    }

    /// The time until the card's next tap, with room for error.
    fn spare_seconds(&self) -> f32 {
        (self.boarding.next_time as f32 - self.boarding.time as f32) * 1.1
            + self.model.clock_seconds
            + TIMING_SLACK_SECONDS
    }

    /// The shortest walk to a clue's place, if any ride helps to get there.
    pub fn approach(&self, choices: &mut Choices, kind: ClueKind, place: Point) -> Option<f32> {
        let spare_seconds = if kind.method() == Method::NextBoarding {
            self.spare_seconds()
        } else {
            NO_TIME as f32
        };
        // In metres on foot. A rider who is changing minds the time more than one who has arrived.
        let effort_of_a_second = if kind == ClueKind::Transfer { 0.3 } else { 0.1 };
        choices.approach(place, spare_seconds, effort_of_a_second)
    }

    pub fn spread(&self, kind: ClueKind, walk: f32) -> f32 {
        self.model.spread(kind, walk, self.map.shape(self.starts[0].pattern).spacing)
    }

    /// Adds what some clues say, and returns the share that they leave open, and the share that
    /// they put within a walk of the line.
    #[inline]
    fn follow(
        &self,
        choices: &mut Choices,
        clues: impl Iterator<Item = (ClueKind, Point)>,
        pull: impl Fn(&Block) -> Lanes,
    ) -> (f32, f32) {
        let (mut open, mut confirmed) = (1.0, 0.0);
        for (slot, (kind, place)) in clues.enumerate() {
            let Some(walk) = self.approach(choices, kind, place) else { continue };
            let trusted = open * self.model.trust(kind, walk);
            choices.share_by_effort(slot, trusted, self.spread(kind, walk), &pull);
            open -= trusted;
            confirmed += if walk <= WALKING_METRES { trusted } else { 0.0 };
            if open < NEGLIGIBLE {
                break;
            }
        }
        (open, confirmed)
    }

    /// By its exit or its own chain alone. The probabilities may sum to less than 1.
    pub fn weigh_own_day(&self, choices: &mut Choices) {
        if self.exit(choices).is_none() {
            self.follow(choices, self.boarding.link().into_iter(), |_| [1.0; WIDTH]);
        }
    }

    /// By all the evidence. `appeals` are by start.
    pub fn weigh(&self, choices: &mut Choices, appeals: &[&Appeal]) -> Alighting {
        if let Some(exit) = self.exit(choices) {
            return exit;
        }
        let (open, confirmed) = self.follow(choices, self.boarding.clues_with_habit(), |block| {
            appeals[block.start].pull(block.first)
        });
        let longest = self.spare_seconds() * 1.3;
        choices.share(REST, open, |block| {
            let riders =
                appeals[block.start].riders(self.starts[block.start].position, block.first);
            // Nobody is still on board when their card taps somewhere else.
            lanes(|lane| riders[lane] * if block.seconds[lane] > longest { 0.01 } else { 1.0 })
        });
        let (ride, mut confidence) = self.likeliest(choices);
        if self.may_change_unseen() {
            confidence *= 1.0 - CHANGING_UNSEEN * (1.0 - confirmed);
        }
        let clues = self.boarding.clues().map(|(kind, _)| kind.method()).zip(0..CLUES);
        let given = clues.map(|(method, slot)| (choices.given(slot, &ride), method));
        let (_, method) =
            given.fold((choices.given(REST, &ride), Method::SimilarRiders), |best, next| {
                if next.0 > best.0 { next } else { best }
            });
        Alighting { ride, stop: self.stop_of(&ride), is_elsewhere: false, confidence, method }
    }

    /// Behind the gates of a line with branches, a rider can go where the first train does not.
    fn may_change_unseen(&self) -> bool {
        self.boarding.vehicle == NONE && self.map.patterns_of(self.boarding.at.line).len() > 2
    }

    /// The likeliest stop's likeliest ride, and the probability of that stop over all rides.
    fn likeliest(&self, choices: &Choices) -> (Ride, f32) {
        let best = choices.likeliest();
        if matches!(self.starts, [only] if !self.map.shape(only.pattern).has_loop) {
            return (best, best.probability);
        }
        let at_stop = |stop| {
            choices
                .rides()
                .filter(|ride| self.stop_of(ride) == stop)
                .map(|ride| ride.probability)
                .sum::<f32>()
        };
        let contenders = choices.rides().filter(|ride| ride.probability >= 0.25 * best.probability);
        let rated = contenders.map(|ride| (ride, at_stop(self.stop_of(&ride))));
        rated.fold((best, 0.0), |best, next| {
            if (next.1, next.0.probability) > (best.1, best.0.probability) { next } else { best }
        })
    }

    /// Settles the choices on the party's exit, if it has one that its ride can have had.
    #[inline]
    pub fn exit(&self, choices: &mut Choices) -> Option<Alighting> {
        let exit = self.boarding.has_exit().then(|| self.match_exit(choices))??;
        choices.settle(&exit.ride);
        Some(exit)
    }

    fn match_exit(&self, choices: &Choices) -> Option<Alighting> {
        let Self { map, boarding, starts, .. } = *self;
        let named = (boarding.exit_stop != NONE).then_some(boarding.exit_stop);
        let metres = |ride: &Ride| {
            let pattern = starts[ride.start].pattern;
            let is_named =
                named.is_some_and(|stop| map.calls_at(stop).contains(&(pattern, ride.to)));
            if is_named {
                -1000.0
            } else {
                map.shape(pattern).points[ride.to].metres_to(boarding.exit_point)
            }
        };
        // Among rides to one stop, the time tells a loop's first pass from its second.
        let ridden = if boarding.exit_time == NO_TIME {
            0.0
        } else {
            (boarding.exit_time - boarding.time) as f32
        };
        let misfit = |ride: &Ride| {
            metres(ride) + (ride.seconds - ridden).abs() / 600.0 - starts[ride.start].weight.ln()
        };
        let (_, ride) = choices
            .rides()
            .map(|ride| (misfit(&ride), ride))
            .min_by(|one, other| one.0.total_cmp(&other.0))?;
        let observed = |stop, is_elsewhere| Alighting {
            ride,
            stop,
            is_elsewhere,
            confidence: 1.0,
            method: Method::Observed,
        };
        let from_boarding = choices.from.metres_to(boarding.exit_point);
        if metres(&ride)
            <= from_boarding.min(if named.is_some() { NAMED_EXIT_METRES } else { EXIT_METRES })
        {
            return Some(observed(self.stop_of(&ride), false));
        }
        let is_behind_gates = boarding.vehicle == NONE && metres(&ride) < from_boarding;
        let stop = named
            .map(StopIx)
            .or_else(|| map.stop_near(boarding.at.line, boarding.exit_point, EXIT_METRES));
        stop.filter(|_| is_behind_gates).map(|stop| observed(stop, true))
    }
}

/// How badly a call serves the place that the party is heading for; 0 if there is none.
pub fn heading_cost(map: &Map, boarding: &Boarding, call: &Candidate) -> f32 {
    let exit = boarding.exit_point.is_known().then_some((boarding.exit_point, 3.0));
    let Some((place, weight)) = exit.or(boarding.link().map(|(_, place)| (place, 1.0))) else {
        return 0.0;
    };
    let ahead = map.shape(call.pattern).points[call.position + 1..].iter();
    weight
        * (ahead.map(|point| point.squared_to(place)).fold(f32::MAX, least).sqrt() / 500.0).min(3.0)
}
