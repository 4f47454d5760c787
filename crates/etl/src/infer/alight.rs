//! The probability of each stop at which a party may have got off.
//!
//! Each clue names a place. It is trusted as far as such clues have proved true at that distance
//! from the line, and the trusted share goes to the stops from which the place is easiest to
//! reach. What is not trusted passes to the next clue, and in the end to similar riders.

use elbowroom_model::{PatternIx, StopIx};

use super::flows::Appeal;
use super::knob;
use super::learn::Model;
use super::map::{Candidate, Map};
use super::plane::Point;
use super::records::{Boarding, CLUES, ClueKind, Method, NO_TIME, NONE};

const BRISK_METRES_PER_SECOND: f32 = 2.0;
/// Estimated times at stops are this uncertain.
const TIMING_SLACK_SECONDS: f32 = 120.0;
/// An exit's position is at a stop if it is this near.
const EXIT_METRES: f32 = 400.0;
/// Less than this is not worth another clue.
const NEGLIGIBLE: f32 = 0.004;

/// A call at which the party may have got on.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub pattern: PatternIx,
    pub position: usize,
    pub weight: f32,
    /// The run's time at each position, if the run is known.
    pub times: Option<&'a [i32]>,
}

/// A ride that the party may have taken.
#[derive(Clone, Copy)]
pub struct Ride {
    /// An index into the starts.
    pub start: usize,
    pub to: usize,
    pub stop: StopIx,
    pub seconds: f32,
}

/// The rides open to one party, and their probabilities. It is reused from party to party.
#[derive(Default)]
pub struct Choices {
    pub rides: Vec<Ride>,
    pub probabilities: Vec<f32>,
    points: Vec<Point>,
    /// How well each ride's start fits the tap.
    weights: Vec<f32>,
    from: Option<Point>,
    efforts: Vec<f32>,
    /// What each clue gave to each ride.
    shares: [Vec<f32>; CLUES],
}

/// A tap-out, set against the rides.
pub struct Exit {
    pub ride: usize,
    /// The stop, if no ride goes there: the rider changed behind the gates.
    pub elsewhere: Option<StopIx>,
}

impl Choices {
    pub fn open(&mut self, map: &Map, starts: &[Start]) {
        self.rides.clear();
        self.points.clear();
        self.weights.clear();
        for (index, start) in starts.iter().enumerate() {
            let (shape, calls) =
                (map.shape(start.pattern), &map.network.patterns[start.pattern].stops);
            for to in (start.position + 1..shape.len()).filter(|&to| shape.can_alight[to]) {
                let usual = shape.seconds[to] - shape.seconds[start.position];
                let seconds =
                    start.times.map_or(usual, |times| (times[to] - times[start.position]) as f32);
                self.rides.push(Ride { start: index, to, stop: calls[to].stop, seconds });
                self.points.push(shape.points[to]);
                self.weights.push(start.weight);
            }
        }
        self.from = starts.first().map(|start| map.shape(start.pattern).points[start.position]);
        self.probabilities.clear();
        self.probabilities.resize(self.rides.len(), 0.0);
    }

    /// Rates each ride by the effort of reaching a place through it. Returns the shortest walk, or
    /// `None` if no ride brings the party nearer.
    pub fn approach(&mut self, place: Point, spare_seconds: f32) -> Option<f32> {
        let without_riding = self.from?.metres_to(place);
        let riding = knob!("KAPPA", 0.4);
        let mut shortest = f32::INFINITY;
        self.efforts.clear();
        self.efforts.extend(self.points.iter().zip(&self.rides).map(|(point, ride)| {
            let walk = point.metres_to(place);
            let lateness = (ride.seconds + walk / BRISK_METRES_PER_SECOND - spare_seconds).max(0.0);
            let walk = if walk < without_riding {
                walk + lateness * BRISK_METRES_PER_SECOND
            } else {
                f32::INFINITY
            };
            shortest = if walk < shortest { walk } else { shortest };
            walk + walk * walk * knob!("CONVEX", 0.0005) + riding * ride.seconds
        }));
        shortest.is_finite().then_some(shortest)
    }

