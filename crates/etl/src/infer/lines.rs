//! The pass by line: where each party got off, and so how many riders each run carried.

use elbowroom_model::PatternIx;

use super::alight::Party;
use super::choices::{Choices, Start};
use super::flows::{Appeal, Bustle, DAY_PARTS, Flows, day_part};
use super::lanes::add_to;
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
    boardings: &[Boarding],
    mut runs: Vec<Run>,
) -> (LineDay, Vec<Placed>) {
    // Each vehicle's boardings come in one stretch, in an order that their contents fixed.
    let mut boardings: Vec<&Boarding> = boardings.iter().collect();
    boardings.sort_by_key(|boarding| {
        (boarding.vehicle, (boarding.vehicle == NONE).then_some((boarding.time, boarding.order)))
    });
    runs.sort_by_key(|run| (run.vehicle, run.number, run.anchors[0].1));
    time_runs(day, &mut runs);
    let patterns = day.map.patterns_of(line);
    let mut work = LineWork {
        day,
        model: knowledge.model,
        patterns,
        boardings,
        appeals: Vec::new(),
        choices: Choices::default(),
    };
    let mut flows = work.own_flows(&runs);
    let own = patterns.iter().copied().zip(flows.iter().map(Flows::cells)).collect();
    for (&pattern, flows) in patterns.iter().zip(&mut flows) {
        if day.evidence.similar_riders {
            knowledge
                .past
                .flows(pattern)
                .into_iter()
                .for_each(|(cells, weight)| flows.add_cells(cells, weight));
        } else {
            *flows = Flows::new(day.map.shape(pattern).len());
        }
        work.appeals.push(flows.appeals(day.map.shape(pattern), knowledge.bustle));
    }
    let (mut placed, loose) = work.place_all(&mut runs);
    work.load_loose(loose, &mut placed, &mut runs);
    loose::merge_counted(&mut runs, day.clock);
    add_earlier_departures(&runs, &mut placed);
    (LineDay { runs, parties: placed.len(), flows: own }, placed)
}

/// Finds the calls at which a party may have got on: its run's, or else all that fit its tap.
#[derive(Default)]
pub struct StartFinder<'a> {
    candidates: Vec<Candidate>,
    starts: Vec<Start<'a>>,
    run: usize,
}

impl<'a> StartFinder<'a> {
    /// `runs` are in order of vehicle and number. Also gives the party's run, if it has one.
    #[inline]
    pub fn find(
        &mut self,
        day: &Day,
        boarding: &Boarding,
        runs: &'a [Run],
    ) -> (&[Start<'a>], Option<usize>) {
        self.starts.clear();
        let key = |run: &Run| (run.vehicle, run.number);
        if boarding.run != NONE {
            if runs.get(self.run).map(key) != Some((boarding.vehicle, boarding.run)) {
                self.run = runs.partition_point(|run| key(run) < (boarding.vehicle, boarding.run));
            }
            let run = &runs[self.run];
            let times = (!run.times.is_empty()).then_some(run.times.as_slice());
            self.starts.push(Start {
                pattern: run.pattern,
                position: boarding.position.into(),
                weight: 1.0,
                times,
            });
            return (&self.starts, Some(self.run));
        }
        // The pass by vehicle has rejected the boardings that have no candidate.
        if boarding_candidates(day, &boarding.at, &mut self.candidates).is_ok() {
            self.starts.extend(self.candidates.iter().map(
                |&Candidate { pattern, position, cost }| {
                    let trip = day.schedule.as_ref().map(|schedule| {
                        loose::likeliest_trip(
                            day,
                            schedule,
                            boarding.time + day.clock.seconds() / 2,
                            pattern,
                            position,
                        )
                    });
                    let unscheduled =
                        trip.map_or(0.0, |trip| trip.map_or(UNSCHEDULED_COST, |(cost, _)| cost));
                    Start { pattern, position, weight: (-cost - unscheduled).exp(), times: None }
                },
            ));
        }
        (&self.starts, None)
    }
}

struct LineWork<'a> {
    day: &'a Day<'a>,
    model: &'a Model,
    patterns: &'a [PatternIx],
    boardings: Vec<&'a Boarding>,
    /// By pattern of the line.
    appeals: Vec<[Appeal; DAY_PARTS]>,
    choices: Choices,
}

/// Riders who get on and off, by position.
type Moves = (Vec<f32>, Vec<f32>);

