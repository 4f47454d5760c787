//! Takes one line through the stage: where each party got off, and so what each run carried.

use elbowroom_model::{LineIx, PatternIx};

use super::choices::Choices;
use super::density::BoardingDensity;
use super::flows::{DAY_PARTS, Destinations, FlowCell, FlowMatrix, day_part};
use super::lanes::add_to;
use super::onboard::{Alighting, Onboard};
use super::starts::{Start, StartFinder};
use super::trust::ClueModel;
use crate::day::Day;
use crate::records::{Boarding, Method, Outcome, Ride, fleet_order};
use crate::runs::{Run, Unordered, find_runs, merge_counted, time_runs};

/// Each earlier day's flows on a pattern, and their weight.
type EarlierFlows<'a> = Vec<(&'a [FlowCell], f32)>;

/// What all lines know about the day as a whole.
pub(crate) struct Knowledge<'a> {
    pub model: ClueModel<'a>,
    pub density: BoardingDensity,
}

#[derive(Default)]
pub struct LineDay {
    pub runs: Vec<Run>,
    pub parties: usize,
    /// What the day's own exits and chains show, for later days.
    pub flows: Vec<(PatternIx, Vec<FlowCell>)>,
}

pub(crate) fn infer_line<'past>(
    day: &Day,
    knowledge: &Knowledge,
    earlier_flows: impl Fn(PatternIx) -> EarlierFlows<'past>,
    line: LineIx,
    boardings: &[Boarding],
    mut runs: Vec<Run>,
) -> (LineDay, Vec<Outcome>) {
    // Each vehicle's boardings come in one stretch, in an order that their contents fixed.
    let mut boardings: Vec<&Boarding> = boardings.iter().collect();
    boardings.sort_by_key(|Boarding { party, .. }| {
        (fleet_order(party.vehicle), party.vehicle.is_none().then_some((party.time, party.order)))
    });
    runs.sort_by_key(|run| (fleet_order(run.vehicle), run.number, run.first_seen()));
    time_runs(day, &mut runs);

    let patterns = day.city.patterns_of_line(line);
    let mut work = LineWork { day, knowledge, patterns, boardings, similar: Vec::new() };
    let flows = work.own_flows(&runs);
    let cells = flows.iter().map(|flows| flows.cells(&day.parameters.flows));
    let kept_flows = patterns.iter().copied().zip(cells).collect();
    work.learn_destinations(flows, earlier_flows);

    let (mut rides, unordered) = work.alight_all(&mut runs);
    work.load_unordered(unordered, &mut rides, &mut runs);
    merge_counted(day, &mut runs);
    add_earlier_departures(&runs, &mut rides);
    let line_day = LineDay { runs, parties: rides.len(), flows: kept_flows };
    let outcomes = work.boardings.iter().zip(rides);
    let outcomes =
        outcomes.map(|(boarding, ride)| Outcome { party: boarding.party.id, ride: Ok(ride) });
    (line_day, outcomes.collect())
}

struct LineWork<'a> {
    day: &'a Day<'a>,
    knowledge: &'a Knowledge<'a>,
    patterns: &'a [PatternIx],
    /// A party's number on its line is its index here.
    boardings: Vec<&'a Boarding>,
    /// By pattern of the line, then part of the day.
    similar: Vec<[Destinations; DAY_PARTS]>,
}