    /// Splits one party among the rides, by the efforts that [`Choices::approach`] found.
    pub fn split(&mut self, slot: usize, spread: f32, pull: impl Fn(&Ride) -> f32) -> &[f32] {
        let least = self
            .efforts
            .iter()
            .fold(f32::INFINITY, |least, &effort| if effort < least { effort } else { least });
        let shares = &mut self.shares[slot];
        shares.clear();
        shares.extend(self.efforts.iter().zip(&self.rides).zip(&self.weights).map(
            |((effort, ride), weight)| {
                let excess = (effort - least) / spread;
                if excess < 9.0 { (-excess).exp() * weight * pull(ride) } else { 0.0 }
            },
        ));
        normalize(shares, 1.0);
        shares
    }

    /// Adds what the party's clues say, and returns the share that they leave open.
    pub fn follow_clues(
        &mut self,
        boarding: &Boarding,
        clues: usize,
        model: &Model,
        pull: impl Fn(&Ride) -> f32 + Copy,
    ) -> f32 {
        let mut open = 1.0;
        self.shares.iter_mut().for_each(Vec::clear);
        for (slot, (kind, place)) in boarding.clues().take(clues).enumerate() {
            let Some(walk) = self.approach(place, spare_seconds(boarding, kind, model)) else {
                continue;
            };
            let trusted = open * model.trust(kind, walk);
            self.split(slot, model.spread(kind, walk), pull);
            for (probability, share) in self.probabilities.iter_mut().zip(&mut self.shares[slot]) {
                *share *= trusted;
                *probability += *share;
            }
            open -= trusted;
            if open < NEGLIGIBLE {
                break;
            }
        }
        open
    }