impl LineWork<'_> {
    /// Only exits and the day's own chains count, so that one day's guesses never feed another's.
    fn own_flows(&mut self, runs: &[Run]) -> Vec<Flows> {
        let (map, mut finder) = (self.day.map, StartFinder::default());
        let mut flows: Vec<Flows> =
            self.patterns.iter().map(|&pattern| Flows::new(map.shape(pattern).len())).collect();
        for &boarding in self
            .boardings
            .iter()
            .filter(|boarding| boarding.link().is_some() || boarding.has_exit())
        {
            let (starts, _) = finder.find(self.day, boarding, runs);
            self.choices.open(map, starts);
            Party { map, model: self.model, boarding, starts }.weigh_own_day(&mut self.choices);
            for block in self.choices.blocks() {
                let start = &starts[block.start];
                let row =
                    flows[slot(self.patterns, start)].row(day_part(boarding.time), start.position);
                add_to(&mut row[block.first..], block.probability);
            }
        }
        flows
    }

    /// Loads the runs with the parties that are known to be on them. Also returns the others.
    fn place_all(&mut self, runs: &mut [Run]) -> (Vec<Placed>, Vec<Loose>) {
        let (mut placed, mut loose) = (Vec::with_capacity(self.boardings.len()), Vec::new());
        let (mut moves, mut finder, mut appeals): (Vec<Moves>, _, _) =
            (runs.iter().map(no_moves).collect(), StartFinder::default(), Vec::new());
        for (index, &boarding) in self.boardings.iter().enumerate() {
            let (starts, run) = finder.find(self.day, boarding, runs);
            appeals.clear();
            appeals.extend(
                starts.iter().map(|start| {
                    &self.appeals[slot(self.patterns, start)][day_part(boarding.time)]
                }),
            );
            let party = Party { map: self.day.map, model: self.model, boarding, starts };
            let ride = place(&party, &mut self.choices, &appeals);
            let position = ride.board_position.into();
            match run {
                Some(run) => add_moves(&mut moves[run], boarding, position, &self.choices),
                None => loose.push(Loose {
                    boarding: index,
                    pattern: PatternIx(ride.pattern),
                    position,
                    run: None,
                }),
            }
            placed.push(Placed {
                number: index as u32,
                run: run.map_or(NONE, |run| run as u32),
                ..ride
            });
        }
        runs.iter_mut().zip(moves).for_each(|(run, moves)| (run.boardings, run.alightings) = moves);
        (placed, loose)
    }

    /// Now that the loose parties have a pattern, finds them runs and loads those.
    fn load_loose(&mut self, mut loose: Vec<Loose>, placed: &mut [Placed], runs: &mut Vec<Run>) {
        let mut added = Vec::new();
        loose::gather(self.day, &self.boardings, &mut loose, &mut added);
        time_runs(self.day, &mut added);
        let mut moves: Vec<Moves> = added.iter().map(no_moves).collect();
        for (party, run) in loose.iter().filter_map(|party| Some((party, party.run?))) {
            let boarding = self.boardings[party.boarding];
            let start = Start {
                pattern: party.pattern,
                position: party.position,
                weight: 1.0,
                times: None,
            };
            let appeal = &self.appeals[slot(self.patterns, &start)][day_part(boarding.time)];
            place(
                &Party { map: self.day.map, model: self.model, boarding, starts: &[start] },
                &mut self.choices,
                &[appeal],
            );
            add_moves(&mut moves[run], boarding, party.position, &self.choices);
            placed[party.boarding].run = (runs.len() + run) as u32;
        }
        runs.extend(added.into_iter().zip(moves).map(|(run, (boardings, alightings))| Run {
            boardings,
            alightings,
            ..run
        }));
    }
}

#[inline]
fn slot(patterns: &[PatternIx], start: &Start) -> usize {
    patterns.partition_point(|&other| other < start.pattern)
}

/// Leaves the probabilities of the party's rides in `choices`. The result has no run or number yet.
#[inline]
fn place(party: &Party, choices: &mut Choices, appeals: &[&Appeal]) -> Placed {
    choices.open(party.map, party.starts);
    let (boarding, alighting) = (party.boarding, party.weigh(choices, appeals));
    let (ride, start) = (alighting.ride, &party.starts[alighting.ride.start]);
    let estimated = start.times.map_or(boarding.time + ride.seconds as i32, |times| times[ride.to]);
    // An exit that was logged after the next boarding tells the place, but not the time.
    let is_timed = alighting.method == Method::Observed
        && boarding.exit_time != NO_TIME
        && boarding.exit_time <= boarding.next_time;
    Placed {
        party: boarding.party,
        bucket: boarding.bucket,
        pattern: start.pattern.0,
        vehicle: boarding.vehicle,
        run: NONE,
        number: 0,
        board_position: start.position as u16,
        alight_position: if alighting.is_elsewhere { Placed::OFF_PATTERN } else { ride.to as u16 },
        alight_stop: alighting.stop.0,
        alight_time: if is_timed { boarding.exit_time } else { estimated.min(boarding.next_time) },
        earlier_departure: i32::MIN,
        confidence: (alighting.confidence.min(1.0) * 1000.0 + 0.5) as u16,
        method: alighting.method as u32,
    }
}

fn no_moves(run: &Run) -> Moves {
    (vec![0.0; run.times.len()], vec![0.0; run.times.len()])
}

/// A party leaves the vehicle a little at every stop, by its probability.
#[inline]
fn add_moves(
    (boardings, alightings): &mut Moves,
    boarding: &Boarding,
    position: usize,
    choices: &Choices,
) {
    let riders = f32::from(boarding.riders);
    boardings[position] += riders;
    for block in choices.blocks() {
        add_to(
            &mut alightings[block.first..],
            block.probability.map(|probability| riders * probability),
        );
    }
}

/// Notes for each party the run that it would have taken had it come to its stop sooner.
fn add_earlier_departures(runs: &[Run], placed: &mut [Placed]) {
    let mut order: Vec<usize> = (0..runs.len()).collect();
    order.sort_by_key(|&run| (runs[run].pattern, runs[run].times[0]));
    let mut earlier: Vec<Option<&Run>> = vec![None; runs.len()];
    for pair in order.windows(2).filter(|pair| runs[pair[0]].pattern == runs[pair[1]].pattern) {
        earlier[pair[1]] = Some(&runs[pair[0]]);
    }
    for party in placed {
        if let Some(Some(run)) = earlier.get(party.run as usize) {
            party.earlier_departure = run.times[usize::from(party.board_position)];
        }
    }
}
