//! The pass by line: where each party got off, and so how many riders each run carried.

use elbowroom_model::PatternIx;
use rustc_hash::FxHashMap;

use super::alight::{Choices, Start};
use super::flows::{Appeal, Bustle, DAY_PARTS, Flows, day_part};
use super::learn::Model;
use super::loose::{self, Loose};
use super::map::Candidate;
use super::records::{Boarding, Method, NO_TIME, NONE, Placed};
use super::run::Run;
use super::schedule::UNSCHEDULED_COST;
use super::timing::time_runs;
use super::vehicles::boarding_candidates;
use super::{Day, FlowCell, Past};

/// What all lines know about the day as a whole.
pub struct Knowledge<'a> {
    pub model: &'a Model,
    pub bustle: &'a Bustle,
    pub past: &'a dyn Past,
}

#[derive(Default)]
pub struct LineDay {
    pub runs: Vec<Run>,
    pub parties: usize,
    /// What the day's own exits and chains show, for later days.
    pub flows: Vec<(PatternIx, Vec<FlowCell>)>,
}

pub fn infer_line(
    day: &Day,
    knowledge: &Knowledge,
    line: u32,
    mut boardings: Vec<Boarding>,
    mut runs: Vec<Run>,
) -> (LineDay, Vec<Placed>) {
    boardings.sort_by_cached_key(|boarding| (boarding.vehicle, boarding.time, boarding.order));
    runs.sort_by_key(|run| (run.vehicle, run.number, run.anchors[0].1));
    time_runs(day, &mut runs);
    let patterns = day.map.patterns_of(line);
    let mut work = LineWork {
        day,
        model: knowledge.model,
        patterns,
        choices: Choices::default(),
        candidates: Vec::new(),
    };
    let mut flows = work.own_flows(&boardings, &runs);
    let own = patterns.iter().copied().zip(flows.iter().map(Flows::cells)).collect();
    let appeals = patterns.iter().zip(&mut flows).map(|(&pattern, flows)| {
        if day.evidence.similar_riders {
            knowledge
                .past
                .flows(pattern)
                .into_iter()
                .for_each(|(cells, weight)| flows.add_cells(cells, weight));
        } else {
            *flows = Flows::new(day.map.shape(pattern).len());
        }
        flows.appeals(day.map.shape(pattern), knowledge.bustle)
    });
    let appeals: Vec<_> = appeals.collect();
    let mut placed = work.place_all(&boardings, &mut runs, &appeals);
    loose::merge_counted(&mut runs, day.clock);
    add_earlier_departures(&runs, &mut placed);
    (LineDay { runs, parties: placed.len(), flows: own }, placed)
}

/// The calls at which a party may have got on: its run's, or else all that fit its tap.
pub fn starts<'a>(
    day: &Day,
    boarding: &Boarding,
    run: Option<&'a Run>,
    candidates: &mut Vec<Candidate>,
    starts: &mut Vec<Start<'a>>,
) {
    starts.clear();
    if let Some(run) = run {
        return starts.push(Start {
            pattern: run.pattern,
            position: boarding.position.into(),
            weight: 1.0,
            times: Some(&run.times),
        });
    }
    // The pass by vehicle has rejected the boardings that have none.
    if boarding_candidates(day, &boarding.at, candidates).is_ok() {
        starts.extend(candidates.iter().map(|&Candidate { pattern, position, cost }| {
            let unscheduled = day.schedule.as_ref().map_or(0.0, |schedule| {
                loose::likeliest_trip(day, schedule, boarding, pattern, position)
                    .map_or(UNSCHEDULED_COST, |fit| fit.0)
            });
            Start { pattern, position, weight: (-cost - unscheduled).exp(), times: None }
        }));
    }
}

struct LineWork<'a> {
    day: &'a Day<'a>,
    model: &'a Model,
    patterns: &'a [PatternIx],
    choices: Choices,
    candidates: Vec<Candidate>,
}