impl LineWork<'_> {
    /// Only exits and the day's own chains count, so that one day's guesses never feed another's.
    fn own_flows(&self, runs: &[Run]) -> Vec<FlowMatrix> {
        let day = self.day;
        let mut finder = StartFinder::new(day, runs);
        let mut choices = Choices::default();
        let stops = self.patterns.iter().map(|&pattern| day.city.sequence(pattern).stops());
        let mut flows: Vec<FlowMatrix> = stops.map(FlowMatrix::new).collect();
        for &boarding in &self.boardings {
            if boarding.party.link().is_none() && boarding.party.exit.is_none() {
                continue;
            }
            let (starts, _) = finder.find(boarding);
            Onboard::new(day, &self.knowledge.model, boarding, starts, &mut choices)
                .weigh_own_day();
            let part = day_part(&day.parameters.flows, boarding.party.time);
            for block in choices.blocks() {
                let start = &starts[block.start];
                let row = flows[self.index_of(start.pattern)].row(part, start.position);
                add_to(&mut row[block.first..], block.probability);
            }
        }
        flows
    }

    fn learn_destinations<'past>(
        &mut self,
        own_flows: Vec<FlowMatrix>,
        earlier_flows: impl Fn(PatternIx) -> EarlierFlows<'past>,
    ) {
        let Day { city, parameters, .. } = self.day;
        for (&pattern, mut flows) in self.patterns.iter().zip(own_flows) {
            let sequence = city.sequence(pattern);
            if parameters.settings.uses_similar_riders {
                for (cells, weight) in earlier_flows(pattern) {
                    flows.add_cells(cells, weight);
                }
            } else {
                flows = FlowMatrix::new(sequence.stops());
            }
            self.similar.push(flows.destinations(
                &parameters.flows,
                sequence,
                &self.knowledge.density,
            ));
        }
    }

    /// Finds each party's ride, and loads the runs with those that are known to be on them. Also
    /// returns the others.
    fn alight_all(&self, runs: &mut [Run]) -> (Vec<Ride>, Vec<Unordered>) {
        let mut rides = Vec::with_capacity(self.boardings.len());
        let mut unordered = Vec::new();
        let mut moves: Vec<Moves> = runs.iter().map(Moves::none).collect();
        let mut finder = StartFinder::new(self.day, runs);
        let mut choices = Choices::default();
        let mut similar = Vec::new();
        for (number, &boarding) in self.boardings.iter().enumerate() {
            let (starts, run) = finder.find(boarding);
            similar.clear();
            similar.extend(starts.iter().map(|start| self.similar_to(boarding, start)));
            let alighting =
                Onboard::new(self.day, &self.knowledge.model, boarding, starts, &mut choices)
                    .weigh(&similar);
            let start = &starts[alighting.choice.start];
            match run {
                Some(run) => moves[run].add(boarding, start.position, &choices),
                None => unordered.push(Unordered {
                    number,
                    time: boarding.party.time,
                    vehicle: boarding.party.vehicle,
                    pattern: start.pattern,
                    position: start.position,
                    run: None,
                }),
            }
            rides.push(ride(boarding, start, &alighting, number, run));
        }
        moves.into_iter().zip(runs).for_each(|(moves, run)| moves.load(run));
        (rides, unordered)
    }

    /// Now that the unordered parties have a pattern, finds them runs and loads those.
    fn load_unordered(&self, mut parties: Vec<Unordered>, rides: &mut [Ride], runs: &mut Vec<Run>) {
        let mut added = find_runs(self.day, &mut parties);
        time_runs(self.day, &mut added);
        let mut moves: Vec<Moves> = added.iter().map(Moves::none).collect();
        let mut choices = Choices::default();
        for Unordered { number, pattern, position, run, .. } in parties {
            let Some(run) = run else { continue };
            let boarding = self.boardings[number];
            let start = Start { pattern, position, weight: 1.0, times: None };
            Onboard::new(self.day, &self.knowledge.model, boarding, &[start], &mut choices)
                .weigh(&[self.similar_to(boarding, &start)]);
            moves[run].add(boarding, position, &choices);
            rides[number].run = Some((runs.len() + run) as u32);
        }
        moves.into_iter().zip(&mut added).for_each(|(moves, run)| moves.load(run));
        runs.append(&mut added);
    }

    #[inline]
    fn similar_to(&self, boarding: &Boarding, start: &Start) -> &Destinations {
        let part = day_part(&self.day.parameters.flows, boarding.party.time);
        &self.similar[self.index_of(start.pattern)][part]
    }

    #[inline]
    fn index_of(&self, pattern: PatternIx) -> usize {
        self.patterns.partition_point(|&other| other < pattern)
    }
}

#[inline]
fn ride(
    Boarding { party, .. }: &Boarding,
    start: &Start,
    alighting: &Alighting,
    number: usize,
    run: Option<usize>,
) -> Ride {
    let Alighting { choice, stop, is_elsewhere, confidence, method } = *alighting;
    let estimated =
        start.times.map_or(party.time + choice.seconds as i32, |times| times[choice.to]);
    // An exit that was logged after the next boarding tells the place, but not the time.
    let seen = party.exit.and_then(|exit| exit.time).filter(|&time| {
        method == Method::Observed && party.next_time.is_none_or(|next| time <= next)
    });
    Ride {
        pattern: start.pattern,
        vehicle: party.vehicle,
        run: run.map(|run| run as u32),
        number: number as u32,
        board_position: start.position as u16,
        alight_position: (!is_elsewhere).then_some(choice.to as u16),
        alight_stop: stop,
        alight_time: seen.unwrap_or(party.next_time.map_or(estimated, |next| estimated.min(next))),
        earlier_departure: None,
        confidence_thousandths: (confidence.min(1.0) * 1000.0 + 0.5) as u16,
        method,
    }
}

/// Riders who get on and off one run, by position.
struct Moves {
    boardings: Vec<f32>,
    alightings: Vec<f32>,
}

impl Moves {
    fn none(run: &Run) -> Self {
        Self { boardings: vec![0.0; run.times.len()], alightings: vec![0.0; run.times.len()] }
    }

    /// A party leaves the vehicle a little at every stop, by its probability.
    #[inline]
    fn add(&mut self, boarding: &Boarding, position: usize, choices: &Choices) {
        let riders = f32::from(boarding.party.riders);
        self.boardings[position] += riders;
        for block in choices.blocks() {
            let leaving = block.probability.map(|probability| riders * probability);
            add_to(&mut self.alightings[block.first..], leaving);
        }
    }

    fn load(self, run: &mut Run) {
        run.boardings = self.boardings;
        run.alightings = self.alightings;
    }
}

/// Notes for each party the run that it would have taken had it come to its stop sooner.
fn add_earlier_departures(runs: &[Run], rides: &mut [Ride]) {
    let mut order: Vec<usize> = (0..runs.len()).collect();
    order.sort_by_key(|&run| (runs[run].pattern, runs[run].times[0]));
    let mut earlier: Vec<Option<&Run>> = vec![None; runs.len()];
    for &[before, run] in order.array_windows() {
        earlier[run] = Some(&runs[before]).filter(|before| before.pattern == runs[run].pattern);
    }
    for ride in rides {
        let before = ride.run.and_then(|run| earlier[run as usize]);
        ride.earlier_departure = before.map(|run| run.times[usize::from(ride.board_position)]);
    }
}