    /// Weighs all the evidence. The probabilities then sum to 1.
    pub fn weigh<'a>(
        &mut self,
        boarding: &Boarding,
        starts: &[Start],
        model: &Model,
        appeal: impl Fn(&Start) -> &'a Appeal + Copy,
    ) {
        let open = self
            .follow_clues(boarding, CLUES, model, |ride| appeal(&starts[ride.start]).pull(ride.to));
        self.efforts.clear();
        self.efforts.extend(self.rides.iter().map(|ride| {
            let start = &starts[ride.start];
            // Nobody is still on board when their card taps somewhere else.
            let is_too_long = boarding.next_time != NO_TIME
                && 0.7 * ride.seconds
                    > (boarding.next_time - boarding.time) as f32
                        + model.clock_seconds
                        + TIMING_SLACK_SECONDS;
            start.weight
                * appeal(start).riders(start.position, ride.to)
                * if is_too_long { 0.01 } else { 1.0 }
        }));
        normalize(&mut self.efforts, open);
        self.probabilities
            .iter_mut()
            .zip(&self.efforts)
            .for_each(|(probability, share)| *probability += share);
    }

    /// The likeliest stop's likeliest ride, and the probability of that stop over all rides.
    pub fn likeliest(&self) -> (usize, f32) {
        let rides = || self.rides.iter().zip(&self.probabilities);
        let at_stop = |stop| {
            rides()
                .filter(|(ride, _)| ride.stop == stop)
                .map(|(_, probability)| probability)
                .sum::<f32>()
        };
        let most = self.probabilities.iter().fold(0.0, |most: f32, &probability| {
            if probability > most { probability } else { most }
        });
        let has_one_start = self.rides.last().is_some_and(|ride| ride.start == 0);
        let contenders = rides().enumerate().filter(|(_, (_, probability))| {
            **probability >= if has_one_start { most } else { 0.2 * most }
        });
        let rated = contenders
            .map(|(index, (ride, &probability))| (at_stop(ride.stop), probability, index));
        let best = rated
            .reduce(|best, next| if (next.0, next.1) > (best.0, best.1) { next } else { best });
        best.map_or((0, 0.0), |(at_stop, _, index)| (index, at_stop))
    }

    /// The evidence that gave a ride most of its probability.
    pub fn method(&self, boarding: &Boarding, ride: usize) -> Method {
        let given = boarding
            .clues()
            .zip(&self.shares)
            .filter_map(|((kind, _), shares)| Some((*shares.get(ride)?, kind.method())));
        let similar = (self.efforts[ride], Method::SimilarRiders);
        given.fold(similar, |best, next| if next.0 > best.0 { next } else { best }).1
    }

    /// `None` if the party has no exit, or one that its ride cannot have had.
    pub fn exit(&self, map: &Map, boarding: &Boarding, starts: &[Start]) -> Option<Exit> {
        if !boarding.has_exit() {
            return None;
        }
        let misfit = |ride: &Ride| {
            let late = if boarding.exit_time == NO_TIME {
                ride.seconds
            } else {
                (ride.seconds - (boarding.exit_time - boarding.time) as f32).abs()
            };
            late / 600.0 - starts[ride.start].weight.ln()
        };
        let metres = |index: usize| {
            let ride = &self.rides[index];
            let is_named = boarding.exit_stop != NONE
                && map
                    .calls_at(boarding.exit_stop)
                    .contains(&(starts[ride.start].pattern, ride.to));
            if is_named { -1000.0 } else { self.points[index].metres_to(boarding.exit_point) }
        };
        let rating = |&index: &usize| metres(index) + misfit(&self.rides[index]);
        let ride =
            (0..self.rides.len()).min_by(|one, other| rating(one).total_cmp(&rating(other)))?;
        let from_boarding = self.from?.metres_to(boarding.exit_point);
        let reach = if boarding.exit_stop == NONE { EXIT_METRES } else { 100.0 };
        if metres(ride) <= reach.min(from_boarding) {
            return Some(Exit { ride, elsewhere: None });
        }
        let is_behind_gates = boarding.vehicle == NONE && metres(ride) < from_boarding;
        let stop = if boarding.exit_stop == NONE {
            map.stop_near(boarding.at.line, boarding.exit_point, EXIT_METRES)
        } else {
            Some(StopIx(boarding.exit_stop))
        };
        stop.filter(|_| is_behind_gates).map(|stop| Exit { ride, elsewhere: Some(stop) })
    }
}

/// The time that there was to ride and then walk to a clue's place.
pub fn spare_seconds(boarding: &Boarding, kind: ClueKind, model: &Model) -> f32 {
    match kind {
        ClueKind::Transfer | ClueKind::Next => {
            (boarding.next_time - boarding.time) as f32 * 1.1
                + model.clock_seconds
                + TIMING_SLACK_SECONDS
        }
        _ => f32::MAX,
    }
}

/// How badly a call serves the place that the party is heading for; 0 if there is none.
pub fn heading_cost(map: &Map, boarding: &Boarding, call: &Candidate) -> f32 {
    let link = boarding.clues().next().filter(|clue| clue.0.is_chain()).map(|clue| (clue.1, 1.0));
    let Some((place, weight)) =
        boarding.exit_point.is_known().then_some((boarding.exit_point, 3.0)).or(link)
    else {
        return 0.0;
    };
    let ahead = map.shape(call.pattern).points[call.position + 1..].iter();
    let nearest = ahead
        .map(|point| point.squared_to(place))
        .fold(f32::MAX, |least, next| if next < least { next } else { least });
    weight * (nearest.sqrt() / 500.0).min(3.0)
}

fn normalize(shares: &mut [f32], total: f32) {
    let scale = total / shares.iter().sum::<f32>().max(1e-30);
    shares.iter_mut().for_each(|share| *share *= scale);
}