/// `runs` are in order of vehicle and number, as far as they have one.
pub fn run_of(boarding: &Boarding, runs: &[Run]) -> Option<usize> {
    let wanted = (boarding.run != NONE).then_some((boarding.vehicle, boarding.run))?;
    runs.binary_search_by_key(&wanted, |run| (run.vehicle, run.number)).ok()
}

impl LineWork<'_> {
    fn slot(&self, pattern: PatternIx) -> usize {
        self.patterns.partition_point(|&other| other < pattern)
    }

    /// Only exits and the day's own chains count, so that one day's guesses never feed another's.
    fn own_flows(&mut self, boardings: &[Boarding], runs: &[Run]) -> Vec<Flows> {
        let map = self.day.map;
        let mut flows: Vec<Flows> =
            self.patterns.iter().map(|&pattern| Flows::new(map.shape(pattern).len())).collect();
        let mut calls = Vec::new();
        for boarding in boardings {
            let has_link = boarding.clues().next().is_some_and(|clue| clue.0.is_chain());
            if !has_link && !boarding.has_exit() {
                continue;
            }
            starts(
                self.day,
                boarding,
                run_of(boarding, runs).map(|run| &runs[run]),
                &mut self.candidates,
                &mut calls,
            );
            self.choices.open(map, &calls);
            match self.choices.exit(map, boarding, &calls) {
                Some(exit) => self.choices.probabilities[exit.ride] = 1.0,
                None => {
                    self.choices.follow_clues(boarding, has_link.into(), self.model, |_| 1.0);
                }
            }
            for (ride, &share) in self
                .choices
                .rides
                .iter()
                .zip(&self.choices.probabilities)
                .filter(|ride| *ride.1 > 0.0)
            {
                let start = &calls[ride.start];
                flows[self.slot(start.pattern)].add(
                    day_part(boarding.time),
                    start.position,
                    ride.to,
                    share,
                );
            }
        }
        flows
    }

    fn place_all(
        &mut self,
        boardings: &[Boarding],
        runs: &mut Vec<Run>,
        appeals: &[[Appeal; DAY_PARTS]],
    ) -> Vec<Placed> {
        let mut riders = Riders::default();
        let (mut placed, mut parties, mut calls) =
            (Vec::with_capacity(boardings.len()), Vec::new(), Vec::new());
        for (index, boarding) in boardings.iter().enumerate() {
            let run = run_of(boarding, runs);
            starts(self.day, boarding, run.map(|run| &runs[run]), &mut self.candidates, &mut calls);
            let result = Placed {
                number: index as u32,
                run: run.map_or(NONE, |run| run as u32),
                ..self.place(boarding, &calls, appeals)
            };
            match run {
                Some(run) => riders.add(
                    run,
                    runs[run].times.len(),
                    boarding,
                    result.board_position.into(),
                    &self.choices,
                ),
                None => parties.push(Loose {
                    boarding: index,
                    pattern: PatternIx(result.pattern),
                    position: result.board_position.into(),
                    run: None,
                }),
            }
            placed.push(result);
        }
        let mut added = Vec::new();
        loose::gather(self.day, boardings, &mut parties, &mut added);
        time_runs(self.day, &mut added);
        for (party, run) in
            parties.iter().filter_map(|party| Some((party, runs.len() + party.run?)))
        {
            let boarding = &boardings[party.boarding];
            self.place(
                boarding,
                &[Start {
                    pattern: party.pattern,
                    position: party.position,
                    weight: 1.0,
                    times: None,
                }],
                appeals,
            );
            riders.add(
                run,
                self.day.map.shape(party.pattern).len(),
                boarding,
                party.position,
                &self.choices,
            );
            placed[party.boarding].run = run as u32;
        }
        runs.append(&mut added);
        for (index, run) in runs.iter_mut().enumerate() {
            (run.boardings, run.alightings) = std::mem::take(riders.on(index, run.times.len()));
        }
        placed
    }

    /// Leaves the probabilities of the party's rides in `self.choices`.
    fn place(
        &mut self,
        boarding: &Boarding,
        starts: &[Start],
        appeals: &[[Appeal; DAY_PARTS]],
    ) -> Placed {
        let (map, patterns, choices) = (self.day.map, self.patterns, &mut self.choices);
        choices.open(map, starts);
        let exit = choices.exit(map, boarding, starts);
        let (ride, confidence, method) = match &exit {
            Some(exit) => {
                choices.probabilities[exit.ride] = 1.0;
                (exit.ride, 1.0, Method::Observed)
            }
            None => {
                let appeal_of = |start: &Start| {
                    &appeals[patterns.partition_point(|&other| other < start.pattern)]
                        [day_part(boarding.time)]
                };
                let first = appeal_of(&starts[0]);
                choices.weigh(boarding, starts, self.model, |start| {
                    if starts.len() == 1 { first } else { appeal_of(start) }
                });
                let (ride, confidence) = choices.likeliest();
                (ride, confidence, choices.method(boarding, ride))
            }
        };
        let (ride, elsewhere) =
            (choices.rides[ride], exit.as_ref().and_then(|exit| exit.elsewhere));
        let start = &starts[ride.start];
        let estimated = start
            .times
            .map_or(boarding.time + ride.seconds as i32, |times| times[ride.to])
            .min(boarding.next_time);
        let is_timed = exit.is_some()
            && boarding.exit_time <= boarding.next_time
            && boarding.exit_time != NO_TIME;
        Placed {
            party: boarding.party,
            bucket: boarding.bucket,
            pattern: start.pattern.0,
            vehicle: boarding.vehicle,
            run: NONE,
            number: 0,
            board_position: start.position as u16,
            alight_position: if elsewhere.is_some() { Placed::OFF_PATTERN } else { ride.to as u16 },
            alight_stop: elsewhere.unwrap_or(ride.stop).0,
            alight_time: if is_timed { boarding.exit_time } else { estimated }.max(boarding.time),
            earlier_departure: i32::MIN,
            confidence: (confidence.min(1.0) * 1000.0).round() as u16,
            method: method as u32,
        }
    }
}

/// Boardings and alightings, by run and position.
#[derive(Default)]
struct Riders(Vec<(Vec<f64>, Vec<f64>)>);

impl Riders {
    fn on(&mut self, run: usize, stops: usize) -> &mut (Vec<f64>, Vec<f64>) {
        if self.0.len() <= run {
            self.0.resize(run + 1, Default::default());
        }
        self.0[run].0.resize(stops, 0.0);
        self.0[run].1.resize(stops, 0.0);
        &mut self.0[run]
    }

    /// A party leaves the vehicle a little at every stop, by its probability.
    fn add(
        &mut self,
        run: usize,
        stops: usize,
        boarding: &Boarding,
        position: usize,
        choices: &Choices,
    ) {
        let (boardings, alightings) = self.on(run, stops);
        let riders = f64::from(boarding.riders);
        boardings[position] += riders;
        for (ride, &probability) in choices.rides.iter().zip(&choices.probabilities) {
            alightings[ride.to] += riders * f64::from(probability);
        }
    }
}

/// Notes for each party the run that it would have taken had it come to its stop sooner.
fn add_earlier_departures(runs: &[Run], placed: &mut [Placed]) {
    let mut order: Vec<usize> = (0..runs.len()).collect();
    order.sort_by_key(|&run| (runs[run].pattern, runs[run].times[0]));
    let pairs = order.windows(2).filter(|pair| runs[pair[0]].pattern == runs[pair[1]].pattern);
    let earlier: FxHashMap<u32, &Run> =
        pairs.map(|pair| (pair[1] as u32, &runs[pair[0]])).collect();
    for party in placed {
        if let Some(run) = earlier.get(&party.run) {
            party.earlier_departure = run.times[usize::from(party.board_position)];
        }
    }
}
